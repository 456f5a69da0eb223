"""Readers of the files in which utilities keep their networks, with their own sources and demand."""
