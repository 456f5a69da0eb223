"""The files that we write: instances, results and models."""
