"""Plumbing that knows nothing of matroids."""
