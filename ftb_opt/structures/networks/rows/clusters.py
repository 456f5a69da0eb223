"""Counts to branch on, beside single elements.

Where many edges have nearly one cost, fixing any of them barely moves the bound, since the LP takes another.
Fixing how many are bought does: in all, or across the gap around a cluster.
"""

from typing import Any

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.problem import Problem
from ftb_opt.structures.networks.cuts.sides import edges_leaving
from ftb_opt.support.arrays import Ints, as_ints

_LEAST_ISOLATION = 1.01  # A cluster's way out, over its longest link.
_MOST_CLUSTERS = 100  # Each adds a variable and a row to every LP of the tree.


def cluster_cuts(problem: Problem, graph: GraphicMatroid) -> list[Ints]:
    cuts = (edges_leaving(graph, side) for side in _clusters(problem, graph)[-_MOST_CLUSTERS:])
    return list({cut.tobytes(): cut for cut in cuts}.values())


def _clusters(problem: Problem, graph: GraphicMatroid) -> list[Ints]:
    """The single-linkage clusters whose way out is longer than their longest link."""
    home: list[list[Any]] = [[[node], 0] for node in range(len(graph.nodes))]  # Each node's cluster and its width.
    found = []
    for edge in graph.basis_at(problem.by_cost).tolist():
        length = problem.costs[edge]
        small, large = sorted((home[graph.tails[edge]], home[graph.heads[edge]]), key=lambda side: len(side[0]))
        for nodes, width in (small, large):
            if 1 < len(nodes) < len(home) - 1 and length and width / length <= 1 / _LEAST_ISOLATION:
                found.append(as_ints(nodes))
        large[0] += small[0]
        large[1] = length
        for node in small[0]:
            home[node] = large
    return found
