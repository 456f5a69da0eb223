"""Cheap routes between terminals: built one terminal at a time, then torn up and built again piece by piece."""

import cython
import numpy as np

from ftb_opt.matroids.graph_loops import adjacency
from ftb_opt.support.arrays import Floats, Ints, join
from ftb_opt.support.compiled.base import FloatView, Int, IntView, float_view, floats, index_view, int_view, ints, spend
from ftb_opt.support.compiled.containers import Heap, IntList

_ENDLESS = cython.declare(cython.double, 1e300)
_ROUNDING = cython.declare(cython.double, 1e-12)
_MODULUS = cython.declare(cython.longlong, 2147483647)  # Of Park and Miller's random numbers.


@cython.final
@cython.cclass
class Routes:
    """Each node to be joined sends its `need` to those before it, by shortest paths. What is bought is free.

    A node must come after those that need more.
    """

    need: IntView
    starts: IntView
    targets: IntView
    arcs: IntView
    ends: IntView  # Arc a leaves ends[a], along edge a // 2.
    cost: FloatView
    strength: IntView
    bought: IntView
    degree: IntView
    is_terminal: IntView
    flow: IntView  # By arc.
    trail: IntList  # The arcs that have carried flow.
    toggled: IntList  # The edges that the present move has dropped and bought,
    saving: float  # and what it has saved so far.
    anchors: IntList
    graded: IntView  # Where needs differ, the terminals in an order in which they can be joined. -1 starts a group.
    mark: Int  # A node is a sink while it carries this.
    sink_of: IntView
    stamp: Int  # What the current search has reached carries its stamp.
    seen: IntView
    distance: FloatView
    via: IntView
    queue: IntView
    heap: Heap
    noise: float
    draw: Int

    def __init__(self, node_count: Int, tails: Ints, heads: Ints, costs: Floats, strength: Ints, need: Ints) -> None:
        if not (costs >= 0).all():
            raise ValueError("shortest paths take no negative costs")
        starts, targets, arcs = adjacency(node_count, tails, heads)
        self.starts, self.targets, self.arcs = int_view(starts), int_view(targets), int_view(arcs)
        self.need, self.graded = int_view(need, node_count), ints(0)
        self.ends = int_view(np.stack([tails, heads], axis=1).ravel())
        self.cost, self.strength = float_view(costs, len(tails)), int_view(strength, len(tails))
        self.bought, self.degree, self.is_terminal = ints(len(tails)), ints(node_count), ints(node_count)
        self.flow, self.trail, self.toggled, self.anchors = ints(len(arcs)), IntList(), IntList(), IntList()
        self.mark, self.sink_of, self.stamp, self.seen = 0, ints(node_count), 0, ints(node_count)
        self.distance, self.via, self.heap = floats(node_count), ints(node_count), Heap(node_count)
        self.queue = ints(node_count)
        self.saving, self.noise, self.draw = 0.0, 0.0, 1

    def selection(self) -> Ints:
        return np.flatnonzero(np.asarray(self.bought))

    def join(self, terminals: Ints) -> None:
        """Buy routes among these nodes, as many as there are up to their needs."""
        nodes = index_view(terminals, len(self.seen))
        self.mark, self.saving = self.mark + 1, _ENDLESS
        for at in range(len(nodes)):
            if at:
                self._connect(nodes[at])
            self.sink_of[nodes[at]] = self.mark

    def take(self, selection: Ints, groups: list[Ints]) -> None:
        """Start from a set that joins the terminals of each group."""
        terminals = join(groups)
        edges, nodes = index_view(selection, len(self.bought)), index_view(terminals, len(self.seen))
        for at in range(len(nodes)):
            self.is_terminal[nodes[at]] = 1
            if self.need[nodes[at]] != self.need[nodes[0]] and not len(self.graded):
                self.graded = int_view(join([part for group in groups for part in ([-1], group)]))
        for at in range(len(edges)):
            self._toggle(edges[at])

    def rebuild(self, places: Ints, others: Int, noise: float, seed: Int) -> None:
        """At each of these edges, drop its path and up to so many `others` nearby, and join the loose ends again.

        A cut that has become too light lost a dropped edge, and so separates two loose ends. Where needs differ, a
        loose end does not show what is needed across it, so all terminals are joined again. Routes see each cost
        changed by up to the share `noise`. A move that costs more is undone.
        """
        edges = index_view(places, len(self.bought))
        self.noise, self.draw = min(max(noise, 0.0), 1.0), 1 + seed % (_MODULUS - 1)
        for at in range(len(edges)):
            self.toggled.size, self.saving = 0, 0.0
            self._drop(edges[at])
            node = self.ends[2 * edges[at] + self._below(2)]
            for _ in range(1 + self._below(others) if others > 0 else 0):
                node = self._drop_near(node)
            dropped = self.saving
            is_whole = self._join_all() if len(self.graded) else self._join_loose_ends()
            if not is_whole or self.saving < -_ROUNDING * dropped:
                for undone in range(self.toggled.size - 1, -1, -1):
                    self._toggle(self.toggled.items[undone])

    @cython.cfunc
    def _below(self, limit: Int) -> Int:
        self.draw = self.draw * 48271 % _MODULUS
        return self.draw % limit

    @cython.cfunc
    def _toggle(self, edge: Int) -> None:
        self.bought[edge] ^= 1
        change = 2 * self.bought[edge] - 1
        self.degree[self.ends[2 * edge]] += change
        self.degree[self.ends[2 * edge + 1]] += change
        self.saving -= change * self.cost[edge]
        self.toggled.append(edge)

    @cython.cfunc
    def _drop(self, edge: Int) -> None:
        """Drop an edge if it is bought, and then the dead ends that this leaves."""
        if self.bought[edge]:
            self._toggle(edge)
            for arc in range(2 * edge, 2 * edge + 2):
                node = self.ends[arc]
                while self.degree[node] == 1 and not self.is_terminal[node]:
                    at = self._bought_at(node)
                    self._toggle(self.arcs[at] >> 1)
                    node = self.targets[at]

    @cython.cfunc
    def _bought_at(self, node: Int) -> Int:
        """The place of a random bought arc out of a node that has one."""
        width = self.starts[node + 1] - self.starts[node]
        offset = self._below(width)
        while not self.bought[self.arcs[self.starts[node] + offset] >> 1]:
            offset = (offset + 1) % width
        return self.starts[node] + offset

    @cython.cfunc
    def _drop_near(self, node: Int) -> Int:
        """Walk at random to a bought edge, and drop it. Gives the node where the walk ended."""
        for _ in range(20):
            if self.degree[node] and self._below(3):
                self._drop(self.arcs[self._bought_at(node)] >> 1)
                break
            node = self.targets[self.starts[node] + self._below(self.starts[node + 1] - self.starts[node])]
        return node

    @cython.cfunc
    def _join_loose_ends(self) -> cython.bint:
        self.anchors.size, self.mark = 0, self.mark + 1
        for at in range(2 * self.toggled.size):
            node = self.ends[2 * self.toggled.items[at >> 1] + (at & 1)]
            if (self.degree[node] or self.is_terminal[node]) and self.sink_of[node] != self.mark:
                self.sink_of[node] = self.mark
                self.anchors.append(node)
        self.mark += 1
        is_first = True
        while self.anchors.size:
            at = self._below(self.anchors.size)
            node, self.anchors.items[at] = self.anchors.items[at], self.anchors.items[self.anchors.size - 1]
            self.anchors.size -= 1
            if not (is_first or self._connect(node)):
                return False
            self.sink_of[node], is_first = self.mark, False
        return True

    @cython.cfunc
    def _join_all(self) -> cython.bint:
        """Terminals of equal need come in a random order."""
        graded, first = self.graded, 0
        for at in range(len(graded)):
            if graded[at] < 0 or graded[at - 1] < 0 or self.need[graded[at]] != self.need[graded[at - 1]]:
                first = at
            other = first + self._below(at - first + 1)
            graded[at], graded[other] = graded[other], graded[at]
        for at in range(len(graded)):
            if graded[at] < 0:
                self.mark += 1
            elif graded[at - 1] < 0 or self._connect(graded[at]):
                self.sink_of[graded[at]] = self.mark
            else:
                return False
        return True

    @cython.cfunc
    def _connect(self, source: Int) -> cython.bint:
        """Buy the routes of one node. Says whether all were found within the saving."""
        sent = 0
        while sent < self.need[source]:
            node = self._free_sink(source)
            if node < 0:
                node = self._nearest_sink(source)
            if node < 0:
                break
            sent += 1
            while node != source:
                arc = self.via[node]
                self.flow[arc] += 1
                self.flow[arc ^ 1] -= 1
                self.trail.append(arc)
                node = self.ends[arc]
        while self.trail.size:
            arc = self.trail.pop()
            if self.flow[arc] and not self.bought[arc >> 1]:
                self._toggle(arc >> 1)
            self.flow[arc] = self.flow[arc ^ 1] = 0
        return sent == self.need[source]

    @cython.cfunc
    def _free_sink(self, source: Int) -> Int:
        """One that bought edges lead to, or -1. Such a path is often long, and far quicker to find without a heap."""
        self.stamp += 1
        seen, queue, arcs, bought, stamp = self.seen, self.queue, self.arcs, self.bought, self.stamp
        seen[source], queue[0], head, tail = stamp, source, 0, 1
        while head < tail:
            node = queue[head]
            head += 1
            for at in range(self.starts[node], self.starts[node + 1]):
                arc = arcs[at]
                if bought[arc >> 1] and seen[self.targets[at]] != stamp and self.flow[arc] < self.strength[arc >> 1]:
                    other = self.targets[at]
                    seen[other], self.via[other], queue[tail] = stamp, arc, other
                    tail += 1
                    if self.sink_of[other] == self.mark:
                        spend(5 * tail)
                        return other
        spend(5 * tail)
        return -1

    @cython.cfunc
    def _nearest_sink(self, source: Int) -> Int:
        self.stamp += 1
        self.seen[source], self.distance[source] = self.stamp, 0.0
        self.heap.clear()
        self.heap.push(source, 0.0)
        reach = max(self.saving, 0.0) * (1 + self.noise + _ROUNDING)
        while self.heap.size:
            node = self.heap.pop()
            if self.sink_of[node] == self.mark:
                return node
            spend(10 + self.starts[node + 1] - self.starts[node])
            for at in range(self.starts[node], self.starts[node + 1]):
                other, arc, distance = self.targets[at], self.arcs[at], self.distance[node]
                if not (self.bought[arc >> 1] or self.flow[arc]):
                    scatter = ((arc >> 1) + 1) * self.draw >> 11 & 1023
                    distance += self.cost[arc >> 1] * (1 + self.noise * (scatter / 512 - 1))
                is_nearer = self.seen[other] != self.stamp or distance < self.distance[other]
                if is_nearer and distance <= reach and self.flow[arc] < self.strength[arc >> 1]:
                    self.seen[other], self.distance[other], self.via[other] = self.stamp, distance, arc
                    if self.sink_of[other] == self.mark:
                        if distance == self.distance[node]:
                            return other
                        reach = distance
                    self.heap.push(other, distance)
        return -1
