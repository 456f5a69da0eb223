"""Every matroid of rank 2 or less, as a truncated partition matroid of unit capacities."""

import numpy as np

from ftb_opt.problem.problem import Problem
from ftb_opt.support.arrays import Ints, as_ints, places_in_group
from ftb_opt.support.deadline import checkpoint


def cheapest_in_low_rank(problem: Problem) -> Ints:
    """In rank 2 a set spans when it meets two parallel classes, so the classes act as blocks.

    An optimum has at most (k + 1) r elements, so that many classes, those that start cheapest, are enough.
    """
    matroid, order = problem.matroid, problem.by_cost
    blocks = np.full(problem.size, -1)
    left = order[~matroid.spanned_at(as_ints(), order)]
    for block in range((problem.k + 1) * problem.rank):
        if len(left):
            parallel = matroid.spanned_at(left[:1], left)
            blocks[left[parallel]], left = block, left[~parallel]
    return cheapest_over_blocks(problem, blocks)


def cheapest_over_blocks(problem: Problem, blocks: Ints) -> Ints:
    """The minimal feasible sets have, for some s, s (r - 1) + k + 1 elements and at most s from each block.

    For each s greedy finds the cheapest such set. No s above k + 1 helps: k + 1 from a block never all fail.
    """
    order = problem.by_cost[blocks[problem.by_cost] >= 0]
    place = places_in_group(blocks[order])
    best = None
    for share in range(1, min(problem.k, int(place.max())) + 2):
        checkpoint()
        size = share * (problem.rank - 1) + problem.k + 1
        chosen = order[place < share][:size]
        if len(chosen) == size and (best is None or problem.cost(chosen) < problem.cost(best)):
            best = chosen
    if best is None:
        raise problem.contradiction("its parallel classes do not explain its rank")
    return best
