"""The part of an exact sparse elimination in which no number grows. It leaves little of a grid's measurements."""

import cython
import numpy as np

from ftb_opt.support.arrays import Ints
from ftb_opt.support.compiled.base import Int, IntView, index_view, int_view, ints, spend
from ftb_opt.support.compiled.containers import IntList, UnionFind


def merged(
    vectors: tuple[Ints, Ints, Ints], width: Int, positions: Ints, watched: Ints
) -> tuple[int, list[dict[int, int]]]:
    """A number and some vectors, whose rank it brings up to that of the `vectors` at `positions`. After those comes one
    for each that is `watched`, which they span just if the vectors at `positions` span that.

    Vectors are given as starts, columns and entries. The sizes of a vector's entries must add up to less than 2^63.
    """
    merger = _Merger(vectors, width)
    live = index_view(positions.copy(), len(merger.start) - 1)
    others = index_view(watched, len(merger.start) - 1)
    count: Int = len(live)
    before: Int = -1
    rank: Int = 0
    users, is_counted = ints(width), False  # In how many vectors each coordinate was nonzero in the last pass.
    while count != before:
        before, count, has_merged, counted = count, 0, False, ints(width)
        for at in range(before):
            merger.rewrite(live[at])
            if merger.merge():
                rank, has_merged = rank + 1, True
            elif is_counted and not has_merged and merger.is_alone(users):
                rank += 1
            elif merger.support.size:
                live[count] = live[at]
                count += 1
                merger.count_in(counted)
        for at in range(len(others)):
            merger.rewrite(others[at])
            merger.count_in(counted)
        if not (is_counted or has_merged):
            before = -1  # The counts are true only now.
        users, is_counted = counted, not has_merged
    left = [merger.rewritten(live[at]) for at in range(count)]
    return rank, left + [merger.rewritten(vector) for vector in watched.tolist()]


@cython.final
@cython.cclass
class _Merger:
    """Modulo a vector with one entry, a coordinate is 0. Modulo one with two of equal size, a coordinate is plus or
    minus another. So the others' entries only move and add up. And a vector that is alone in a coordinate is
    independent of the rest.
    """

    start: IntView
    column: IntView
    entry: IntView
    zero: Int  # One more coordinate, with which those that are 0 are merged.
    equals: UnionFind  # In which 2c stands for the coordinate c, and 2c + 1 for its negative.
    total: IntView  # The vector that was rewritten last, which is nonzero in `support`.
    support: IntList
    is_listed: IntView

    def __init__(self, vectors: tuple[Ints, Ints, Ints], width: Int) -> None:
        starts, columns, entries = vectors
        self.start, self.column = index_view(starts, len(columns) + 1), index_view(columns, width)
        self.entry, self.zero = int_view(entries, len(columns)), width
        self.equals = UnionFind(np.arange(2 * width + 2))
        self.total, self.support, self.is_listed = ints(width + 1), IntList(), ints(width + 1)

    @cython.cfunc
    def rewrite(self, vector: Int) -> None:
        while self.support.size:
            column = self.support.pop()
            self.total[column] = self.is_listed[column] = 0
        spend(self.start[vector + 1] - self.start[vector] + 1)
        for at in range(self.start[vector], self.start[vector + 1]):
            root = self.equals.root(2 * self.column[at])
            self.total[root >> 1] += -self.entry[at] if root & 1 else self.entry[at]
        self.total[self.zero] = 0
        for at in range(self.start[vector], self.start[vector + 1]):
            column = self.equals.root(2 * self.column[at]) >> 1
            if self.total[column] and not self.is_listed[column]:
                self.support.append(column)
                self.is_listed[column] = 1

    @cython.cfunc
    def rewritten(self, vector: Int) -> dict[int, int]:
        self.rewrite(vector)
        columns = self.support.items
        return {columns[at]: self.total[columns[at]] for at in range(self.support.size)}

    @cython.cfunc
    def merge(self) -> cython.bint:
        """Eliminate with the rewritten vector, if it is so simple."""
        first, second = self.support.items[0], self.support.items[1]
        if self.support.size == 1:
            self.equals.parents[2 * first] = self.equals.parents[2 * first + 1] = 2 * self.zero
            return True
        if self.support.size != 2:
            return False
        one, other = self.total[first], self.total[second]
        if abs(one) != abs(other):
            return False
        equal_to = 2 * second + 1 if one == other else 2 * second
        self.equals.parents[2 * first], self.equals.parents[2 * first + 1] = equal_to, equal_to ^ 1
        return True

    @cython.cfunc
    def count_in(self, users: IntView) -> None:
        for at in range(self.support.size):
            users[self.support.items[at]] += 1

    @cython.cfunc
    def is_alone(self, users: IntView) -> cython.bint:
        least: Int = 2
        for at in range(self.support.size):
            least = min(least, users[self.support.items[at]])
        return least == 1
