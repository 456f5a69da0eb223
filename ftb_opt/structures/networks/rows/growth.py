"""Nearly tight partitions of a graph, grown greedily from every node, and the edges between their parts."""

from typing import NamedTuple

import cython
import numpy as np

from ftb_opt.matroids.graph_loops import adjacency
from ftb_opt.support.arrays import Floats, Ints
from ftb_opt.support.compiled.base import FloatView, Int, IntView, float_view, floats, index_view, int_view, ints, spend
from ftb_opt.support.compiled.containers import IntList, UnionFind

_MAX_SLACK = cython.declare(cython.double, 0.7)  # A row with more is of no use in a violated half-sum.
_HOPELESS_SLACK = cython.declare(cython.double, 4)  # A cut with more seldom gets light again as its side grows.
_WORTH_ONE_PART = cython.declare(cython.double, 0.5)  # Slack. The LP gets round a row by way of any of its parts.


class Partitions(NamedTuple):
    """Partition i has the part nodes[first[i] : middle[i]], more parts up to nodes[last[i]], and the rest as one.

    From the middle on, places with the same of the `leaders` are one part. Without such places, it is a cut.
    Partitions that begin at the same place come together, the smallest first.
    """

    nodes: Ints
    leaders: Ints
    first: Ints
    middle: Ints
    last: Ints
    part_counts: Ints


@cython.final
@cython.cclass
class _Numbering:
    """Numbers random keys in the order in which they first come. A dict is several times slower."""

    keys: IntList
    slots: IntView

    def __init__(self, expected: Int) -> None:
        self.keys = IntList()
        self._spread(expected)

    @cython.cfunc
    def _spread(self, count: Int) -> None:
        size = 2
        while size < 4 * count:
            size *= 2
        self.slots = ints(size, -1)
        for number in range(self.keys.size):
            self.slots[self._slot(self.keys.items[number])] = number

    @cython.cfunc
    def _slot(self, key: Int) -> Int:
        last_slot = len(self.slots) - 1
        slot = key & last_slot
        while self.slots[slot] >= 0 and self.keys.items[self.slots[slot]] != key:
            slot = (slot + 1) & last_slot
        return slot

    @cython.cfunc
    def number(self, key: Int) -> Int:
        if 2 * self.keys.size >= len(self.slots):
            self._spread(2 * self.keys.size)
        slot = self._slot(key)
        if self.slots[slot] < 0:
            self.slots[slot] = self.keys.size
            self.keys.append(key)
        return self.slots[slot]


