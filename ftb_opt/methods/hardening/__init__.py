"""The additions within a budget that cut the loss most: reductions, a first plan, and an exact search."""
