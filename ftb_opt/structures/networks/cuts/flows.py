"""Many light cuts of a graph from one sweep of local flows."""

import cython
import numpy as np

from ftb_opt.matroids.graph_loops import adjacency
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.oracle.rows import MIN_VIOLATION
from ftb_opt.support.arrays import Floats, Ints, offsets
from ftb_opt.support.compiled.base import FloatView, Int, IntView, float_view, floats, index_view, int_view, ints, spend

_NO_FLOW = cython.declare(cython.double, 1e-9)
_WIDE = cython.declare(cython.double, 0.01)
_MAX_SIDE_NODES = cython.declare(cython.longlong, 2_000_000)  # In all the sides of one sweep, to bound memory.


def light_sides(
    graph: GraphicMatroid, capacity: Floats, need: Int, groups: list[Ints] | Ints, depth: Int = 1, one_way: bool = False
) -> list[Ints]:
    """Node sets with less than `need` leaving them: at least one, if any splits one of the `groups` of nodes.

    Each node in turn sends `need` to those before it in its group, and is then shrunk into them. If it cannot,
    what it reaches is a light side. The flow is kept from one node to the next, as in Hao and Orlin's
    algorithm, so most searches end after a few steps.

    A node finds up to `depth` sides, since the edges out of each are then widened. With `one_way`, flow runs only
    from head to tail, so a light side is one that too little enters from the group's first node.
    """
    if not len(groups):
        return []
    flow, tolerance = _Flow(graph, capacity, depth > 1, one_way), float(MIN_VIOLATION)
    nodes = index_view(np.concatenate(groups) if isinstance(groups, list) else groups.ravel(), len(graph.nodes))
    starts = int_view(offsets(list(map(len, groups))))
    sides, side_nodes = [], 0
    for group in range(len(starts) - 1):
        for at in range(starts[group], starts[group + 1]):
            source, wanted = nodes[at], depth
            least: float = _WIDE if flow.is_mostly_narrow else _NO_FLOW
            missing = float(need) if at > starts[group] else 0.0
            while missing > tolerance and wanted and side_nodes < _MAX_SIDE_NODES:
                sink = flow.find_sink(source, group, least)
                if sink < 0 and least > _NO_FLOW:
                    least = _NO_FLOW
                    continue
                if sink >= 0:
                    missing -= flow.send(source, sink, missing)
                    continue
                sides.append(np.array(flow.queue[: flow.reached], np.int64))
                side_nodes += flow.reached
                wanted = wanted - 1 if wanted > 1 and flow.widen(need) else 0
            flow.sink_of[source] = group
    return sides


@cython.final
@cython.cclass
class _Flow:
    starts: IntView
    targets: IntView
    arcs: IntView
    capacity: FloatView  # By edge.
    one_way: cython.bint
    is_mostly_narrow: cython.bint  # Then wide paths are taken first, or each would carry next to nothing.
    residual: FloatView  # By arc, and valid for the group in `group_of_edge`: each group starts from no flow.
    group_of_edge: IntView
    sink_of: IntView  # The group for which each node is a sink.
    stamp: Int  # What the current search has seen carries its stamp.
    seen: IntView
    before: IntView  # The node and the arc by which the search reached each node.
    via: IntView
    queue: IntView
    reached: Int

    def __init__(self, graph: GraphicMatroid, capacity: Floats, can_widen: bool, one_way: bool) -> None:
        used, node_count = np.flatnonzero((capacity > _NO_FLOW) | can_widen), len(graph.nodes)
        self.one_way, self.is_mostly_narrow = one_way, 4 * np.count_nonzero(capacity[used] < _WIDE) > len(used)
        starts, targets, arcs = adjacency(node_count, graph.tails[used], graph.heads[used])
        self.starts, self.targets, self.arcs = int_view(starts), int_view(targets), int_view(arcs)
        self.capacity, self.residual = float_view(capacity[used], len(used)), floats(len(arcs))
        self.group_of_edge, self.sink_of = ints(len(used), -1), ints(node_count, -1)
        self.stamp, self.seen = 0, ints(node_count)
        self.before, self.via, self.queue = ints(node_count), ints(node_count), ints(node_count)

    @cython.cfunc
    def find_sink(self, source: Int, group: Int, least: float) -> Int:
        """The nearest sink of the group by arcs with more room than `least`, or -1. Then the first `reached` nodes of
        `queue` are a side.
        """
        self.stamp += 1
        stamp = self.stamp
        self.queue[0], self.seen[source] = source, stamp
        head, tail = 0, 1
        while head < tail:
            node = self.queue[head]
            head += 1
            for at in range(self.starts[node], self.starts[node + 1]):
                other, arc = self.targets[at], self.arcs[at]
                if self.group_of_edge[arc >> 1] != group:
                    self.group_of_edge[arc >> 1] = group
                    self.residual[arc | 1] = self.capacity[arc >> 1]
                    self.residual[arc & ~1] = 0.0 if self.one_way else self.capacity[arc >> 1]
                if self.seen[other] != stamp and self.residual[arc] > least:
                    self.seen[other], self.before[other], self.via[other], self.queue[tail] = stamp, node, arc, other
                    tail += 1
                    if self.sink_of[other] == group:
                        spend(4 * tail)
                        return other
        self.reached = tail
        spend(4 * tail)
        return -1

    @cython.cfunc
    def send(self, source: Int, sink: Int, most: float) -> float:
        """Augment along the path just found, and give the amount."""
        amount, node = most, sink
        while node != source:
            amount, node = min(amount, self.residual[self.via[node]]), self.before[node]
        while sink != source:
            self.residual[self.via[sink]] -= amount
            self.residual[self.via[sink] ^ 1] += amount
            sink = self.before[sink]
        return amount

    @cython.cfunc
    def widen(self, amount: float) -> cython.bint:
        """Add to the capacity of each edge out of the side just found. Says whether there is any."""
        has_edge = False
        for member in range(self.reached):
            node = self.queue[member]
            for at in range(self.starts[node], self.starts[node + 1]):
                arc = self.arcs[at]
                if self.seen[self.targets[at]] != self.stamp and (arc & 1 or not self.one_way):
                    self.residual[arc] += amount
                    self.residual[arc ^ 1] += 0.0 if self.one_way else amount
                    has_edge = True
        return has_edge
