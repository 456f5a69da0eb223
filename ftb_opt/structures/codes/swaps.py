"""A search for a code of a given length, which swaps one point at a time."""

import cython
import numpy as np

from ftb_opt.support.arrays import Ints, Mask
from ftb_opt.support.compiled.base import Int, IntView, index_view, int_view, ints, spend


@cython.final
@cython.cclass
class Swaps:
    """The penalty is the sum, over cocircuits, of weight times the square of what each is short.

    A cocircuit that stays short grows heavier, which pushes the search out of local minima.
    """

    table: IntView  # A row for each cocircuit, with 1 at its points.
    counts: IntView
    most: IntView
    short: IntView
    weight: IntView
    worth: IntView
    distance: Int

    def __init__(self, cocircuits: Mask, most: Ints, distance: Int) -> None:
        rows, size = len(cocircuits), len(most)
        self.table, self.most, self.distance = int_view(cocircuits.ravel(), rows * size), int_view(most), distance
        self.short, self.weight, self.counts, self.worth = ints(rows), ints(rows), ints(size), ints(size)

    def code_from(self, points: Ints, dice: Ints) -> Ints | None:
        """How often a code has each point, if swaps lead there from these `points`. Each takes one of the `dice`."""
        start, throws = index_view(points, len(self.counts)), index_view(dice, len(self.counts))
        if not len(start):
            raise ValueError("there is no point to swap")
        for row in range(len(self.short)):
            self.short[row], self.weight[row] = self.distance, 1
        self.counts = ints(len(self.most))
        for at in range(len(start)):
            self._change(start[at], 1)
        added: Int = -1
        for step in range(len(throws)):
            if not self._weigh():
                return np.array(self.counts, np.int64)
            dropped = self._best(-1, added, throws[step])
            self._change(dropped, -1)
            added = self._best(1, dropped, throws[step])
            self._change(added, 1)
        return None

    @cython.cfunc
    def _weigh(self) -> cython.bint:
        """Make each short cocircuit heavier. Says whether there is any."""
        has_short = False
        for row in range(len(self.short)):
            if self.short[row] > 0:
                self.weight[row] += 1
                has_short = True
        return has_short

    @cython.cfunc
    def _best(self, change: Int, shunned: Int, first: Int) -> Int:
        """The point whose change leaves the least penalty; the `shunned` only if no other can change."""
        size, worth, table = len(self.counts), self.worth, self.table
        for point in range(size):
            worth[point] = 0
        for row in range(len(self.short)):
            amount = self.weight[row] * (2 * self.short[row] - change)
            if amount > 0:
                for point in range(size):
                    worth[point] += amount * table[row * size + point]
        spend(len(table) // 4 + size)
        best: Int = -1
        for at in range(first, first + size):  # The dice say where to begin, which breaks ties.
            point = at if at < size else at - size
            room = self.most[point] - self.counts[point] if change > 0 else self.counts[point]
            if room > 0 and point != shunned and (best < 0 or change * worth[point] > change * worth[best]):
                best = point
        return best if best >= 0 else shunned

    @cython.cfunc
    def _change(self, point: Int, change: Int) -> None:
        self.counts[point] += change
        for row in range(len(self.short)):
            self.short[row] -= change * self.table[row * len(self.counts) + point]
        spend(len(self.short))
