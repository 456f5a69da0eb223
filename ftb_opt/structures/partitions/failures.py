"""Failures in partition matroids and their truncations, found by counting."""

from collections.abc import Iterator

import numpy as np

from ftb_opt.matroids.partition import PartitionMatroid
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.protection import Owed
from ftb_opt.support.arrays import Ints, groups_of, mask_of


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
