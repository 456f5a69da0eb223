"""Users' own models as LP and MPS files."""
