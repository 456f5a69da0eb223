"""From a file's bytes to text, numbers and words."""
