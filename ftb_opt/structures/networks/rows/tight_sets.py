"""Nearly tight cuts and partitions of a graph: the raw material of zero-half rows."""

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.oracle.rows import EPSILON
from ftb_opt.structures.networks.rows.growth import Growth, Incidence, Partitions
from ftb_opt.support.arrays import Floats, Ints

_MAX_STEPS, _LEAST_GROWTH = 200_000, 10
"""The nodes that all sides together may grow by, and that each may in any case."""

_MOST_BETWEEN = 60  # Nodes by which two sides may differ to give a partition.


class TightSets:
    """Finer partitions than cuts are given only where `all_cuts_count`, since each part must have the whole need."""

    def __init__(self, graph: GraphicMatroid, strength: Ints, need: int, all_cuts_count: bool) -> None:
        self.graph, self.strength, self.need = graph, strength, need
        self.most_between = _MOST_BETWEEN if all_cuts_count else 0
        self.incidence = Incidence(len(graph.nodes), graph.tails, graph.heads)

    def __call__(self, x: Floats, rng: np.random.Generator) -> Partitions:
        """One for each pattern that a row can have modulo 2 at x."""
        graph, node_count = self.graph, len(self.graph.nodes)
        used = rng.permutation(np.flatnonzero(x > EPSILON))
        tags = np.where(x[used] < 1 - EPSILON, 2 * rng.integers(2**60, size=len(used)), 1) * (self.strength[used] % 2)
        support = graph.tails[used], graph.heads[used], (x * self.strength)[used]
        largest = min(node_count // 2, max(_LEAST_GROWTH, _MAX_STEPS // node_count))
        growth = Growth(*support, tags, rng.integers(2**61, size=node_count), self.need)
        return growth.partitions(largest, self.most_between)
