"""Wong's dual ascent: a bound for Steiner trees, and what each arc would add to it."""

import cython
import numpy as np

from ftb_opt.matroids.graph_loops import adjacency
from ftb_opt.support.arrays import Floats, Ints
from ftb_opt.support.compiled.base import FloatView, Int, IntView, float_view, floats, index_view, int_view, ints, spend
from ftb_opt.support.compiled.containers import Heap, IntList

_FAR = cython.declare(cython.double, 1e300)
_MOST_RECORDED = cython.declare(cython.longlong, 1_000_000)  # More would swamp an LP.
_LENIENCY = cython.declare(cython.double, 1.25)  # A cut is raised if it is nearly the smallest.


@cython.final
@cython.cclass
class Ascent:
    """A tree that points away from the first terminal enters every set with another terminal and without the first.

    So each such set can take an amount off all arcs into it. Any tree then costs the `bound`, which is the sum of the
    amounts, plus what is left on its arcs. Edge e gives the arcs 2e, from tail to head, and 2e + 1, and
    `costs` are by arc.
    """

    starts: IntView
    targets: IntView
    arcs: IntView
    terminals: IntView
    left: FloatView
    total: float
    is_active: IntView  # The root, and the terminals that none of these reaches for free.
    stamp: Int
    seen: IntView
    members: IntList  # Of the present set, which is all that reaches one terminal for free.
    cut: IntList  # The places of the arcs that are opposite to those into it.
    raised: IntList  # The arcs of the first cuts that were raised, each cut ended by -1.

    def __init__(self, node_count: Int, tails: Ints, heads: Ints, costs: Floats, terminals: Ints) -> None:
        if not ((costs >= 0).all() and len(terminals)):
            raise ValueError("dual ascent takes no negative costs, and needs a root")
        starts, targets, arcs = adjacency(node_count, tails, heads)
        self.starts, self.targets, self.arcs = int_view(starts), int_view(targets), int_view(arcs)
        self.terminals, self.left = index_view(terminals, node_count), float_view(costs.copy(), len(arcs))
        self.total, self.is_active, self.stamp, self.seen = 0.0, ints(node_count), 0, ints(node_count)
        self.members, self.cut, self.raised = IntList(), IntList(), IntList()

    def bound(self) -> float:
        """Raise the smallest cut, again and again."""
        waiting: Heap = Heap(len(self.seen))
        for at in range(len(self.terminals)):
            self.is_active[self.terminals[at]] = 1
            if at:
                waiting.push(self.terminals[at], 0.0)
        while waiting.size:
            terminal = waiting.pop()
            self.stamp += 1
            self.members.size = self.cut.size = 0
            self._grow(terminal)
            self._tidy_cut()
            while self.is_active[terminal] and self.cut.size:
                if waiting.size and self.cut.size > _LENIENCY * waiting.keys[waiting.items[0]]:
                    waiting.push(terminal, self.cut.size)
                    break
                self._raise()
        return self.total

    def cuts(self) -> list[Ints]:
        arcs = self.raised.array()
        return [cut[: len(cut) - 1] for cut in np.split(arcs, np.flatnonzero(arcs < 0) + 1) if len(cut)]

    def remainders(self) -> Floats:
        return np.asarray(self.left, np.float64)

    def detours(self) -> Floats:
        """By arc, the least that is left on a path through it from the root to another terminal."""
        before, after, through = self._distances(0), self._distances(1), floats(len(self.left))
        for node in range(len(self.seen)):
            for at in range(self.starts[node], self.starts[node + 1]):
                other, arc = self.targets[at], self.arcs[at]
                through[arc] = _FAR if other == self.terminals[0] else before[node] + self.left[arc] + after[other]
        return np.asarray(through, np.float64)

    @cython.cfunc
    def _raise(self) -> None:
        amount, count = _FAR, self.cut.size
        for entry in range(count):
            amount = min(amount, self.left[self.arcs[self.cut.items[entry]] ^ 1])
        self.total += amount
        if self.raised.size < _MOST_RECORDED:
            for entry in range(count):
                self.raised.append(self.arcs[self.cut.items[entry]] ^ 1)
            self.raised.append(-1)
        for entry in range(count):
            self.left[self.arcs[self.cut.items[entry]] ^ 1] -= amount
        for entry in range(count):
            at = self.cut.items[entry]
            if self.left[self.arcs[at] ^ 1] == 0 and self.seen[self.targets[at]] != self.stamp:
                self._grow(self.targets[at])
        self._tidy_cut()

    @cython.cfunc
    def _grow(self, node: Int) -> None:
        """Take in a node and all that reaches it for free. An active one among them ends the set's growth."""
        head = self.members.size
        self.members.append(node)
        self.seen[node] = self.stamp
        while head < self.members.size and self.is_active[self.members.items[0]]:
            node = self.members.items[head]
            if head and self.is_active[node]:
                self.is_active[self.members.items[0]] = 0
            head += 1
            spend(4 + self.starts[node + 1] - self.starts[node])
            for at in range(self.starts[node], self.starts[node + 1]):
                other = self.targets[at]
                if self.seen[other] != self.stamp:
                    if self.left[self.arcs[at] ^ 1] > 0:
                        self.cut.append(at)
                    else:
                        self.seen[other] = self.stamp
                        self.members.append(other)

    @cython.cfunc
    def _tidy_cut(self) -> None:
        kept = 0
        for entry in range(self.cut.size):
            if self.seen[self.targets[self.cut.items[entry]]] != self.stamp:
                self.cut.items[kept] = self.cut.items[entry]
                kept += 1
        spend(4 * self.cut.size)
        self.cut.size = kept

    @cython.cfunc
    def _distances(self, backwards: Int) -> FloatView:
        """From the root, or `backwards` to the nearest other terminal."""
        distance = floats(len(self.seen), _FAR)
        heap: Heap = Heap(len(self.seen))
        for at in range(backwards, len(self.terminals) if backwards else 1):
            distance[self.terminals[at]] = 0.0
            heap.push(self.terminals[at], 0.0)
        while heap.size:
            node = heap.pop()
            spend(10 + self.starts[node + 1] - self.starts[node])
            for at in range(self.starts[node], self.starts[node + 1]):
                other, further = self.targets[at], distance[node] + self.left[self.arcs[at] ^ backwards]
                if further < distance[other]:
                    distance[other] = further
                    heap.push(other, further)
        return distance
