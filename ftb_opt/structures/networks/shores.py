"""Shores of light cuts, grown greedily from every node, and the edges that leave them."""

import cython

from ftb_opt.matroids.graph_kernels import adjacency
from ftb_opt.support.arrays import Floats, Ints
from ftb_opt.support.kernels import Int, IntList, IntView, float_view, floats, index_view, int_view, ints, spend

_MAX_SLACK = cython.declare(cython.double, 0.7)  # A cut with more is of no use in a violated half-sum.
_HOPELESS_SLACK = cython.declare(cython.double, 4)  # A cut with more seldom gets light again as its shore grows.


def grow_shores(
    tails: Ints, heads: Ints, capacities: Floats, node_patterns: Ints, node_names: Ints, need: Int, largest: Int
) -> tuple[Ints, Ints, Ints]:
    """From every node, keep adding the neighbour that leaves the lightest cut, up to `largest` nodes.

    A shore's pattern and its name are the XOR of those of its nodes. Of the nearly tight shores, the lightest
    of each pattern is kept. Gives `nodes`, `first` and `last`, where shore i is nodes[first[i] : last[i]].
    """
    node_count: Int = len(node_patterns)
    first_arcs, far_ends, arcs = adjacency(node_count, tails, heads)
    starts, targets, capacity = int_view(first_arcs), int_view(far_ends), float_view(capacities[arcs >> 1], len(arcs))
    patterns, names = int_view(node_patterns), int_view(node_names, node_count)
    degree, attached = floats(node_count), floats(node_count)
    for node in range(node_count):
        for at in range(starts[node], starts[node + 1]):
            degree[node] += capacity[at]
    met, frontier = ints(node_count, -1), ints(node_count)
    nodes, first, last, scores = IntList(), IntList(), IntList(), floats(node_count * largest)
    grown, place_of = _Numbering(node_count * largest), _Numbering(node_count * largest)
    for seed in range(node_count):
        begin, cut, pattern, name = nodes.size, 0.0, 0, 0
        frontier[0], met[seed], attached[seed], width = seed, seed, 0.0, 1
        while width and nodes.size - begin < largest and cut < need + _HOPELESS_SLACK:
            pick, least = 0, 1e18
            for at in range(width):
                change = degree[frontier[at]] - 2 * attached[frontier[at]]
                if change < least - 1e-9:
                    pick, least = at, change
            node = frontier[pick]
            width -= 1
            frontier[pick] = frontier[width]
            cut, pattern, name = cut + least, pattern ^ patterns[node], name ^ names[node]
            if grown.number(name) < nodes.size:  # Another seed got here, and went on the same way.
                break
            nodes.append(node)
            if cut < need + _MAX_SLACK:
                score, place = cut + 1e-6 * (nodes.size - begin), place_of.number(pattern)
                if place == first.size:
                    first.append(begin)
                    last.append(nodes.size)
                    scores[place] = score
                elif score < scores[place]:
                    first.items[place], last.items[place], scores[place] = begin, nodes.size, score
            for at in range(starts[node], starts[node + 1]):
                other = targets[at]
                if met[other] != seed:
                    met[other], attached[other], frontier[width] = seed, 0.0, other
                    width += 1
                attached[other] += capacity[at]
        spend(10 * (nodes.size - begin))
    return nodes.array(), first.array(), last.array()


@cython.final
@cython.cclass
class _Numbering:
    """Numbers up to `most` random keys in the order in which they first come. A dict is several times slower."""

    keys: IntList
    slots: IntView

    def __init__(self, most: Int) -> None:
        size = 2
        while size < 2 * most:
            size *= 2
        self.keys, self.slots = IntList(), ints(size, -1)

    @cython.cfunc
    def number(self, key: Int) -> Int:
        last_slot = len(self.slots) - 1
        slot = key & last_slot
        while self.slots[slot] >= 0 and self.keys.items[self.slots[slot]] != key:
            slot = (slot + 1) & last_slot
        if self.slots[slot] < 0:
            self.slots[slot] = self.keys.size
            self.keys.append(key)
        return self.slots[slot]


@cython.final
@cython.cclass
class Incidence:
    """The edges at each node."""

    starts: IntView
    targets: IntView
    arcs: IntView

    def __init__(self, node_count: Int, tails: Ints, heads: Ints) -> None:
        starts, targets, arcs = adjacency(node_count, tails, heads)
        self.starts, self.targets, self.arcs = int_view(starts), int_view(targets), int_view(arcs)

    def edges_leaving(self, shore_nodes: Ints, firsts: Ints, lasts: Ints) -> tuple[Ints, Ints]:
        """For shores as `grow_shores` gives them: where each one's edges start, and the edges end to end."""
        inside = ints(len(self.starts) - 1, -1)
        nodes = index_view(shore_nodes, len(inside))
        first, last = index_view(firsts, len(nodes) + 1), index_view(lasts, len(nodes) + 1, len(firsts))
        starts, edges = IntList(), IntList()
        starts.append(0)
        for shore in range(len(first)):
            for member in range(first[shore], last[shore]):
                inside[nodes[member]] = shore
            for member in range(first[shore], last[shore]):
                for at in range(self.starts[nodes[member]], self.starts[nodes[member] + 1]):
                    if inside[self.targets[at]] != shore:
                        edges.append(self.arcs[at] >> 1)
            starts.append(edges.size)
            spend(10 * (last[shore] - first[shore]))
        return starts.array(), edges.array()
