"""What all methods share: the question, its inner form, the answer so far, and the checks on it."""
