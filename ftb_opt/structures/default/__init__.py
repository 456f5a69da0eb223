"""What works in any matroid, by its oracle alone."""
