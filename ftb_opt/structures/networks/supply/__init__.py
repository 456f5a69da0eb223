"""Supply networks: sources, a k for each node, and demand."""
