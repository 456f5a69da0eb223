"""Local search: from a point of the LP to a good network."""
