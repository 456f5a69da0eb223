"""Cheap routes between terminals, built one terminal at a time."""

import cython
import numpy as np

from ftb_opt.matroids.graph_kernels import adjacency
from ftb_opt.support.arrays import Floats, Ints
from ftb_opt.support.kernels import (
    FloatView,
    Int,
    IntList,
    IntView,
    float_view,
    floats,
    index_view,
    int_view,
    ints,
    spend,
)


@cython.final
@cython.cclass
class Routes:
    """Each terminal sends `need` units to those before it, along shortest paths on which what is bought is free."""

    starts: IntView
    targets: IntView
    arcs: IntView
    cost: FloatView
    strength: IntView
    bought: IntView
    flow: IntView  # By arc.
    is_sink: IntView
    stamp: Int  # What the current search has reached carries its stamp.
    seen: IntView
    distance: FloatView
    before: IntView
    via: IntView
    heap: IntView  # Nodes by distance,
    place: IntView  # and where each stands in it.
    size: Int

    def __init__(self, node_count: Int, tails: Ints, heads: Ints, costs: Floats, strength: Ints) -> None:
        if not (costs >= 0).all():
            raise ValueError("shortest paths take no negative costs")
        starts, targets, arcs = adjacency(node_count, tails, heads)
        self.starts, self.targets, self.arcs = int_view(starts), int_view(targets), int_view(arcs)
        self.cost, self.strength = float_view(costs, len(tails)), int_view(strength, len(tails))
        self.bought, self.flow, self.is_sink = ints(len(tails)), ints(len(arcs)), ints(node_count)
        self.stamp, self.seen, self.distance = 0, ints(node_count), floats(node_count)
        self.before, self.via = ints(node_count), ints(node_count)
        self.heap, self.place = ints(node_count), ints(node_count)

    def selection(self) -> Ints:
        return np.flatnonzero(np.asarray(self.bought))

    def join(self, terminals: Ints, need: Int) -> None:
        """Buy routes among these nodes, as many as there are up to `need`."""
        nodes, trail = index_view(terminals, len(self.seen)), IntList()
        for at in range(len(nodes)):
            for _ in range(need if at else 0):
                node = self._nearest_sink(nodes[at])
                while node >= 0 and node != nodes[at]:
                    arc = self.via[node]
                    self.flow[arc] += 1
                    self.flow[arc ^ 1] -= 1
                    trail.append(arc)
                    node = self.before[node]
            while trail.size:
                arc = trail.pop()
                if self.flow[arc]:
                    self.bought[arc >> 1] = 1
                self.flow[arc] = self.flow[arc ^ 1] = 0
            self.is_sink[nodes[at]] = 1

    @cython.cfunc
    def _nearest_sink(self, source: Int) -> Int:
        self.stamp += 1
        self.seen[source], self.distance[source], self.size = self.stamp, 0.0, 1
        self.heap[0], self.place[source] = source, 0
        while self.size:
            node = self._pop()
            if self.is_sink[node]:
                return node
            spend(10 + self.starts[node + 1] - self.starts[node])
            for at in range(self.starts[node], self.starts[node + 1]):
                other, arc = self.targets[at], self.arcs[at]
                distance = self.distance[node] + (
                    0.0 if self.bought[arc >> 1] or self.flow[arc] else self.cost[arc >> 1]
                )
                is_new = self.seen[other] != self.stamp
                if self.flow[arc] < self.strength[arc >> 1] and (is_new or distance < self.distance[other]):
                    if is_new:
                        self.seen[other], self.place[other] = self.stamp, self.size
                        self.size += 1
                    self.distance[other], self.before[other], self.via[other] = distance, node, arc
                    self._rise(other, self.place[other])
        return -1

    @cython.cfunc
    def _rise(self, node: Int, at: Int) -> None:
        while at and self.distance[self.heap[(at - 1) >> 1]] > self.distance[node]:
            self.heap[at] = self.heap[(at - 1) >> 1]
            self.place[self.heap[at]] = at
            at = (at - 1) >> 1
        self.heap[at], self.place[node] = node, at

    @cython.cfunc
    def _pop(self) -> Int:
        """Let the gap at the top sink to a leaf, and the last node rise from there."""
        nearest, at = self.heap[0], 0
        self.size -= 1
        while 2 * at + 1 < self.size:
            child = 2 * at + 1
            if child + 1 < self.size and self.distance[self.heap[child + 1]] < self.distance[self.heap[child]]:
                child += 1
            self.heap[at] = self.heap[child]
            self.place[self.heap[at]] = at
            at = child
        if self.size:
            self._rise(self.heap[self.size], at)
        return nearest
