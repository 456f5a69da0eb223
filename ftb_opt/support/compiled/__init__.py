"""What the hot loops are made of, and which form of them is imported."""
