"""The optimum of a covering problem whose rows tie its columns together nearly as in a tree.

Two columns are neighbours if they share a row. Take a column with few neighbours, and note its best value for each
choice of theirs. What that costs is a table over the neighbours, which takes the column's place and makes them
neighbours of each other. Once all columns are gone, the notes give their values in reverse order.
"""

import cython
import numpy as np

from ftb_opt.support.arrays import Floats, Ints
from ftb_opt.support.compiled.base import FloatView, Int, IntView, float_view, floats, index_view, int_view, ints, spend
from ftb_opt.support.compiled.containers import Heap, IntList
from ftb_opt.support.sets import Sets

_NEVER = cython.declare(cython.double, 1e200)  # The cost of a choice that breaks a row.
_WIDEST = cython.declare(cython.longlong, 20)


@cython.final
@cython.cclass
class Elimination:
    """Each of the `rows` lists its columns, whose `coefficients` must add up to its side.

    A *tie* is a row or a table. Ties are numbered with the rows first, and then a table for each column that is gone.
    """

    cost: FloatView
    side: IntView
    factors: IntView
    tie_starts: IntList  # The columns of each tie,
    tie_columns: IntList
    first_entry: IntView  # and by column, a chain through its entries in those.
    next_entry: IntList
    entry_tie: IntList
    taker: IntView  # By tie: the column with which it went, or -1.
    order: IntList  # The columns that are gone.
    neighbours: IntList
    stamp: Int
    mark: IntView
    bit: IntView  # By column, its place among those of the table at hand.
    table_starts: IntView  # By place in the order.
    tables: FloatView
    notes: IntView
    total: FloatView
    sums: IntView
    steps: IntView

    def __init__(self, costs: Floats, rows: Sets, coefficients: Ints, sides: Ints) -> None:
        self.cost, self.side = float_view(costs), int_view(sides, len(rows))
        columns, starts = index_view(rows.members, len(costs)), int_view(rows.starts, len(rows) + 1)
        self.factors = int_view(coefficients, len(columns))
        self.tie_starts, self.tie_columns, self.next_entry, self.entry_tie = IntList(), IntList(), IntList(), IntList()
        self.first_entry, self.taker = ints(len(costs), -1), ints(len(rows) + len(costs), -1)
        self.order, self.neighbours = IntList(), IntList()
        self.stamp, self.mark, self.bit = 0, ints(len(costs)), ints(len(costs))
        self.tie_starts.append(0)
        for row in range(len(rows)):
            for at in range(starts[row], starts[row + 1]):
                self._add_entry(columns[at])
            self.tie_starts.append(self.tie_columns.size)

    def solved(self, width: Int) -> Ints:
        """An optimal value for each column, or -1 where its piece would need a table over more than `width` columns.

        A piece that has no solution gets values that break a row.
        """
        if not 0 <= width <= _WIDEST:
            raise ValueError(f"a table has up to {_WIDEST} columns, not {width}")
        self._plan(width)
        values, widest = ints(len(self.cost), -1), 0
        self.table_starts = ints(self.order.size + 1)
        is_wanted = self._in_narrow_pieces()
        for place in range(self.order.size):
            count = self._length(len(self.side) + place) if is_wanted[self.order.items[place]] else 0
            self.table_starts[place + 1] = self.table_starts[place] + (1 << count)
            widest = max(widest, count)
        self.tables, self.notes = floats(self.table_starts[self.order.size]), ints(self.table_starts[self.order.size])
        self.total, self.sums, self.steps = floats(2 << widest), ints(2 << widest), ints(widest + 1)
        for place in range(self.order.size):
            if is_wanted[self.order.items[place]]:
                self._tabulate(place)
        for place in range(self.order.size - 1, -1, -1):
            if is_wanted[self.order.items[place]]:
                choice, first = 0, self.tie_starts.items[len(self.side) + place]
                for at in range(self._length(len(self.side) + place)):
                    choice += values[self.tie_columns.items[first + at]] << at
                values[self.order.items[place]] = self.notes[self.table_starts[place] + choice]
        return np.asarray(values, np.int64)

    @cython.cfunc
    def _add_entry(self, column: Int) -> None:
        """To the newest tie."""
        self.next_entry.append(self.first_entry[column])
        self.first_entry[column] = self.tie_columns.size
        self.entry_tie.append(self.tie_starts.size - 1)
        self.tie_columns.append(column)

    @cython.cfunc
    def _length(self, tie: Int) -> Int:
        return self.tie_starts.items[tie + 1] - self.tie_starts.items[tie]

    @cython.cfunc
    def _list_neighbours(self, column: Int, most: Int) -> Int:
        """Gives their number, or any that is above `most`."""
        self.stamp += 1
        self.mark[column], self.neighbours.size = self.stamp, 0
        entry = self.first_entry[column]
        while entry >= 0 and self.neighbours.size <= most:
            tie = self.entry_tie.items[entry]
            if self.taker[tie] < 0:
                for at in range(self.tie_starts.items[tie], self.tie_starts.items[tie + 1]):
                    other = self.tie_columns.items[at]
                    if self.mark[other] != self.stamp:
                        self.mark[other] = self.stamp
                        self.neighbours.append(other)
            entry = self.next_entry.items[entry]
        spend(10 + self.neighbours.size)
        return self.neighbours.size

    @cython.cfunc
    def _plan(self, width: Int) -> None:
        """Take the column with the fewest neighbours, and among equals the first, while that has few enough."""
        count: Int = len(self.cost)
        waiting: Heap = Heap(count)
        for column in range(count):
            waiting.push(column, self._list_neighbours(column, width) * count + column)
        while waiting.size:
            column = waiting.pop()
            degree = self._list_neighbours(column, width)
            if degree > width:
                continue
            if degree * count + column > waiting.keys[column]:  # A heap can only lower a key.
                waiting.push(column, degree * count + column)
                continue
            entry = self.first_entry[column]
            while entry >= 0:
                if self.taker[self.entry_tie.items[entry]] < 0:
                    self.taker[self.entry_tie.items[entry]] = column
                entry = self.next_entry.items[entry]
            self.order.append(column)
            for at in range(degree):
                self._add_entry(self.neighbours.items[at])
            self.tie_starts.append(self.tie_columns.size)
            for at in range(self.tie_columns.size - degree, self.tie_columns.size):
                other = self.tie_columns.items[at]
                key = self._list_neighbours(other, width) * count + other
                if waiting.place[other] < 0 or key < waiting.keys[other]:
                    waiting.push(other, key)

    @cython.cfunc
    def _in_narrow_pieces(self) -> IntView:
        """A column is in one if it is gone, and so is the column that took its table, and so on."""
        is_narrow = ints(len(self.cost))
        for place in range(self.order.size - 1, -1, -1):
            table = len(self.side) + place
            is_last: cython.bint = self._length(table) == 0
            is_narrow[self.order.items[place]] = is_last or (self.taker[table] >= 0 and is_narrow[self.taker[table]])
        return is_narrow

    @cython.cfunc
    def _tabulate(self, place: Int) -> None:
        """A choice is a number with a bit for each neighbour, and the highest for the column itself."""
        column, table, total = self.order.items[place], len(self.side) + place, self.total
        count = self._length(table)
        half: Int = 1 << count
        for at in range(count):
            self.bit[self.tie_columns.items[self.tie_starts.items[table] + at]] = at
        self.bit[column] = count
        for choice in range(half):
            total[choice], total[half + choice] = 0.0, self.cost[column]
        entry = self.first_entry[column]
        while entry >= 0:
            if self.taker[self.entry_tie.items[entry]] == column:
                self._charge(self.entry_tie.items[entry], count + 1)
            entry = self.next_entry.items[entry]
        first = self.table_starts[place]
        for choice in range(half):
            self.notes[first + choice] = total[half + choice] < total[choice]
            self.tables[first + choice] = min(total[choice], total[half + choice])

    @cython.cfunc
    def _charge(self, tie: Int, bits: Int) -> None:
        """Add to each choice what a tie makes it cost. Its `sums` are a row's left side, or else a place in a table."""
        total, sums, steps, first = self.total, self.sums, self.steps, self.tie_starts.items[tie]
        is_row: cython.bint = tie < len(self.side)
        for bit in range(bits):
            steps[bit] = 0
        for at in range(self._length(tie)):
            steps[self.bit[self.tie_columns.items[first + at]]] = self.factors[first + at] if is_row else 1 << at
        sums[0] = -self.side[tie] if is_row else self.table_starts[tie - len(self.side)]
        size: Int = 1
        for bit in range(bits):
            step = steps[bit]
            for choice in range(size):
                sums[size + choice] = sums[choice] + step
            size *= 2
        if is_row:
            for choice in range(size):
                total[choice] += _NEVER * (sums[choice] < 0)
        else:
            tables = self.tables
            for choice in range(size):
                total[choice] += tables[sums[choice]]
        spend(size)
