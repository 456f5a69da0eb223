"""The kernel for weights and safe elements. docs/algorithms.md has the proof.

Scan cheapest first, safe and vulnerable elements apart, and drop an element that lies in a flat of some rank
h which already holds L(h) kept elements.
"""

import math
from collections.abc import Iterator

from ftb_opt.matroids.base import Matroid
from ftb_opt.problem.problem import Problem
from ftb_opt.support.arrays import Ints, as_ints, growing_chunks, join, places_in_group
from ftb_opt.support.deadline import checkpoint

_AFFORDABLE_CLOSURES = 8000


def flat_limits(rank: int, k: int, cap: int) -> list[int]:
    """L(0) to L(rank), each cut off at `cap`."""
    hyperplanes, limits = math.comb(rank + k - 1, k) if rank else 0, [0]
    for _ in range(rank):
        limits.append(min(hyperplanes * limits[-1] + k + 1, cap))
    return limits


def affordable_depth(problem: Problem, count: int) -> int:
    """The highest rank of flats that it pays to watch among `count` elements.

    Watching only the flats up to some rank is sound, since the proof for a flat leans on lower ones alone.
    """
    rank = problem.rank
    limits = flat_limits(rank, problem.k, count + 1)

    def closures(depth: int) -> int:
        kept = min(count, limits[rank]) if depth == rank else count
        return sum(math.comb(max(kept - limits[h], 0) + h - 1, h) for h in range(2, min(depth, rank - 1) + 1))

    # The search drops an element for less than a closure costs, and a flat that cannot fill up drops none.
    budget = min(count, _AFFORDABLE_CLOSURES)
    return max((h for h in range(2, rank + 1) if limits[h] < count and closures(h) <= budget), default=1)


def cheapest_first_kernel(problem: Problem, order: Ints, depth: int) -> Ints:
    """What the rule keeps of `order`, which is sorted by cost, when it watches flats up to rank `depth`."""
    limits = flat_limits(problem.rank, problem.k, len(order) + 1)[: depth + 1]
    safe = problem.safe[order]
    if depth == 1 < problem.rank:  # Only parallel classes are watched, and those the matroid can list at once.
        ids = problem.matroid.restrict_at(order).parallel_ids()
        return order[(ids >= 0) & (places_in_group(2 * ids + safe) < limits[1])]
    return join(_scan(problem.matroid, problem.rank, kind, limits) for kind in (order[safe], order[~safe]))


def _scan(matroid: Matroid, rank: int, order: Ints, limits: list[int]) -> list[int]:
    kept: list[int] = []
    full_flats = [as_ints()]  # The loops: a flat of rank 0, with room for none.
    for chunk in growing_chunks(order, 16):
        applied = 0
        while len(chunk):
            for basis in full_flats[applied:]:
                chunk = chunk[~matroid.spanned_at(basis, chunk)]
            applied = len(full_flats)
            if len(chunk):
                newest, chunk = chunk[:1], chunk[1:]
                kept += newest.tolist()
                if len(limits) > rank and len(kept) >= limits[rank]:
                    return kept
                for h in range(1, min(len(limits), rank)):
                    full_flats += _full_flats(matroid, newest, as_ints(kept), h, limits[h])
    return kept


def _full_flats(matroid: Matroid, basis: Ints, others: Ints, rank: int, missing: int) -> Iterator[Ints]:
    """Bases of the flats of this rank that hold `basis` and at least `missing` of `others`."""
    if len(others) >= missing:
        inside = matroid.spanned_at(basis, others)
        yield from _flats_above(matroid, basis, others[~inside], rank, missing - int(inside.sum()))


def _flats_above(matroid: Matroid, basis: Ints, outside: Ints, rank: int, missing: int) -> Iterator[Ints]:
    if len(basis) == rank and missing <= 0:
        yield basis
    while len(basis) < rank and len(outside) >= max(missing, 1):
        checkpoint()
        larger = join([basis, outside[:1]])
        inside = matroid.spanned_at(larger, outside)
        outside = outside[~inside]  # Every flat that holds one of these is found from here.
        yield from _flats_above(matroid, larger, outside, rank, missing - int(inside.sum()))
