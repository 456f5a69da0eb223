"""From a point of the LP to a feasible set."""
