"""Files in and out: one reader to a file."""

from ftb_opt.formats.instance import Instance
from ftb_opt.formats.reading import read

__all__ = ["Instance", "read"]
