"""The LP before any branching, which all back ends share."""
