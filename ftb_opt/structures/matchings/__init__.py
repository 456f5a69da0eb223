"""Workers and posts."""