@cython.final
@cython.cclass
class Growth:
    """From every node, keep adding the neighbour that leaves the lightest cut.

    Each nearly tight side gives a cut. With the one before it, and the nodes that came between, it gives a finer
    partition: a tooth of a comb. A row's pattern is the XOR of its edges' tags, and the best of each pattern is kept.
    """

    need: Int
    starts: IntView
    targets: IntView
    capacity: FloatView  # By arc.
    tags: IntView
    names: IntView
    degree: FloatView
    patterns: IntView
    attached: FloatView
    met: IntView  # The last seed whose side each node was next to.
    place: IntView  # Where each node last came in `nodes`.
    frontier: IntView
    nodes: IntList
    leaders: IntList
    parts: UnionFind  # Of the nodes between two sides, by their places after the first side.
    grown: _Numbering
    number_of: _Numbering
    kept: IntList  # For each pattern: a score, the three places and the count of parts.

    def __init__(self, tails: Ints, heads: Ints, capacities: Floats, tags: Ints, node_names: Ints, need: Int) -> None:
        count: Int = len(node_names)
        starts, targets, arcs = adjacency(count, tails, heads)
        self.need, self.names = need, int_view(node_names)
        self.starts, self.targets = int_view(starts), int_view(targets)
        self.capacity, self.tags = float_view(capacities[arcs >> 1]), int_view(tags[arcs >> 1])
        self.degree, self.patterns, self.attached = floats(count), ints(count), floats(count)
        self.met, self.place, self.frontier = ints(count, -1), ints(count, -1), ints(count)
        self.nodes, self.leaders, self.kept = IntList(), IntList(), IntList()
        self.parts = UnionFind(np.arange(count))
        self.grown, self.number_of = _Numbering(8 * count), _Numbering(2 * count)
        for node in range(count):
            for at in range(self.starts[node], self.starts[node + 1]):
                self.degree[node] += self.capacity[at]
                self.patterns[node] ^= self.tags[at]

    def partitions(self, largest: Int, most_between: Int) -> Partitions:
        """Sides have up to `largest` nodes. Two give a partition if at most so many came between them."""
        for seed in range(len(self.degree)):
            self._grow(seed, largest, most_between)
        _, first, middle, last, counts = self.kept.array().reshape(-1, 5).T
        order = np.argsort(last, kind="stable")
        return Partitions(
            self.nodes.array(), self.leaders.array(), first[order], middle[order], last[order], counts[order]
        )

    @cython.cfunc
    def _grow(self, seed: Int, largest: Int, most_between: Int) -> None:
        nodes, frontier, attached, degree = self.nodes, self.frontier, self.attached, self.degree
        begin, middle, cut, pattern, name = nodes.size, -1, 0.0, 0, 0
        is_new: cython.bint = True
        frontier[0], self.met[seed], attached[seed], width = seed, seed, 0.0, 1
        while width and nodes.size - begin < largest and cut < self.need + _HOPELESS_SLACK:
            pick, least = 0, 1e18
            for at in range(width):
                change = degree[frontier[at]] - 2 * attached[frontier[at]]
                if change < least - 1e-9:
                    pick, least = at, change
            node = frontier[pick]
            width -= 1
            frontier[pick] = frontier[width]
            cut, pattern, name = cut + least, pattern ^ self.patterns[node], name ^ self.names[node]
            known = self.grown.keys.size
            is_new = is_new and self.grown.number(name) == known  # Else another seed got here, and went on this way.
            self.place[node] = nodes.size
            self.leaders.append(nodes.size)
            nodes.append(node)
            can_split: cython.bint = middle >= 0 and nodes.size - middle <= most_between
            if cut < self.need + _MAX_SLACK:
                self._keep(pattern, cut - self.need, begin, nodes.size, 2)
                if can_split:
                    self._split(pattern, cut, begin, middle)
                middle, can_split = nodes.size, False
            if not (is_new or can_split):
                break
            for at in range(self.starts[node], self.starts[node + 1]):
                other = self.targets[at]
                if self.met[other] != seed:
                    self.met[other], attached[other], frontier[width] = seed, 0.0, other
                    width += 1
                attached[other] += self.capacity[at]
        spend(20 * (nodes.size - begin))

    @cython.cfunc
    def _split(self, pattern: Int, cut: float, begin: Int, middle: Int) -> None:
        """The nodes from `middle` on are one part if that adds little slack. Else only heavy edges join them."""
        end, inner = self.nodes.size, 0.0
        for place in range(middle, end):
            node = self.nodes.items[place]
            self.parts.parents[place - middle] = place - middle
            for at in range(self.starts[node], self.starts[node + 1]):
                other = self.place[self.targets[at]]
                if middle <= other < place:
                    inner += self.capacity[at]
                    if 2 * self.capacity[at] > self.need - 1e-6:
                        one, two = self.parts.root(place - middle), self.parts.root(other - middle)
                        self.parts.parents[max(one, two)] = min(one, two)
        is_one_part: cython.bint = self.need * (end - middle - 1) - 2 * inner <= 2 * _WORTH_ONE_PART
        total, own_pattern = cut, 0
        count: Int = 2
        for place in range(middle, end):
            leader = self.leaders.items[place] = middle if is_one_part else middle + self.parts.root(place - middle)
            count += leader == place
            node = self.nodes.items[place]
            for at in range(self.starts[node], self.starts[node + 1]):
                other = self.place[self.targets[at]]
                if begin <= other < middle or (middle <= other < place and self.leaders.items[other] != leader):
                    total, own_pattern = total + self.capacity[at], own_pattern ^ self.tags[at]
        rhs = (self.need * count + 1) // 2
        if own_pattern > 1 and total < rhs + _MAX_SLACK:  # With whole edges alone, it is the cut and their bounds.
            self._keep(pattern ^ own_pattern ^ ((rhs ^ self.need) & 1), total - rhs, begin, middle, count)

    @cython.cfunc
    def _keep(self, pattern: Int, slack: float, begin: Int, middle: Int, part_count: Int) -> None:
        kept, end = self.kept, self.nodes.size
        score = cython.cast(cython.longlong, 1e7 * slack + 0.5) + 100 * part_count + end - begin
        at = 5 * self.number_of.number(pattern)
        if at == kept.size:
            for _ in range(5):
                kept.append(score + 1)
        if score < kept.items[at]:
            kept.items[at], kept.items[at + 1], kept.items[at + 2] = score, begin, middle
            kept.items[at + 3], kept.items[at + 4] = end, part_count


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

    def edges_between(self, partitions: Partitions) -> tuple[Ints, Ints]:
        """Where the edges of each partition start, and the edges end to end."""
        place, nodes = ints(len(self.starts) - 1, -1), index_view(partitions.nodes, len(self.starts) - 1)
        leaders, first = int_view(partitions.leaders, len(nodes)), index_view(partitions.first, len(nodes) + 1)
        middle = index_view(partitions.middle, len(nodes) + 1, len(first))
        last = index_view(partitions.last, len(nodes) + 1, len(first))
        starts, edges, leaving, reached = IntList(), IntList(), IntList(), 0
        starts.append(0)
        for number in range(len(first)):
            begin, kept = first[number], 0
            if not number or begin != first[number - 1]:
                leaving.size, reached = 0, begin
            while reached < last[number]:
                place[nodes[reached]] = reached
                for at in range(self.starts[nodes[reached]], self.starts[nodes[reached] + 1]):
                    if place[self.targets[at]] < begin:
                        leaving.append(at)
                reached += 1
            spend(10 * leaving.size)
            for entry in range(leaving.size):
                at = leaving.items[kept] = leaving.items[entry]
                if place[self.targets[at]] < begin:
                    edges.append(self.arcs[at] >> 1)
                    kept += 1
            leaving.size = kept
            for member in range(middle[number], last[number]):
                for at in range(self.starts[nodes[member]], self.starts[nodes[member] + 1]):
                    other = place[self.targets[at]]
                    if begin <= other < member and (other < middle[number] or leaders[other] != leaders[member]):
                        edges.append(self.arcs[at] >> 1)
            starts.append(edges.size)
        return starts.array(), edges.array()
