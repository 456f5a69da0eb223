"""What the root leaves goes to a back end, in ever larger cores of the most promising elements."""
