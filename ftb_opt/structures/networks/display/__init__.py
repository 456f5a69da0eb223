"""Networks in words and on maps."""
