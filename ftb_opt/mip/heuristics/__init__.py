"""Good sets, early: they are what lets reduced costs rule elements out."""
