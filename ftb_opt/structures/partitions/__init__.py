"""Blocks with capacities."""
