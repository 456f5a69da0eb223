"""What each column of a table stands for."""
