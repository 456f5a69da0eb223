"""The exact rank of sparse integer vectors, such as a grid's measurements."""

import math

from ftb_opt.support.arrays import Ints
from ftb_opt.support.deadline import checkpoint

_WORK_PER_VECTOR = 400


def sparse_rank(vectors: list[dict[int, int]], positions: Ints) -> int | None:
    """The rank over Q, by eliminating the shortest vectors first; None once fill-in makes that slow.

    Pivot vectors are kept zero in each other's pivot columns, so one pass reduces a new vector.
    """
    checkpoint()
    pivots: dict[int, dict[int, int]] = {}
    users: dict[int, set[int]] = {}  # For each other column, the pivots whose vectors may be nonzero in it.
    work = _WORK_PER_VECTOR * len(positions)
    for vector in sorted([vectors[position] for position in positions.tolist()], key=len):
        for column in vector.keys() & pivots.keys():
            vector = _cleared(vector, pivots[column], column)
            work -= len(vector)
        if vector:
            column = min(vector, key=lambda at: len(users.get(at, ())))
            changed = {pivot for pivot in users.pop(column, ()) if column in pivots[pivot]}
            for pivot in changed:
                pivots[pivot] = _cleared(pivots[pivot], vector, column)
                work -= len(pivots[pivot])
            pivots[column] = vector
            for other in vector.keys() - {column}:
                users.setdefault(other, set()).update(changed, [column])
        if work < 0:
            return None
    return len(pivots)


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
