"""Shortest routes in a network."""

import cython
import numpy as np

from ftb_opt.matroids.graph_loops import adjacency
from ftb_opt.support.arrays import Floats, Ints
from ftb_opt.support.compiled.base import FloatView, Int, IntView, float_view, floats, index_view, int_view, ints, spend
from ftb_opt.support.compiled.containers import Heap, IntList


@cython.final
@cython.cclass
class Distances:
    """Dijkstra's search, which ends as soon as it has reached what it is to find."""

    starts: IntView
    targets: IntView
    arcs: IntView
    ends: IntView  # Arc a leaves ends[a], along link a // 2.
    length: FloatView
    stamp: Int  # What the current search has reached, or is to find, carries its stamp.
    seen: IntView
    wanted: IntView
    distance: FloatView
    via: IntView
    heap: Heap

    def __init__(self, node_count: Int, tails: Ints, heads: Ints, lengths: Floats) -> None:
        if not (lengths >= 0).all():
            raise ValueError("shortest paths take no negative lengths")
        starts, targets, arcs = adjacency(node_count, tails, heads)
        self.starts, self.targets, self.arcs = int_view(starts), int_view(targets), int_view(arcs)
        self.ends, self.length = int_view(np.stack([tails, heads], axis=1).ravel()), float_view(lengths, len(tails))
        self.stamp, self.seen, self.wanted = 0, ints(node_count), ints(node_count)
        self.distance, self.via, self.heap = floats(node_count), ints(node_count), Heap(node_count)

    def routes(self, origins: Ints, destinations: Ints, avoided: Int = -1) -> list[Ints | None]:
        """For each destination, the links from the nearest origin to it, without the `avoided` one; or None."""
        first, last = index_view(origins, len(self.seen)), index_view(destinations, len(self.seen))
        self._begin()
        missing = 0
        for at in range(len(first)):
            self._reach(first[at], 0.0, -1)
        for at in range(len(last)):
            missing += self.wanted[last[at]] != self.stamp
            self.wanted[last[at]] = self.stamp
        self._search(missing, avoided)
        return [self._route(node) for node in destinations.tolist()]

    def around(self, links: Ints) -> Floats:
        """For each of these links, the length of the shortest other route between its ends, or -1."""
        asked, found = index_view(links, len(self.length)), floats(len(links))
        for at in range(len(asked)):
            goal = self.ends[2 * asked[at] + 1]
            self._begin()
            self._reach(self.ends[2 * asked[at]], 0.0, -1)
            self.wanted[goal] = self.stamp
            self._search(1, asked[at])
            found[at] = self.distance[goal] if self.seen[goal] == self.stamp else -1.0
        return np.asarray(found, np.float64)

    @cython.cfunc
    def _begin(self) -> None:
        self.stamp += 1
        self.heap.clear()

    @cython.cfunc
    def _reach(self, node: Int, distance: float, arc: Int) -> None:
        if self.seen[node] != self.stamp or distance < self.distance[node]:
            self.seen[node], self.distance[node], self.via[node] = self.stamp, distance, arc
            self.heap.push(node, distance)

    @cython.cfunc
    def _search(self, missing: Int, avoided: Int) -> None:
        while self.heap.size and missing:
            node = self.heap.pop()
            missing -= self.wanted[node] == self.stamp
            spend(10 + self.starts[node + 1] - self.starts[node])
            for at in range(self.starts[node], self.starts[node + 1]):
                if self.arcs[at] >> 1 != avoided:
                    self._reach(self.targets[at], self.distance[node] + self.length[self.arcs[at] >> 1], self.arcs[at])

    def _route(self, node: Int) -> Ints | None:
        if self.seen[node] != self.stamp:
            return None
        links = IntList()
        while self.via[node] >= 0:
            links.append(self.via[node] >> 1)
            node = self.ends[self.via[node]]
        return links.array()[::-1]
