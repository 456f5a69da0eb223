"""Files in and out: one reader to a file."""

from typing import TYPE_CHECKING

from ftb_opt.problem.instance import Instance
from ftb_opt.support.lazy import lazy_names

if TYPE_CHECKING:
    from ftb_opt.formats.reading import read
    from ftb_opt.formats.stored.result_json import read_result
    from ftb_opt.formats.writing import write_instance, write_result
else:
    __getattr__, __dir__ = lazy_names(
        __name__, {"reading": "read", "stored.result_json": "read_result", "writing": "write_instance write_result"}
    )

__all__ = ["Instance", "read", "read_result", "write_instance", "write_result"]
