"""Networks that are too large to wait for the simplex, or even to list their links."""
