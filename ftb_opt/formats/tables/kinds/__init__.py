"""One reader for each kind of table, and the guess at the kind."""
