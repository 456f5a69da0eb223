"""The separation oracle: failures that break a set, and the rows that a point violates."""
