"""A user's own linear model, solved together with one fault-tolerant set."""
