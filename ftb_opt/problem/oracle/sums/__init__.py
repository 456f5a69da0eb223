"""Zero-half rows: add some valid rows and bounds so that the right side is odd, halve, and round up."""
