"""Finding the cuts that break a set, or that a fractional point leaves too light."""
