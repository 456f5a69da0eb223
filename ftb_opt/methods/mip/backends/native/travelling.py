"""Rows on their way to another process."""

from typing import Any

import numpy as np

from ftb_opt.problem.oracle.rows import Row
from ftb_opt.support.arrays import Array, Ints, join, offsets, runs


class TravellingRows(list[Row]):
    """They are pickled as a few narrow arrays, and without their extensions, since a tree prices nothing."""

    def __reduce__(self) -> tuple[Any, ...]:
        elements, coefficients = join(row.elements for row in self), join(row.coefficients for row in self)
        steps = np.diff(elements, prepend=0)  # They repeat far more than the elements do, and so compress better.
        facts = [(len(row.elements), row.rhs, row.surviving_rank) for row in self]
        return _unpacked, (_narrow(steps), _narrow(coefficients), facts)


def _narrow(values: Ints) -> Array:
    return values.astype(np.min_scalar_type(-int(np.abs(values).max(initial=0)) - 1))


def _unpacked(steps: Array, coefficients: Array, facts: list[tuple[int, int, int | None]]) -> TravellingRows:
    starts = offsets([length for length, _, _ in facts])
    parts = zip(runs(np.cumsum(steps, dtype=np.int64), starts), runs(coefficients, starts), facts, strict=True)
    # Copies, or one row that stays in a pool would keep the whole array alive.
    return TravellingRows(
        Row(elements.copy(), factors.astype(np.int64), rhs, None, rank) for elements, factors, (_, rhs, rank) in parts
    )
