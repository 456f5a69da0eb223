"""Wong's dual ascent: a bound for Steiner trees, and what each arc would add to it."""

import cython
import numpy as np

from ftb_opt.support.arrays import Floats, Ints
from ftb_opt.support.compiled.base import FloatView, Int, IntView, float_view, floats, index_view, ints, spend
from ftb_opt.support.compiled.containers import Heap, IntList

_FAR = cython.declare(cython.double, float("inf"))
_MOST_RECORDED = cython.declare(cython.longlong, 1_000_000)  # More would swamp an LP.
_LENIENCY = cython.declare(cython.double, 1.25)  # A cut is raised if it is nearly the smallest.


@cython.final
@cython.cclass
class _Stars:
    """The arcs by one of their ends. Those of a node have the places from its start to that of the next."""

    starts: IntView
    arcs: IntView
    far_ends: IntView

    def __init__(self, node_count: Int, near_ends: Ints, far_ends: Ints) -> None:
        near, far = index_view(near_ends, node_count), index_view(far_ends, node_count, len(near_ends))
        starts, arcs, others = ints(node_count + 2), ints(len(near)), ints(len(near))
        for arc in range(len(near)):
            starts[near[arc] + 2] += 1
        for node in range(node_count):
            starts[node + 2] += starts[node + 1]
        for arc in range(len(near)):
            at = starts[near[arc] + 1]
            arcs[at], others[at] = arc, far[arc]
            starts[near[arc] + 1] += 1
        self.starts, self.arcs, self.far_ends = starts, arcs, others


