"""The rows of a pool as the simplex takes them, each in its sparsest form.

The LP has a variable for each of some *sums* of columns, such as a node's degree. Taking multiples of those sums out
of a row can leave few entries: all links inside a set of nodes become half of each node's degree, less the boundary.
"""

import cython
import numpy as np

from ftb_opt.methods.mip.lp.dual import Matrix
from ftb_opt.support.arrays import Floats, Ints, Mask
from ftb_opt.support.compiled.base import Int, IntView, float_view, floats, index_view, int_view, ints, spend
from ftb_opt.support.compiled.containers import IntList

_SWEEPS = cython.declare(cython.longlong, 3)


@cython.final
@cython.cclass
class SparseRows:
    """Variable `size` + s is sum s, and row s says so. Entries are kept doubled, which makes them whole."""

    size: Int
    alive: IntView  # The other columns are left out.
    starts: IntList
    columns: IntList
    doubled: IntList
    sum_count: Int
    thinning: Int  # So many of the sums, the first, may be taken out of rows.
    sums_starts: IntView  # Those sums that each column is in.
    sums_of: IntView
    rest: IntView  # The row at hand, by variable, and the variables that it has touched.
    is_touched: IntView
    touched: IntList

    def __init__(self, alive: Mask, sum_starts: Ints, sum_columns: Ints, thinning: Int) -> None:
        size: Int = len(alive)
        self.alive = int_view(alive)
        starts, columns = index_view(sum_starts, len(sum_columns) + 1), index_view(sum_columns, size)
        self.size, self.sum_count, self.thinning = size, len(starts) - 1, max(0, min(thinning, len(starts) - 1))
        self.starts, self.columns, self.doubled, self.touched = IntList(), IntList(), IntList(), IntList()
        self.rest, self.is_touched = ints(size + self.sum_count), ints(size + self.sum_count)
        self.starts.append(0)
        filled = ints(size + 2)
        for number in range(self.thinning):
            for at in range(starts[number], starts[number + 1]):
                if self.alive[columns[at]]:
                    self._put(columns[at], 2)
                    filled[columns[at] + 2] += 1
            self._put(size + number, -2)
            self.starts.append(self.columns.size)
        for column in range(size):
            filled[column + 2] += filled[column + 1]
        self.sums_starts, self.sums_of = filled, ints(filled[size + 1])
        for number in range(self.thinning):
            for at in range(self.starts.items[number], self.starts.items[number + 1] - 1):
                self.sums_of[filled[self.columns.items[at] + 1]] = number
                filled[self.columns.items[at] + 1] += 1
        ones = ints(len(columns), 1)
        for number in range(self.thinning, self.sum_count):
            self._put_thinned(columns, ones, starts[number], starts[number + 1])
            self._put(size + number, -2)
            self.starts.append(self.columns.size)

    @cython.cfunc
    def _put(self, column: Int, doubled: Int) -> None:
        self.columns.append(column)
        self.doubled.append(doubled)

    def add(self, row_starts: Ints, row_columns: Ints, coefficients: Ints) -> Floats:
        """Gives the most that each new row can come to."""
        starts, columns = index_view(row_starts, len(row_columns) + 1), index_view(row_columns, self.size)
        values, most = int_view(coefficients, len(columns)), floats(len(starts) - 1)
        for row in range(len(most)):
            for at in range(starts[row], starts[row + 1]):
                most[row] += max(values[at], 0) * self.alive[columns[at]]
            self._put_thinned(columns, values, starts[row], starts[row + 1])
            self.starts.append(self.columns.size)
        return np.array(most)

    @cython.cfunc
    def _put_thinned(self, columns: IntView, values: IntView, first: Int, last: Int) -> None:
        rest, touched = self.rest, self.touched
        for at in range(first, last):
            if self.alive[columns[at]]:
                self._change(columns[at], 2 * values[at])
        length = touched.size
        self._thin()
        if self._length() > length:
            for at in range(touched.size):
                rest[touched.items[at]] = 0
            for at in range(first, last):
                rest[columns[at]] += 2 * values[at] * self.alive[columns[at]]
        spend(20 * touched.size)
        while touched.size:
            variable = touched.pop()
            if rest[variable]:
                self._put(variable, rest[variable])
            rest[variable] = self.is_touched[variable] = 0

    @cython.cfunc
    def _length(self) -> Int:
        length: Int = 0
        for at in range(self.touched.size):
            length += self.rest[self.touched.items[at]] != 0
        return length

    @cython.cfunc
    @cython.inline
    def _change(self, variable: Int, amount: Int) -> None:
        if not self.is_touched[variable]:
            self.is_touched[variable] = 1
            self.touched.append(variable)
        self.rest[variable] += amount

    @cython.cfunc
    def _thin(self) -> None:
        """Each sum first takes its share of its columns' usual entry. Then each in turn takes what clears most."""
        touched, first = self.touched, self.touched.size
        for at in range(first):
            column = touched.items[at]
            for entry in range(self.sums_starts[column], self.sums_starts[column + 1]):
                self._change(self.size + self.sums_of[entry], 0)
        last = touched.size
        for at in range(first, last):
            number = touched.items[at] - self.size
            column = self.columns.items[self.starts.items[number]]
            self.rest[self.size + number] = self._usual(number) // (
                self.sums_starts[column + 1] - self.sums_starts[column]
            )
        for at in range(first, last):
            self._take(touched.items[at] - self.size, self.rest[touched.items[at]])
        for _ in range(_SWEEPS):
            has_changed = False
            for at in range(first, last):
                number = touched.items[at] - self.size
                usual = self._usual(number)
                if usual and self._cleared(number, usual) > self._cleared(number, 0):
                    self._take(number, usual)
                    self.rest[self.size + number] += usual
                    has_changed = True
            if not has_changed:
                break

    @cython.cfunc
    def _usual(self, number: Int) -> Int:
        """The entry that most columns of a sum have, if there is one (Boyer and Moore's vote)."""
        usual, lead, rest, columns = 0, 0, self.rest, self.columns.items
        for at in range(self.starts.items[number], self.starts.items[number + 1] - 1):
            usual = usual if lead else rest[columns[at]]
            lead += 1 if rest[columns[at]] == usual else -1
        return usual if lead else 0

    @cython.cfunc
    def _cleared(self, number: Int, amount: Int) -> Int:
        count: Int = self.rest[self.size + number] + amount == 0
        for at in range(self.starts.items[number], self.starts.items[number + 1] - 1):
            count += self.rest[self.columns.items[at]] == amount
        return count

    @cython.cfunc
    def _take(self, number: Int, amount: Int) -> None:
        for at in range(self.starts.items[number], self.starts.items[number + 1] - 1 if amount else 0):
            self._change(self.columns.items[at], -amount)

    def matrix(self, numbers: Ints) -> Matrix:
        rows = index_view(numbers, self.starts.size - 1)
        starts = ints(len(rows) + 1)
        old_starts, old_columns, doubled = self.starts.items, self.columns.items, self.doubled.items
        for at in range(len(rows)):
            starts[at + 1] = starts[at] + old_starts[rows[at] + 1] - old_starts[rows[at]]
        columns, values = ints(starts[len(rows)]), floats(starts[len(rows)])
        for row in range(len(rows)):
            shift = old_starts[rows[row]] - starts[row]
            for at in range(starts[row], starts[row + 1]):
                columns[at], values[at] = old_columns[at + shift], doubled[at + shift] * 0.5
        return Matrix(np.asarray(starts, np.int64), np.asarray(columns, np.int64), np.asarray(values, np.float64))

    def activities(self, numbers: Ints, point: Floats) -> Floats:
        rows, x = index_view(numbers, self.starts.size - 1), float_view(point, len(self.rest))
        starts, columns, doubled, totals = self.starts.items, self.columns.items, self.doubled.items, floats(len(rows))
        for row in range(len(rows)):
            total = 0.0
            for at in range(starts[rows[row]], starts[rows[row] + 1]):
                total += x[columns[at]] * doubled[at]
            totals[row] = total / 2
        spend(50 * len(rows))
        return np.asarray(totals, np.float64)
