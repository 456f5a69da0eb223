"""Readers of points and drawn lines, whose links are priced by their length."""
