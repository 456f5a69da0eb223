"""Given a set or a fractional point, the failures that break it and the rows that it violates."""
