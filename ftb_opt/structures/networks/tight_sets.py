"""Nearly tight cuts of a graph: the raw material of zero-half rows."""

from typing import NamedTuple

import numpy as np

from ftb_opt.matroids.graph_kernels import adjacency
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.rows import EPSILON
from ftb_opt.support.arrays import Floats, Ints
from ftb_opt.support.compiled import floats, ints, kernel

_MAX_SLACK = 0.7
_MAX_STEPS = 200_000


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
        self.adjacency = adjacency(len(graph.nodes), graph.tails, graph.heads)

    def __call__(self, x: Floats, rng: np.random.Generator) -> Shores:
        """Shores with little slack, one for each pattern that a cut can have modulo 2 at x."""
        graph, node_count = self.graph, len(self.graph.nodes)
        used = rng.permutation(np.flatnonzero(x > EPSILON))
        starts, targets, arcs = adjacency(node_count, graph.tails[used], graph.heads[used])
        # A cut's pattern is the XOR of its edges' tags, and so of its nodes' tags.
        tags = np.where(x[used] < 1 - EPSILON, 2 * rng.integers(2**60, size=len(used)), 1) * (self.strength[used] % 2)
        patterns = np.zeros(node_count, dtype=np.int64)
        np.bitwise_xor.at(patterns, np.concatenate([graph.tails[used], graph.heads[used]]), np.tile(tags, 2))
        capacity = (x * self.strength)[used][arcs // 2]
        names = rng.integers(2**61, size=node_count)
        largest = min(node_count // 2, max(10, _MAX_STEPS // node_count))
        nodes, first, last = _grow(starts, targets, capacity, patterns, names, self.need, largest)
        return Shores(nodes, first, last, *_leaving(*self.adjacency, nodes, first, last))


@kernel
def _grow(
    starts: Ints, targets: Ints, capacity: Floats, patterns: Ints, names: Ints, need: int, largest: int
) -> tuple[Ints, Ints, Ints]:
    """From every node, keep adding the neighbour that leaves the lightest cut."""
    node_count = len(starts) - 1
    degree, attached = floats(node_count), floats(node_count)
    for node in range(node_count):
        for at in range(starts[node], starts[node + 1]):
            degree[node] += capacity[at]
    met, inside, frontier = ints(node_count, -1), ints(node_count, -1), ints(node_count)
    nodes, first, last, scores = [0][:0], [0][:0], [0][:0], [0.0][:0]
    grown, place_of = {-1}, {-1: -1}
    for seed in range(node_count):
        begin, cut, pattern, name = len(nodes), 0.0, 0, 0
        frontier[0], met[seed], attached[seed], width = seed, seed, 0.0, 1
        while width and len(nodes) - begin < largest and cut < need + 4:
            pick, least = 0, 1e18
            for at in range(width):
                change = degree[frontier[at]] - 2 * attached[frontier[at]]
                if change < least - 1e-9:
                    pick, least = at, change
            node = frontier[pick]
            width -= 1
            frontier[pick], inside[node] = frontier[width], seed
            cut, pattern, name = cut + least, pattern ^ patterns[node], name ^ names[node]
            if name in grown:  # Another seed got here, and went on the same way.
                break
            grown.add(name)
            nodes.append(node)
            if cut < need + _MAX_SLACK:
                score = cut + 1e-6 * (len(nodes) - begin)
                if pattern not in place_of:
                    place_of[pattern] = len(first)
                    first.append(begin)
                    last.append(len(nodes))
                    scores.append(score)
                elif score < scores[place_of[pattern]]:
                    place = place_of[pattern]
                    first[place], last[place], scores[place] = begin, len(nodes), score
            for at in range(starts[node], starts[node + 1]):
                other = targets[at]
                if met[other] != seed:
                    met[other], attached[other], frontier[width] = seed, 0.0, other
                    width += 1
                attached[other] += capacity[at]
    return np.array(nodes, dtype=np.int64), np.array(first, dtype=np.int64), np.array(last, dtype=np.int64)


@kernel
def _leaving(starts: Ints, targets: Ints, arcs: Ints, nodes: Ints, first: Ints, last: Ints) -> tuple[Ints, Ints]:
    inside = ints(len(starts) - 1, -1)
    ends, edges = [0], [0][:0]
    for shore in range(len(first)):
        for node in nodes[first[shore] : last[shore]]:
            inside[node] = shore
        for node in nodes[first[shore] : last[shore]]:
            for at in range(starts[node], starts[node + 1]):
                if inside[targets[at]] != shore:
                    edges.append(arcs[at] >> 1)
        ends.append(len(edges))
    return np.array(ends, dtype=np.int64), np.array(edges, dtype=np.int64)
