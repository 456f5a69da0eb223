"""The exact rank of sparse integer vectors, such as a grid's measurements."""

import math

from ftb_opt.arrays import Ints
from ftb_opt.deadline import checkpoint

_WORK_PER_VECTOR = 400


def sparse_rank(vectors: list[dict[int, int]], positions: Ints) -> int | None:
    """The rank over Q, by eliminating the shortest vectors first; None once fill-in makes that slow."""
    pivots: dict[int, dict[int, int]] = {}
    age: dict[int, int] = {}
    work = _WORK_PER_VECTOR * len(positions)
    for vector in sorted((vectors[position] for position in positions.tolist()), key=len):
        # A pivot vector is zero in all older pivot columns, so clearing the oldest first always ends.
        while known := [column for column in vector if column in pivots]:
            column = min(known, key=age.__getitem__)
            vector = _cleared(vector, pivots[column], column)
            work -= len(vector) + 1
        if work < 0:
            return None
        if vector:
            checkpoint()
            column = max(vector)
            pivots[column], age[column] = vector, len(age)
    return len(pivots)


def _cleared(vector: dict[int, int], pivot: dict[int, int], column: int) -> dict[int, int]:
    keep, take = pivot[column], vector[column]
    combined = {at: entry * keep for at, entry in vector.items()}
    for at, entry in pivot.items():
        combined[at] = combined.get(at, 0) - entry * take
    divisor = math.gcd(*combined.values())
    return {at: entry // divisor for at, entry in combined.items() if entry}
