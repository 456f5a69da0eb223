"""Fault tolerance in a user's own PuLP or MathOpt model."""
