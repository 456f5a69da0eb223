"""`verify`, and the separation oracle for users' own callbacks."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Unpack

import numpy as np

from ftb_opt.api.pipeline.entry import entry_point
from ftb_opt.api.pipeline.posing import pose
from ftb_opt.api.pipeline.unlisted import around_set
from ftb_opt.problem.oracle.failures import first_failure
from ftb_opt.problem.oracle.rows import most_violated
from ftb_opt.problem.oracle.separation import Separator
from ftb_opt.problem.question import Requirements, listing_keywords
from ftb_opt.problem.result import NamedFailure
from ftb_opt.support.arrays import Floats
from ftb_opt.support.checks import HoldsSet, collection
from ftb_opt.support.deadline import Deadline, Limit
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import counted

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Verdict(NamedFailure):
    """True if the set survives. Otherwise `witness` has the elements of a failure that breaks it.

    If a `limit` stopped the check, it is false without a witness: not decided.
    A `shortfall` is what every set leaves undone, which does not count against this one.
    """

    limit: Limit | None = None
    shortfall: str | None = field(default=None, compare=False)

    def __bool__(self) -> bool:
        return self.witness is None and self.limit is None


@entry_point
def verify(
    matroid: Any,
    elements: Iterable[Any] | HoldsSet,
    k: int | None = None,
    *,
    time_limit: float | None = None,
    **requirements: Unpack[Requirements],
) -> Verdict:
    """Decide exactly whether `elements` keep the matroid's rank after every allowed failure.

    What is installed counts, listed or not. An empty witness means that they fall short even when nothing fails, or
    go against what is required or forbidden. After `time_limit` seconds or Ctrl-C, the verdict has a `limit`.

    >>> from ftb_opt import GraphicMatroid
    >>> triangle = GraphicMatroid({"ab": (1, 2), "bc": (2, 3), "ca": (3, 1)})
    >>> bool(verify(triangle, ["ab", "bc", "ca"], 1)), verify(triangle, ["ab", "bc"], 1).witness
    (True, ('ab',))
    """
    matroid, elements = around_set(matroid, elements, requirements)
    deadline, posed = Deadline.of(time_limit), pose(matroid, k, requirements)
    posed.warn_of_shortfall()
    positions = posed.ground.positions(elements)
    if breach := posed.breach(positions):
        return Verdict((), description=breach)
    selection, failure, shortfall = posed.selection(positions), None, None
    _log.info("verifying %s at k = %d", counted(len(selection), posed.words.noun), posed.k)
    with deadline.stopping():
        shortfall = posed.shortfall
        failure = first_failure(posed.problem, selection)
    if failure:
        return Verdict(**vars(posed.named(selection, failure)), shortfall=shortfall)
    return Verdict(description="not decided" if deadline.limit else "", limit=deadline.limit, shortfall=shortfall)


class Cut(NamedTuple):
    """The row sum(coefficients[e] * x[e]) >= rhs, which every feasible set satisfies."""

    coefficients: dict[Any, int]
    rhs: int


class SeparationOracle:
    """Called with a point, gives rows that it violates. On a 0/1 point, none proves the set feasible.

    The point is a mapping from labels to values, where a missing label is 0, or a sequence in ground order.
    An installed element counts as 1 whatever its value, and is in no row.
    No row assumes anything about costs, so all hold in a model with other constraints.

    >>> from ftb_opt import UniformMatroid
    >>> SeparationOracle(UniformMatroid(1, 3), 1)([1, 0.5, 0])
    [Cut(coefficients={0: 1, 1: 1, 2: 1}, rhs=2)]
    """

    @listing_keywords
    def __init__(self, matroid: Any, k: int | None = None, **requirements: Unpack[Requirements]) -> None:
        self._posed = pose(matroid, k, requirements)
        self._posed.warn_of_shortfall()
        self._fixing = self._posed.fixing_rows(with_installed=False)
        self._separate = Separator(self._posed.problem, np.random.default_rng(0), minimal=True)

    def __call__(self, x: Any) -> list[Cut]:
        posed, ground, point = self._posed, self._posed.ground, self._point(x)
        rows = most_violated(self._fixing, point, len(ground)) + posed.users_rows(self._separate(posed.point(point)))
        return [
            Cut(dict(zip(ground.labels(row.elements), row.coefficients.tolist(), strict=True)), row.rhs) for row in rows
        ]

    def _point(self, x: Any) -> Floats:
        ground = self._posed.ground
        values = ground.arrange(x.items(), "the point") if hasattr(x, "items") else collection(x, "the point")
        if len(values) != len(ground):
            raise InputError(f"there are {len(ground)} elements, but the point has {len(values)} values")
        try:
            point = np.array([0 if value is None else value for value in values], dtype=np.float64)
        except (TypeError, ValueError) as error:
            raise InputError(f"the point must hold numbers: {error}") from None
        if len(outside := np.flatnonzero(~(np.abs(point - 0.5) <= 0.501))):
            raise InputError(f"the value of {ground[outside[0]]!r} must lie between 0 and 1, not {point[outside[0]]}")
        return point
