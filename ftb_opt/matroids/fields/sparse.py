"""Exact elimination of sparse vectors of whole numbers, such as a grid's measurements or equations."""

import math
from collections.abc import Callable

import numpy as np

from ftb_opt.matroids.fields.merging import merged
from ftb_opt.support.arrays import NOTHING, Array, Ints, Mask, join, offsets
from ftb_opt.support.deadline import checkpoint

Vector = dict[int, int]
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
        found = self._eliminated(positions, NOTHING)
        return None if found is None else found[0]

    def spanned(self, subset: Ints, candidates: Ints) -> Mask | None:
        """Which candidates the subset spans over Q, or None as for a rank."""
        found = self._eliminated(subset, candidates)
        return None if found is None else found[1]

    def _eliminated(self, positions: Ints, candidates: Ints) -> tuple[int, Mask] | None:
        checkpoint()
        rank = 0
        if self._can_merge:
            rank, left = merged((self._starts, self._columns, self._entries), self._width, positions, candidates)
        else:
            both = join([positions, candidates])
            spans = map(slice, self._starts[both], self._starts[both + 1])
            left = [dict(zip(self._columns[at].tolist(), self._entries[at].tolist(), strict=True)) for at in spans]
        elimination, count = SparseElimination(), len(left) - len(candidates)
        for vector in sorted(left[:count], key=len):
            elimination.add(vector)
            if elimination.work > _WORK_PER_VECTOR * len(positions):
                return None
        is_spanned = np.array([not elimination.reduced(vector) for vector in left[count:]], dtype=bool)
        return rank + len(elimination.pivots), is_spanned


class SparseElimination:
    """Gauss-Jordan over the rationals, or modulo a `prime`. A vector maps its columns to entries that are not zero.

    The vectors in `pivots` are kept zero in each other's pivot columns, so one pass reduces a new vector. Short vectors
    cause the least fill-in, and are best added first.
    """

    def __init__(self, may_pivot: Callable[[int], bool] | None = None, prime: int | None = None) -> None:
        self._may_pivot, self._prime = may_pivot, prime
        self.pivots: dict[int, Vector] = {}
        self._users: dict[int, set[int]] = {}  # For each other column, the pivots whose vectors may be nonzero in it.
        self.work = 0

    def add(self, vector: Vector) -> Vector | None:
        """None if the vector becomes a pivot's. Otherwise what is left of it, which is zero wherever a pivot may be."""
        pivots, users = self.pivots, self._users
        vector = self.reduced(vector)
        if not (columns := list(filter(self._may_pivot, vector) if self._may_pivot else vector)):
            return vector
        column = min(columns, key=lambda at: len(users.get(at, ())))
        changed = {pivot for pivot in users.pop(column, ()) if column in pivots[pivot]}
        for pivot in changed:
            pivots[pivot] = self._cleared(pivots[pivot], vector, column)
        pivots[column] = vector
        for other in vector.keys() - {column}:
            users.setdefault(other, set()).update(changed, [column])
        return None

    def reduced(self, vector: Vector) -> Vector:
        """A multiple of the vector, less such multiples of those added that it is zero at all pivots."""
        checkpoint()
        for column in vector.keys() & self.pivots.keys():
            vector = self._cleared(vector, self.pivots[column], column)
        return vector

    def _cleared(self, vector: Vector, pivot: Vector, column: int) -> Vector:
        common = math.gcd(pivot[column], vector[column]) * (1 if pivot[column] > 0 else -1)
        keep, take = pivot[column] // common, vector[column] // common
        combined = vector.copy() if keep == 1 else {at: entry * keep for at, entry in vector.items()}
        for at, entry in pivot.items():
            if value := combined.get(at, 0) - entry * take:
                combined[at] = value
            else:
                del combined[at]
        self.work += len(combined)
        if self._prime:
            return {at: residue for at, entry in combined.items() if (residue := entry % self._prime)}
        divisor = math.gcd(*combined.values())
        return combined if divisor <= 1 else {at: entry // divisor for at, entry in combined.items()}
