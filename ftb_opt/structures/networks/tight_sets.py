"""Nearly tight cuts of a graph: the raw material of zero-half rows."""

from typing import NamedTuple

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.rows import EPSILON
from ftb_opt.structures.networks.shores import Incidence, grow_shores
from ftb_opt.support.arrays import Floats, Ints

_MAX_STEPS, _LEAST_GROWTH = 200_000, 10
"""The nodes that all shores together may grow by, and that each may in any case."""


class Shores(NamedTuple):
    """Shore i is nodes[first[i] : last[i]], and edges[starts[i] : starts[i + 1]] leave it."""

    nodes: Ints
    first: Ints
    last: Ints
    starts: Ints
    edges: Ints


class TightSets:
    def __init__(self, graph: GraphicMatroid, strength: Ints, need: int) -> None:
        self.graph, self.strength, self.need = graph, strength, need
        self.incidence = Incidence(len(graph.nodes), graph.tails, graph.heads)

    def __call__(self, x: Floats, rng: np.random.Generator) -> Shores:
        """Shores with little slack, one for each pattern that a cut can have modulo 2 at x."""
        graph, node_count = self.graph, len(self.graph.nodes)
        used = rng.permutation(np.flatnonzero(x > EPSILON))
        # A cut's pattern is the XOR of its edges' tags, and so of its nodes' tags.
        tags = np.where(x[used] < 1 - EPSILON, 2 * rng.integers(2**60, size=len(used)), 1) * (self.strength[used] % 2)
        patterns = np.zeros(node_count, dtype=np.int64)
        np.bitwise_xor.at(patterns, np.concatenate([graph.tails[used], graph.heads[used]]), np.tile(tags, 2))
        support = graph.tails[used], graph.heads[used], (x * self.strength)[used]
        names = rng.integers(2**61, size=node_count)
        largest = min(node_count // 2, max(_LEAST_GROWTH, _MAX_STEPS // node_count))
        nodes, first, last = grow_shores(*support, patterns, names, self.need, largest)
        return Shores(nodes, first, last, *self.incidence.edges_leaving(nodes, first, last))
