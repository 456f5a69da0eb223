"""Rows of the formulation, and the one family that holds in every matroid."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ftb_opt.problem.problem import Problem, Threat
from ftb_opt.structures.networks.lift import Lift
from ftb_opt.support.arrays import Floats, Ints

EPSILON = 1e-6
"""A value this close to a whole number is whole."""

MIN_VIOLATION = 1e-4


@dataclass(frozen=True, eq=False)
class Row:
    """The inequality sum(coefficients * x[elements]) >= rhs. `corank` is set on the row of a flat."""

    elements: Ints
    coefficients: Ints
    rhs: int
    lift: Lift | None = None
    corank: int = 0

    def violation(self, x: Floats) -> float:
        return self.rhs - float(x[self.elements] @ self.coefficients)

    @property
    def key(self) -> tuple[bytes, bytes, int]:
        return self.elements.tobytes(), self.coefficients.tobytes(), self.rhs


def flat_row(problem: Problem, threat: Threat, outside: Ints, corank: int = 1, lift: Lift | None = None) -> Row:
    """The row of a flat of this corank, given the elements `outside` it.

    After k failures, `corank` elements outside the flat must be left, so k + corank are needed unless
    `corank` of them are safe: a safe one counts 1 + ceil(k / corank) times. Best effort is for hyperplanes
    only, and asks no more than all of the cocircuit gives.
    """
    if len(threat.lost):
        outside = outside[~np.isin(outside, threat.lost)]
    coefficients = np.where(problem.safe[outside], 1 - (-threat.k // corank), 1)
    rhs = threat.k + corank
    if problem.best_effort:
        rhs = min(rhs, int(coefficients.sum()))
    return Row(outside, coefficients, rhs, lift, 0 if len(threat.lost) else corank)


def most_violated(rows: Iterable[Row], x: Floats, limit: int) -> list[Row]:
    """Up to `limit` distinct violated rows, by their distance from x."""
    scored: list[tuple[float, int, Row]] = []
    for row in {row.key: row for row in rows}.values():
        if (violation := row.violation(x)) > MIN_VIOLATION:
            scored.append((-(violation**2) / max(float(row.coefficients @ row.coefficients), 1), len(scored), row))
    return [row for *_, row in sorted(scored)[:limit]]


def is_integral(x: Floats, tolerance: float = EPSILON) -> bool:
    return bool(np.abs(x - np.rint(x)).max(initial=0) <= tolerance)
