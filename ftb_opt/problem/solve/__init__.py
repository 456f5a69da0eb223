"""What a running solve keeps, and what a kind of job offers to the methods."""
