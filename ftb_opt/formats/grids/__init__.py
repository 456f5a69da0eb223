"""The reader of power grids."""
