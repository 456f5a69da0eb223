"""Readers of bare matrices."""
