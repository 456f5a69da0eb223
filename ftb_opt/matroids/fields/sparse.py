"""The exact rank of sparse integer vectors, such as a grid's measurements."""

import math
from collections.abc import Callable

import numpy as np

from ftb_opt.matroids.fields.merging import merged
from ftb_opt.support.arrays import Array, Ints, offsets
from ftb_opt.support.deadline import checkpoint

_WORK_PER_VECTOR = 400


class SparseVectors:
    """Integer vectors by their nonzero entries. Merging adds up a vector's entries, which must stay within 63 bits."""

    def __init__(self, table: Array) -> None:
        rows, self._columns = np.nonzero(table)
        self._starts, self._entries = offsets(np.bincount(rows, minlength=len(table))), table[rows, self._columns]
        self._width = table.shape[1]
        self._can_merge = int(np.abs(self._entries).max(initial=0)) * self._width < 2**63

    def rank(self, positions: Ints) -> int | None:
        """The rank over Q, or None once fill-in makes it slow to find."""
        checkpoint()
        if self._can_merge:
            rank, left = merged((self._starts, self._columns, self._entries), self._width, positions)
        else:
            spans = map(slice, self._starts[positions], self._starts[positions + 1])
            rank, left = (
                0,
                [dict(zip(self._columns[at].tolist(), self._entries[at].tolist(), strict=True)) for at in spans],
            )
        try:
            return rank + len(reduced(left, work=_WORK_PER_VECTOR * len(positions))[0])
        except _FillIn:
            return None


class _FillIn(Exception):
    """An elimination took more work than it was allowed."""


def reduced(
    vectors: list[dict[int, int]], may_pivot: Callable[[int], bool] | None = None, work: float = math.inf
) -> tuple[dict[int, dict[int, int]], list[dict[int, int]]]:
    """Eliminate the shortest vectors first. Gives them by pivot, and those that are zero wherever one may be.

    Pivot vectors are kept zero in each other's pivot columns, so one pass reduces a new vector.
    """
    pivots: dict[int, dict[int, int]] = {}
    users: dict[int, set[int]] = {}  # For each other column, the pivots whose vectors may be nonzero in it.
    rest = []
    for vector in sorted(vectors, key=len):
        checkpoint()
        for column in vector.keys() & pivots.keys():
            vector = _cleared(vector, pivots[column], column)
            work -= len(vector)
        if columns := list(filter(may_pivot, vector) if may_pivot else vector):
            column = min(columns, key=lambda at: len(users.get(at, ())))
            changed = {pivot for pivot in users.pop(column, ()) if column in pivots[pivot]}
            for pivot in changed:
                pivots[pivot] = _cleared(pivots[pivot], vector, column)
                work -= len(pivots[pivot])
            pivots[column] = vector
            for other in vector.keys() - {column}:
                users.setdefault(other, set()).update(changed, [column])
        elif vector:
            rest.append(vector)
        if work < 0:
            raise _FillIn
    return pivots, rest


def _cleared(vector: dict[int, int], pivot: dict[int, int], column: int) -> dict[int, int]:
    common = math.gcd(pivot[column], vector[column]) * (1 if pivot[column] > 0 else -1)
    keep, take = pivot[column] // common, vector[column] // common
    combined = vector.copy() if keep == 1 else {at: entry * keep for at, entry in vector.items()}
    for at, entry in pivot.items():
        if value := combined.get(at, 0) - entry * take:
            combined[at] = value
        else:
            del combined[at]
    divisor = math.gcd(*combined.values())
    return combined if divisor <= 1 else {at: entry // divisor for at, entry in combined.items()}
