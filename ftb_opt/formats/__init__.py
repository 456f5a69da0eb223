"""Files in and out: one reader to a file."""

from ftb_opt.formats.reading import read
from ftb_opt.formats.result_json import read_result
from ftb_opt.formats.writing import write_instance, write_result
from ftb_opt.problem.instance import Instance

__all__ = ["Instance", "read", "read_result", "write_instance", "write_result"]
