# cython: annotation_typing=False
"""The data structures that hot loops share. containers.pxd has their C types."""

import numpy as np

from ftb_opt.support.arrays import Ints
from ftb_opt.support.compiled.base import Int, floats, index_view, ints


class IntList:
    """A list that grows: the first `size` of its `items`."""

    def __init__(self) -> None:
        self.items = ints(64)
        self.size = 0

    def append(self, value: Int) -> None:
        if self.size == len(self.items):
            self._grow()
        self.items[self.size] = value
        self.size += 1

    def pop(self) -> Int:
        self.size -= 1
        return self.items[self.size]

    def _grow(self) -> None:
        longer = ints(4 * self.size)
        longer[: self.size] = self.items
        self.items = longer

    def array(self) -> Ints:
        return np.array(self.items[: self.size], np.int64)


class UnionFind:
    """Disjoint sets of numbers, as trees of `parents`. To unite two, make one's root the parent of the other's."""

    def __init__(self, parents: Ints) -> None:
        self.parents = index_view(parents.copy(), len(parents))

    def root(self, member: Int) -> Int:
        """Each step halves the path, for the next search."""
        while self.parents[member] != member:
            self.parents[member] = self.parents[self.parents[member]]
            member = self.parents[member]
        return member


class Heap:
    """Some of the numbers below `limit`, the lowest key first. The first `size` of its `items` are in it."""

    def __init__(self, limit: Int) -> None:
        self.items, self.place, self.keys = ints(limit), ints(limit, -1), floats(limit)
        self.size = 0

    def push(self, item: Int, key: float) -> None:
        """Add an item, or lower its key."""
        if self.place[item] < 0:
            self.place[item] = self.size
            self.size += 1
        self.keys[item] = key
        self._rise(item, self.place[item])

    def pop(self) -> Int:
        """Let the gap at the top sink to a leaf, and the last item rise from there."""
        first, at = self.items[0], 0
        self.size -= 1
        while 2 * at + 1 < self.size:
            child = 2 * at + 1
            if child + 1 < self.size and self.keys[self.items[child + 1]] < self.keys[self.items[child]]:
                child += 1
            self.items[at] = self.items[child]
            self.place[self.items[at]] = at
            at = child
        if self.size:
            self._rise(self.items[self.size], at)
        self.place[first] = -1
        return first

    def clear(self) -> None:
        while self.size:
            self.size -= 1
            self.place[self.items[self.size]] = -1

    def _rise(self, item: Int, at: Int) -> None:
        while at and self.keys[self.items[(at - 1) >> 1]] > self.keys[item]:
            self.items[at] = self.items[(at - 1) >> 1]
            self.place[self.items[at]] = at
            at = (at - 1) >> 1
        self.items[at], self.place[item] = item, at
