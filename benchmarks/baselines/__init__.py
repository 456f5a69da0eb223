"""The models that an expert would write, each on one thread and with no gap allowed."""
