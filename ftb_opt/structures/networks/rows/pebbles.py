"""Partitions whose parts lack links, found by a fractional pebble game.

Each part needs `need`. A `plain` link gives its value to the parts at both ends, and a `shared` one gives its value
once, to either. All nodes outside the parts form the rest, which needs nothing.
"""

import cython
import numpy as np

from ftb_opt.matroids.graph_loops import adjacency
from ftb_opt.support.arrays import Floats, Ints
from ftb_opt.support.compiled.base import FloatView, Int, IntView, float_view, floats, index_view, int_view, ints, spend
from ftb_opt.support.compiled.containers import UnionFind

_NOTHING = cython.declare(cython.double, 1e-9)
_LEAST_LACK = cython.declare(cython.double, 0.01)


@cython.final
@cython.cclass
class Pebbles:
    """Nodes join one by one, each as a part with `need` pebbles. A link between parts is covered by pebbles of its
    ends, and parts that cannot cover theirs merge. That gives the best partition of the nodes so far (Barahona), and
    what it lacks is its free pebbles less the links to the rest.
    """

    need: float
    starts: IntView
    targets: IntView
    arcs: IntView
    ends: IntView  # Arc a leaves ends[a].
    plain: FloatView
    shared: FloatView
    degree: FloatView
    stamp: Int  # The present game marks its frontier with this, and its members with one more.
    state: IntView
    members: IntView
    size: Int
    frontier: IntView
    width: Int
    link: FloatView  # What a node of the frontier has towards the members, and the plain share of that.
    plain_link: FloatView
    parts: UnionFind
    free: FloatView
    all_free: float
    cover: FloatView  # By arc: the pebbles on it from the part that it leaves.
    first: IntView  # Each part's list of arcs that have had pebbles.
    following: IntView
    is_listed: IntView
    search: Int
    seen: IntView
    via: IntView
    queue: IntView
    reached: Int
    surplus: FloatView

    def __init__(self, node_count: Int, tails: Ints, heads: Ints, plain: Floats, shared: Floats, need: float) -> None:
        starts, targets, arcs = adjacency(node_count, tails, heads)
        self.need, self.starts, self.targets, self.arcs = need, int_view(starts), int_view(targets), int_view(arcs)
        ends = np.stack([tails, heads], axis=1).ravel()
        self.ends = int_view(ends)
        self.plain, self.shared = float_view(plain, len(tails)), float_view(shared, len(tails))
        self.degree = float_view(np.bincount(ends, np.repeat(plain + shared, 2), node_count))
        self.stamp, self.state, self.members, self.frontier = 0, ints(node_count), ints(node_count), ints(node_count)
        self.link, self.plain_link = floats(node_count), floats(node_count)
        self.parts = UnionFind(np.arange(node_count))
        self.free, self.cover, self.surplus = floats(node_count), floats(len(arcs)), floats(node_count)
        self.first, self.following, self.is_listed = ints(node_count), ints(len(arcs)), ints(len(arcs))
        self.search, self.seen, self.via, self.queue = 0, ints(node_count), ints(node_count), ints(node_count)

    def short_partitions(self, seeds: Ints, largest: Int, leeway: float) -> list[Ints]:
        """For each seed, the partition that lacks most as up to `largest` nodes join, if it lacks anything.

        It gives each node's part, and -1 for the rest. With a `leeway` above zero, ties merge parts.
        """
        origins, found = index_view(seeds, len(self.state)), []
        for at in range(len(origins)):
            length = self._play(origins[at], min(largest, len(self.state)), leeway)
            if length:
                self._play(origins[at], length, leeway)
                found.append(self._parts(leeway))
        return found

    @cython.cfunc
    def _play(self, seed: Int, largest: Int, leeway: float) -> Int:
        """Gives the number of members at which the partition lacked most, or 0."""
        self.stamp += 2
        self.size, self.width, self.all_free = 0, 0, 0.0
        border, most, best, spare = 0.0, _LEAST_LACK, 0, seed
        while self.size < largest:
            if not self.width:
                while self.state[spare] >= self.stamp:
                    spare = (spare + 1) % len(self.state)
                self._meet(spare)
            node = self._next_member()
            border += self.degree[node] - 2 * self.link[node]
            self._join(node, leeway)
            # Once all nodes are in, one part has to be the rest.
            lack = self.all_free - (border if self.size < len(self.state) else self.need)
            if lack > most + 1e-6:
                most, best = lack, self.size
        return best

    @cython.cfunc
    def _meet(self, node: Int) -> None:
        self.state[node], self.link[node], self.plain_link[node] = self.stamp, 0.0, 0.0
        self.frontier[self.width] = node
        self.width += 1

    @cython.cfunc
    def _next_member(self) -> Int:
        """The node of the frontier that seems to add least, and of those the most closely tied."""
        pick, least = 0, 1e18
        for at in range(self.width):
            node = self.frontier[at]
            pebbles = max(self.need - self.link[node] - self.plain_link[node], 0.0)
            change = self.degree[node] - 2.001 * self.link[node] - pebbles
            if change < least - _NOTHING:
                pick, least = at, change
        spend(10 + self.width)
        node = self.frontier[pick]
        self.width -= 1
        self.frontier[pick] = self.frontier[self.width]
        return node

    @cython.cfunc
    def _join(self, node: Int, leeway: float) -> None:
        self.state[node], self.members[self.size] = self.stamp + 1, node
        self.size += 1
        self.parts.parents[node], self.free[node], self.first[node] = node, self.need, -1
        self.all_free += self.need
        for at in range(self.starts[node], self.starts[node + 1]):
            other, arc = self.targets[at], self.arcs[at]
            edge = arc >> 1
            if self.state[other] == self.stamp + 1:
                self.cover[arc] = self.cover[arc ^ 1] = 0
                self.is_listed[arc] = self.is_listed[arc ^ 1] = 0
                self._cover(arc ^ 1, (2 * self.plain[edge] + self.shared[edge]) * (1 + leeway), node)
            else:
                if self.state[other] != self.stamp:
                    self._meet(other)
                self.link[other] += self.plain[edge] + self.shared[edge]
                self.plain_link[other] += self.plain[edge]

    @cython.cfunc
    def _cover(self, arc: Int, missing: float, newest: Int) -> None:
        """Put pebbles on an arc into the newest part, which keeps its own. Parts that have too few merge into it."""
        start = self.parts.root(self.ends[arc])
        while start != newest and missing > _NOTHING:
            giver = self._giver(start, newest)
            if giver < 0:
                for at in range(self.reached):
                    self.parts.parents[self.queue[at]] = newest
                return
            amount, part = min(missing, self.free[giver]), giver
            while part != start:
                amount, part = min(amount, self.cover[self.via[part]]), self.parts.root(self.ends[self.via[part]])
            self.free[giver] -= amount
            self.all_free -= amount
            missing -= amount
            while giver != start:
                self.cover[self.via[giver]] -= amount
                self._put(self.via[giver] ^ 1, giver, amount)
                giver = self.parts.root(self.ends[self.via[giver]])
            self._put(arc, start, amount)

    @cython.cfunc
    def _put(self, arc: Int, part: Int, amount: float) -> None:
        self.cover[arc] += amount
        if not self.is_listed[arc]:
            self.is_listed[arc], self.following[arc], self.first[part] = 1, self.first[part], arc

    @cython.cfunc
    def _giver(self, start: Int, newest: Int) -> Int:
        """The nearest part with free pebbles, or -1. Then the first `reached` of `queue` have none."""
        self.search += 1
        self.queue[0], self.seen[start], self.seen[newest], self.reached = start, self.search, self.search, 1
        head = 0
        while head < self.reached:
            part = self.queue[head]
            head += 1
            spend(8)
            if self.free[part] > _NOTHING:
                return part
            arc = self.first[part]
            while arc >= 0:
                other = self.parts.root(self.ends[arc ^ 1])
                if self.cover[arc] > _NOTHING and self.seen[other] != self.search:
                    self.seen[other], self.via[other], self.queue[self.reached] = self.search, arc, other
                    self.reached += 1
                arc = self.following[arc]
        return -1

    @cython.cfunc
    def _parts(self, leeway: float) -> Ints:
        """The members' parts. One that gets all that it needs from links which would go with it joins the rest."""
        parts = ints(len(self.state), -1)
        for at in range(self.size):
            parts[self.members[at]] = self.parts.root(self.members[at])
        is_whole, changed = self.size == len(self.state), True
        while changed:
            for at in range(self.size):
                self.surplus[self.members[at]] = -self.need
            richest = -1
            for at in range(self.size):
                node = self.members[at]
                for step in range(self.starts[node], self.starts[node + 1] if parts[node] >= 0 else 0):
                    other, edge = parts[self.targets[step]], self.arcs[step] >> 1
                    if other != parts[node]:
                        self.surplus[parts[node]] += self.plain[edge] + (self.shared[edge] if other < 0 else 0.0)
            for at in range(self.size if is_whole else 0):
                part = parts[self.members[at]]
                if richest < 0 or self.surplus[part] > self.surplus[richest]:
                    richest = part
            changed = False
            for at in range(self.size):
                part = parts[self.members[at]]
                if part >= 0 and (part == richest or self.surplus[part] > -leeway):
                    parts[self.members[at]], changed = -1, True
            is_whole = False
            spend(10 * self.size)
        return np.asarray(parts, np.int64)
