"""Rows of the formulation, and the one family that holds in every matroid."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ftb_opt.problem.outages import Outage
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.support.arrays import Array, Floats, Ints, Mask, as_ints, join, lengths, mask_of, offsets, without
from ftb_opt.support.lazy import Deferred

EPSILON = 1e-6
"""A value this close to a whole number is whole."""

MIN_VIOLATION = 1e-4


@dataclass(slots=True, eq=False)
class Row:
    """The inequality sum(coefficients * x[elements]) >= rhs, and the `reason` why it holds. It is never changed.

    A flat's row against any k failures has a `surviving_rank`: what those must leave outside the flat, come what may.
    """

    elements: Ints
    coefficients: Ints
    rhs: int
    reason: Reason
    surviving_rank: int | None = None

    def over(self, elements: Ints, coefficients: Ints) -> "Row":
        """The same row once its columns are renumbered, or some have come or gone."""
        return Row(elements, coefficients, self.rhs, self.reason, self.surviving_rank)

    def packed(self) -> "Row":
        """In half the memory, for a pool. `end_to_end` widens its numbers again."""
        return self.over(_narrowed(self.elements), _narrowed(self.coefficients))

    def violation(self, x: Floats) -> float:
        return self.rhs - float(x[self.elements] @ self.coefficients)

    @property
    def key(self) -> tuple[bytes, bytes, int]:
        return as_ints(self.elements).tobytes(), as_ints(self.coefficients).tobytes(), self.rhs


def _narrowed(values: Ints) -> Array:
    if values.dtype == np.int32:  # A pool that is built anew shares its arrays with the old one.
        return values
    narrow = values.astype(np.int32)
    return narrow if (narrow == values).all() else values


UNSATISFIABLE = Row(as_ints(), as_ints(), 1, Reason(Rule.HOPELESS))
"""0 >= 1: the row of a problem that no set can solve."""


def flat_row(problem: Problem, outage: Outage, outside: Ints, corank: int = 1, reason: Reason | None = None) -> Row:
    """The row of a flat that falls short of the job by `corank` elements or more, given exactly those `outside` it.

    A structure that has a shorter way to name the flat, such as the side of a cut, gives that as the `reason`.
    """
    outside = without(outside, outage.lost)
    coefficients, rhs, surviving_rank = problem.protection.demand(outage, problem.safe[outside], corank)
    reason = reason or Reason(Rule.FLAT, outside, problem.origin, (corank,), outage)
    is_basic = outage.is_bare and problem.job.needs_basis
    return Row(outside, coefficients, rhs, reason, surviving_rank if is_basic else None)


class RowArrays(NamedTuple):
    """Rows that are laid end to end."""

    starts: Ints
    elements: Ints
    coefficients: Ints
    rhs: Ints


class RowBlock(Deferred[Row]):
    """Many rows that are at hand as `arrays`. To make each a `Row` takes longer than a quick solve, and so it waits."""

    def __init__(self, arrays: RowArrays, make: Callable[[], list[Row]]) -> None:
        super().__init__(len(arrays.rhs), make)
        self.arrays = arrays


def joined_rows(*parts: Sequence[Row]) -> Sequence[Row]:
    """A block, if any part is one."""

    def listed() -> list[Row]:
        return [row for part in parts for row in part]

    if not any(isinstance(part, RowBlock) for part in parts):
        return listed()
    starts, *others = zip(*map(end_to_end, parts), strict=True)
    return RowBlock(RowArrays(offsets(join(map(lengths, starts))), *map(join, others)), listed)


def end_to_end(rows: Sequence[Row]) -> RowArrays:
    if isinstance(rows, RowBlock):
        return rows.arrays
    elements, coefficients = [row.elements for row in rows], [row.coefficients for row in rows]
    starts = offsets(list(map(len, elements)))
    return RowArrays(starts, join(elements), join(coefficients), as_ints([row.rhs for row in rows]))


def renumbered(rows: Sequence[Row], number: Ints) -> list[Row]:
    """The rows with each column under its new number. A column whose number is -1 is zero, and is left out."""
    moved = []
    for row in rows:
        columns = number[row.elements]
        is_kept = columns >= 0
        moved.append(row.over(columns[is_kept], row.coefficients[is_kept]))
    return moved


def on_columns(rows: Sequence[Row], kept: Mask) -> list[Row]:
    """The rows once the other columns are fixed at zero and removed."""
    return renumbered(rows, np.where(kept, np.cumsum(kept) - 1, -1))


def size_row(problem: Problem) -> Row:
    """The row of the lowest flat, which holds the loops alone."""
    is_loop = problem.matroid.spanned_at(as_ints(), problem.elements)
    return flat_row(problem, problem.outages[0], np.flatnonzero(~is_loop), problem.rank)


def lowest_rows(problem: Problem) -> list[Row]:
    """The size row, and that of the flat which the safe elements span: it counts none of them too high."""
    safe = np.flatnonzero(problem.safe)
    if not len(safe) or not (corank := problem.rank - problem.matroid.rank_at(safe)):
        return [size_row(problem)]
    outside = np.flatnonzero(~problem.matroid.spanned_at(safe, problem.elements))
    return [size_row(problem), flat_row(problem, problem.outages[0], outside, corank)]


def most_violated(rows: Iterable[Row], x: Floats, limit: int) -> list[Row]:
    """Up to `limit` distinct violated rows, by their distance from x."""
    scored: list[tuple[float, int, Row]] = []
    for row in {row.key: row for row in rows}.values():
        if (violation := row.violation(x)) > MIN_VIOLATION:
            scored.append((-(violation**2) / max(float(row.coefficients @ row.coefficients), 1), len(scored), row))
    return [row for *_, row in sorted(scored)[:limit]]


def counted_rows(first_rows: Sequence[Row]) -> int:
    """Their number if each merely counts some elements, and else 0."""
    return len(first_rows) if (join([row.coefficients for row in first_rows]) == 1).all() else 0


def is_integral(x: Floats, tolerance: float = EPSILON) -> bool:
    return bool(np.abs(x - np.rint(x)).max(initial=0) <= tolerance)


class Slack:
    """By how much a set exceeds some rows, while it sheds elements."""

    def __init__(self, rows: Sequence[Row], is_chosen: Mask) -> None:
        starts, elements, coefficients, right_sides = end_to_end(rows)
        owners = np.repeat(np.arange(len(rows)), lengths(starts))
        used = is_chosen[elements]
        self._owners, self._elements, self._coefficients = owners[used], elements[used], coefficients[used]
        self._size = len(is_chosen)
        self._excess = np.bincount(self._owners, self._coefficients, len(rows)) - right_sides

    def needed(self) -> Mask:
        """Of the elements that are left, those without any one of which some row would be violated."""
        return mask_of(self._elements[self._coefficients > self._excess[self._owners]], self._size)

    def shed(self, elements: Ints) -> None:
        gone = mask_of(elements, self._size)[self._elements]
        self._excess = self._excess - np.bincount(self._owners[gone], self._coefficients[gone], len(self._excess))
