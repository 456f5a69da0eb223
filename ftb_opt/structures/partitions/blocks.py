"""Partition matroids with any capacities."""

from ftb_opt.matroids.partition import PartitionMatroid
from ftb_opt.problem.problem import Problem
from ftb_opt.support.arrays import Ints, groups_of, join
from ftb_opt.support.deadline import checkpoint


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
