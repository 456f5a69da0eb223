"""Many runs: instances × k × methods, each in a process of its own, in a log that survives a kill."""
