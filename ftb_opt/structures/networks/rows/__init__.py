"""Rows that are stronger than cuts, and what the LP needs to price links and to branch."""
