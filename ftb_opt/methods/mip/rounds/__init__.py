"""Solving a model anew after each round of rows, for problems in which few rows stay unknown."""
