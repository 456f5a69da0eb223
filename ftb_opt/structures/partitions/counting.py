"""Partition matroids and their truncations, whose failures and optima are found by counting."""

from collections.abc import Iterator

import numpy as np

from ftb_opt.matroids.partition import PartitionMatroid
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.protection import Owed
from ftb_opt.support.arrays import Ints, groups_of, join, mask_of
from ftb_opt.support.deadline import checkpoint


def block_failures(problem: Problem, matroid: PartitionMatroid, selection: Ints, owed: Owed) -> Iterator[Ints]:
    sizes = np.bincount(matroid.block_of)
    is_owed = mask_of(matroid.block_of[owed.elements], len(sizes))
    for places in groups_of(matroid.block_of[selection]):
        members = selection[places]
        block = matroid.block_of[members[0]]
        exposed = members[~problem.safe[members]]
        fatal = len(members) - min(matroid.capacities[block], sizes[block]) + 1
        if is_owed[block] and fatal <= min(problem.k, len(exposed)):
            yield exposed[:fatal]


def truncation_failures(problem: Problem, blocks: Ints, selection: Ints) -> Iterator[Ints]:
    # The cheapest way to lose rank is to wipe out the smallest blocks until too few are left.
    used = [selection[places] for places in groups_of(blocks[selection])]
    exposed = sorted((members for members in used if not problem.safe[members].any()), key=len)
    fatal = len(used) - problem.rank + 1
    if fatal <= len(exposed) and sum(map(len, exposed[:fatal])) <= problem.k:
        yield np.concatenate(exposed[:fatal])


def cheapest_per_block(problem: Problem, matroid: PartitionMatroid) -> Ints:
    """A block of rank c needs c safe elements, or else c + k elements of any kind."""
    order, chosen = problem.by_cost, []
    for places in groups_of(matroid.block_of[order]):
        checkpoint()
        block = order[places]
        rank = min(int(matroid.capacities[matroid.block_of[block[0]]]), len(block))
        options = [(block[problem.safe[block]], rank), (block, rank + problem.k)]
        chosen.append(min((pool[:count] for pool, count in options if len(pool) >= count), key=problem.cost))
    return join(chosen)
