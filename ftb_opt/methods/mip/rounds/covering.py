"""Reductions of a covering problem, in which every coefficient and cost is at least zero. They keep an optimum."""

import cython
import numpy as np

from ftb_opt.support.arrays import Floats, Ints
from ftb_opt.support.compiled.base import FloatView, Int, IntView, float_view, index_view, int_view, ints, spend
from ftb_opt.support.sets import Sets

_OPEN = cython.declare(cython.longlong, -1)


@cython.final
@cython.cclass
class Covering:
    """Each of the `rows` lists its columns, whose `coefficients` must add up to its side."""

    cost: FloatView
    lacking: IntView  # By row. One that lacks nothing is gone.
    value: IntView  # By column: 0, 1 or open.
    cause: IntView  # By column: the row that needs it, the column that outdoes it, or -1.
    row_starts: IntView
    row_columns: IntView
    row_factors: IntView
    column_starts: IntView
    column_rows: IntView
    column_factors: IntView
    stamp: Int
    row_mark: IntView
    column_mark: IntView
    factor: IntView  # By marked column.
    has_changed: cython.bint

    def __init__(self, costs: Floats, rows: Sets, coefficients: Ints, sides: Ints) -> None:
        if (costs < 0).any() or (coefficients <= 0).any():
            raise ValueError("a covering problem has no negative costs, and only positive coefficients")
        self.cost, self.lacking, self.value = float_view(costs), int_view(sides.copy(), len(rows)), ints(len(costs), -1)
        self.row_columns, self.row_starts = index_view(rows.members, len(costs)), int_view(rows.starts, len(rows) + 1)
        self.row_factors, columns = int_view(coefficients, len(rows.members)), rows.inverted(len(costs))
        self.column_rows, self.column_starts = int_view(columns.members), int_view(columns.starts)
        self.column_factors = int_view(coefficients[rows.by_member])
        self.cause = ints(len(costs), -1)
        self.stamp, self.row_mark = 0, ints(len(rows))
        self.column_mark, self.factor = ints(len(costs)), ints(len(costs))

    def reduced(self) -> tuple[Ints, Ints, Ints]:
        """The value of each column, or -1; its cause; and what each row still lacks, or 0 if it needs no care."""
        self.has_changed = True
        while self.has_changed:
            self.has_changed = False
            for row in range(len(self.lacking)):
                self._buy_needed(row)
            for row in range(len(self.lacking)):
                if self.lacking[row] > 0:
                    self._drop_implied(row)
            for column in range(len(self.value)):
                if self.value[column] == _OPEN and self._is_outdone(column):
                    self.value[column], self.has_changed = 0, True
        lacking = np.maximum(np.asarray(self.lacking, np.int64), 0)
        return np.asarray(self.value, np.int64), np.asarray(self.cause, np.int64), lacking

    @cython.cfunc
    def _buy_needed(self, row: Int) -> None:
        """A column is needed if the others of a row cannot fill it."""
        spare = -self.lacking[row]
        if spare >= 0:
            return
        for entry in range(self.row_starts[row], self.row_starts[row + 1]):
            spare += self.row_factors[entry] * (self.value[self.row_columns[entry]] == _OPEN)
        for entry in range(self.row_starts[row], self.row_starts[row + 1]):
            column = self.row_columns[entry]
            if self.value[column] == _OPEN and self.row_factors[entry] > spare:
                self.value[column], self.cause[column] = 1, row
                self.has_changed = True
                for at in range(self.column_starts[column], self.column_starts[column + 1]):
                    self.lacking[self.column_rows[at]] -= self.column_factors[at]
        spend(10)

    @cython.cfunc
    def _drop_implied(self, row: Int) -> None:
        """Another row is implied if it lacks no more, and gives each column of this one at least as much."""
        self.stamp += 1
        count, rarest, fewest = 0, -1, len(self.lacking) + 1
        for entry in range(self.row_starts[row], self.row_starts[row + 1]):
            column = self.row_columns[entry]
            if self.value[column] == _OPEN:
                self.column_mark[column], self.factor[column], count = self.stamp, self.row_factors[entry], count + 1
                if self.column_starts[column + 1] - self.column_starts[column] < fewest:
                    rarest, fewest = column, self.column_starts[column + 1] - self.column_starts[column]
        if rarest < 0:
            return
        for at in range(self.column_starts[rarest], self.column_starts[rarest + 1]):
            other, matched = self.column_rows[at], 0
            if other != row and 0 < self.lacking[other] <= self.lacking[row]:
                for entry in range(self.row_starts[other], self.row_starts[other + 1]):
                    column = self.row_columns[entry]
                    matched += self.column_mark[column] == self.stamp and self.row_factors[entry] >= self.factor[column]
                spend(self.row_starts[other + 1] - self.row_starts[other])
                if matched == count:
                    self.lacking[other], self.has_changed = 0, True

    @cython.cfunc
    def _is_outdone(self, column: Int) -> cython.bint:
        """Whether it is in no row, or another column that is no dearer fills each of its rows alone."""
        self.stamp += 1
        count, shortest, fewest = 0, -1, len(self.value) + 1
        for at in range(self.column_starts[column], self.column_starts[column + 1]):
            row = self.column_rows[at]
            if self.lacking[row] > 0:
                self.row_mark[row], count = self.stamp, count + 1
                if self.row_starts[row + 1] - self.row_starts[row] < fewest:
                    shortest, fewest = row, self.row_starts[row + 1] - self.row_starts[row]
        if shortest < 0:
            return True
        for entry in range(self.row_starts[shortest], self.row_starts[shortest + 1]):
            other, filled = self.row_columns[entry], 0
            if other != column and self.value[other] == _OPEN and self.cost[other] <= self.cost[column]:
                for at in range(self.column_starts[other], self.column_starts[other + 1]):
                    row = self.column_rows[at]
                    filled += self.row_mark[row] == self.stamp and self.column_factors[at] >= self.lacking[row]
                spend(self.column_starts[other + 1] - self.column_starts[other])
                if filled == count:
                    self.cause[column] = other
                    return True
        return False
