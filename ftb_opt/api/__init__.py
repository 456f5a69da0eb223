"""The entry points: they check users' arguments, run a method, and answer in users' terms."""
