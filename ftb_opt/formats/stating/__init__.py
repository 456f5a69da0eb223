"""How a file and the flags beside it state a question."""
