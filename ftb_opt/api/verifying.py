"""`verify`, and the separation oracle for users' own callbacks."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, Unpack

import numpy as np

from ftb_opt.api.posing import pose
from ftb_opt.problem.failures import first_failure
from ftb_opt.problem.question import Requirements, listing_keywords
from ftb_opt.problem.separation import Separator
from ftb_opt.support.arrays import Floats
from ftb_opt.support.checks import collection
from ftb_opt.support.errors import InputError


@dataclass(frozen=True)
class Verdict:
    """True if the set survives. Otherwise `witness` is a failure that breaks it, from `scenario` if any."""

    witness: tuple[Any, ...] | None = None
    scenario: Any = None

    def __bool__(self) -> bool:
        return self.witness is None


@listing_keywords
def verify(
    matroid: Any, elements: Iterable[Any], k: int | None = None, **requirements: Unpack[Requirements]
) -> Verdict:
    """Decide exactly whether `elements` keep the matroid's rank after every allowed failure.

    An empty witness means that they do not span even when nothing fails.

    >>> from ftb_opt import GraphicMatroid
    >>> triangle = GraphicMatroid({"ab": (1, 2), "bc": (2, 3), "ca": (3, 1)})
    >>> bool(verify(triangle, ["ab", "bc", "ca"], 1)), verify(triangle, ["ab", "bc"], 1).witness
    (True, ('ab',))
    """
    problem = pose(matroid, k, requirements)
    problem.warn_of_shortfall()
    ground = problem.matroid.ground
    failure = first_failure(problem, ground.positions(elements))
    return Verdict(ground.labels(failure.elements), failure.threat.scenario) if failure else Verdict()


class Cut(NamedTuple):
    """The row sum(coefficients[e] * x[e]) >= rhs, which every feasible set satisfies."""

    coefficients: dict[Any, int]
    rhs: int


class SeparationOracle:
    """Called with a point, gives rows that it violates. On a 0/1 point, none proves the set feasible.

    The point is a mapping from labels to values, where a missing label is 0, or a sequence in ground order.
    No row assumes anything about costs, so all hold in a model with other constraints.

    >>> from ftb_opt import UniformMatroid
    >>> SeparationOracle(UniformMatroid(1, 3), 1)([1, 0.5, 0])
    [Cut(coefficients={0: 1, 1: 1, 2: 1}, rhs=2)]
    """

    @listing_keywords
    def __init__(self, matroid: Any, k: int | None = None, **requirements: Unpack[Requirements]) -> None:
        self._problem = pose(matroid, k, requirements)
        self._problem.warn_of_shortfall()
        self._separate = Separator(self._problem, np.random.default_rng(0), minimal=True)

    def __call__(self, x: Any) -> list[Cut]:
        ground = self._problem.matroid.ground
        rows = self._separate(self._point(x))
        return [
            Cut(dict(zip(ground.labels(row.elements), row.coefficients.tolist(), strict=True)), row.rhs) for row in rows
        ]

    def _point(self, x: Any) -> Floats:
        ground = self._problem.matroid.ground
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
