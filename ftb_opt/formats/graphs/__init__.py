"""Readers of graph files, and what they share."""
