"""Files in and out: one reader to a file."""

from typing import TYPE_CHECKING

from ftb_opt.problem.instance import Instance as Instance
from ftb_opt.support.lazy import lazy_names

if TYPE_CHECKING:
    from ftb_opt.formats.reading import read as read
    from ftb_opt.formats.stored.result_json import read_result as read_result
    from ftb_opt.formats.writing import write_instance as write_instance, write_result as write_result
else:
    __getattr__, __dir__, __all__ = lazy_names(
        __name__, {"reading": "read", "stored.result_json": "read_result", "writing": "write_instance write_result"}
    )
    __all__.insert(0, "Instance")
