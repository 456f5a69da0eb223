"""How a job and its failures are put to people."""