@cython.final
@cython.cclass
class Ascent:
    """A tree that points away from the first terminal enters every set with another terminal and without the first.

    So each such set can take an amount off all arcs into it. Any tree then costs the `bound`, which is the sum of the
    amounts, plus what is left on its arcs.
    """

    entering: _Stars
    leaving: _Stars
    terminals: IntView
    left: FloatView  # By place among the entering arcs.
    is_active: IntView  # The root, and the terminals that none of these reaches for free.
    stamp: Int
    seen: IntView
    members: IntView  # Of the present set, which is all that reaches one terminal for free.
    member_count: Int
    cut: IntView  # The places of the arcs into it,
    cut_size: Int
    least: float  # and the least that is left on one of them.
    raised: IntList  # The arcs of the first cuts that were raised, each cut ended by -1,
    most_recorded: Int  # until there are so many.

    def __init__(self, node_count: Int, tails: Ints, heads: Ints, costs: Floats, terminals: Ints) -> None:
        if not ((costs >= 0).all() and len(terminals)):
            raise ValueError("dual ascent takes no negative costs, and needs a root")
        self.entering, self.leaving = _Stars(node_count, heads, tails), _Stars(node_count, tails, heads)
        self.terminals = index_view(terminals, node_count)
        cost = float_view(costs, len(tails))
        self.left, self.cut = floats(len(cost)), ints(len(cost))
        for at in range(len(cost)):
            self.left[at] = cost[self.entering.arcs[at]]
        self.is_active, self.seen, self.members = ints(node_count), ints(node_count), ints(node_count)
        self.stamp = self.member_count = self.cut_size = 0
        self.least = _FAR
        self.raised, self.most_recorded = IntList(), 0

    def bound(self) -> float:
        """Raise the smallest cut, again and again. The bound is infinite if there is no tree."""
        waiting: Heap = Heap(len(self.seen))
        total = 0.0
        for at in range(len(self.terminals)):
            self.is_active[self.terminals[at]] = 1
            if at:
                waiting.push(self.terminals[at], 0.0)
        while waiting.size:
            terminal = waiting.pop()
            self.stamp += 1
            self.member_count = self.cut_size = 0
            self._grow(terminal)
            while self.is_active[terminal]:
                self._tidy_cut()
                if self.least == _FAR:
                    return _FAR
                if waiting.size and self.cut_size > _LENIENCY * waiting.keys[waiting.items[0]]:
                    waiting.push(terminal, self.cut_size)
                    break
                total += self.least
                self._raise()
        return total

    def cuts(self) -> list[Ints]:
        """In place of `bound`, the arcs into each of the first sets that it raises."""
        self.most_recorded = _MOST_RECORDED
        self.bound()
        arcs = self.raised.array()
        return [cut[: len(cut) - 1] for cut in np.split(arcs, np.flatnonzero(arcs < 0) + 1) if len(cut)]

    def remainders(self) -> Floats:
        return np.asarray(self._by_arc(), np.float64)

    def detours(self) -> Floats:
        """By arc, the least that is left on a path through it from the root to another terminal."""
        through = self._by_arc()
        before = self._distances(self.leaving, through, 0, 1)
        after = self._distances(self.entering, through, 1, len(self.terminals))
        after[self.terminals[0]] = _FAR
        for node in range(len(self.seen)):
            for at in range(self.entering.starts[node], self.entering.starts[node + 1]):
                through[self.entering.arcs[at]] += before[self.entering.far_ends[at]] + after[node]
        return np.asarray(through, np.float64)

    @cython.cfunc
    def _by_arc(self) -> FloatView:
        left = floats(len(self.left))
        for at in range(len(left)):
            left[self.entering.arcs[at]] = self.left[at]
        return left

    @cython.cfunc
    def _raise(self) -> None:
        cut, left, tails, amount = self.cut, self.left, self.entering.far_ends, self.least
        if self.raised.size < self.most_recorded:
            for entry in range(self.cut_size):
                self.raised.append(self.entering.arcs[cut[entry]])
            self.raised.append(-1)
        for entry in range(self.cut_size):  # The arcs that growing adds come after these, and keep what they have.
            at = cut[entry]
            left[at] -= amount
            if left[at] == 0 and self.seen[tails[at]] != self.stamp:
                self._grow(tails[at])

    @cython.cfunc
    def _grow(self, node: Int) -> None:
        """Take in a node and all that reaches it for free. An active one among them ends the set's growth."""
        starts, tails = self.entering.starts, self.entering.far_ends
        head = self.member_count
        self._admit(node)
        while head < self.member_count and self.is_active[self.members[0]]:
            node = self.members[head]
            if head and self.is_active[node]:
                self.is_active[self.members[0]] = 0
            head += 1
            spend(4 + starts[node + 1] - starts[node])
            for at in range(starts[node], starts[node + 1]):
                if self.seen[tails[at]] != self.stamp:
                    if self.left[at] > 0:
                        self.cut[self.cut_size] = at
                        self.cut_size += 1
                    else:
                        self._admit(tails[at])

    @cython.cfunc
    @cython.inline
    def _admit(self, node: Int) -> None:
        self.seen[node] = self.stamp
        self.members[self.member_count] = node
        self.member_count += 1

    @cython.cfunc
    def _tidy_cut(self) -> None:
        cut, left, tails, seen, stamp = self.cut, self.left, self.entering.far_ends, self.seen, self.stamp
        kept, least = 0, _FAR
        for entry in range(self.cut_size):
            at = cut[entry]
            if seen[tails[at]] != stamp:
                cut[kept] = at
                kept += 1
                least = min(least, left[at])
        spend(4 * self.cut_size)
        self.cut_size, self.least = kept, least

    @cython.cfunc
    def _distances(self, stars: _Stars, lengths: FloatView, first: Int, last: Int) -> FloatView:
        """Along the stars, from the nearest of the terminals in this range."""
        distance = floats(len(self.seen), _FAR)
        heap: Heap = Heap(len(self.seen))
        for at in range(first, last):
            distance[self.terminals[at]] = 0.0
            heap.push(self.terminals[at], 0.0)
        while heap.size:
            node = heap.pop()
            spend(10 + stars.starts[node + 1] - stars.starts[node])
            for at in range(stars.starts[node], stars.starts[node + 1]):
                other, further = stars.far_ends[at], distance[node] + lengths[stars.arcs[at]]
                if further < distance[other]:
                    distance[other] = further
                    heap.push(other, further)
        return distance
