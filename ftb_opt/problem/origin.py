"""The way back from an answer to what was asked, for tables with the input's columns and for the next solve."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from ftb_opt.problem.instance import Instance
from ftb_opt.support.arrays import Array


@dataclass(eq=False)
class Origin:
    """The instance that an answer is about, the weights of the call in ground order, and what it had installed.

    Unless it `is_whole`, the instance lists only some of the elements. A solve may also leave a `trail` for the next.
    """

    instance: Instance
    weights: Array | None = None
    installed: Sequence[Any] = ()
    is_whole: bool = True
    trail: Any = None


class KnowsOrigin:
    """The origin is no field, so it is never compared, copied, pickled or stored: it can hold a user's function."""

    __slots__ = ("_origin",)

    def _with_origin(self, origin: Origin | None) -> Self:
        object.__setattr__(self, "_origin", origin)
        return self

    def __getstate__(self) -> dict[str, Any]:
        return vars(self)


def origin_of(answer: object) -> Origin | None:
    return getattr(answer, "_origin", None)
