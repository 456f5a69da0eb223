"""Sums of rows, halved and rounded: the arithmetic of zero-half rows."""

import cython
import numpy as np

from ftb_opt.problem.rows import EPSILON
from ftb_opt.support.arrays import Floats, Ints
from ftb_opt.support.kernels import (
    FloatView,
    Int,
    IntList,
    IntView,
    float_view,
    floats,
    index_view,
    int_view,
    ints,
    spend,
)

# How much a sum is taken to lose by one more row, and by an odd column near 0 or near 1.
_ROW_LOSS = cython.declare(cython.longlong, 1)
_UNUSED_LOSS = cython.declare(cython.longlong, 10)
_USED_LOSS = cython.declare(cython.longlong, 40)


@cython.final
@cython.cclass
class RowTable:
    """Rows laid end to end, and a point. Sums of them are given as where each starts, and their members."""

    starts: IntView
    elements: IntView
    coefficients: IntView
    rhs: IntView
    x: FloatView
    is_fractional: IntView

    def __init__(self, starts: Ints, elements: Ints, coefficients: Ints, rhs: Ints, x: Floats) -> None:
        self.starts, self.rhs = index_view(starts, len(elements) + 1, len(rhs) + 1), int_view(rhs)
        self.elements, self.coefficients = index_view(elements, len(x)), int_view(coefficients, len(elements))
        self.x, self.is_fractional = float_view(x), int_view((x > EPSILON) & (x < 1 - EPSILON))

    def halved(self, sum_starts: Ints, sum_members: Ints) -> tuple[Ints, Ints, Ints, Ints, Floats, Ints]:
        """Each sum, evened out by x >= 0 or x <= 1 and halved.

        Gives the rows (starts, columns, values, right sides), their violations, and how many rows and bounds
        went into each.
        """
        first, members = index_view(sum_starts, len(sum_members) + 1), index_view(sum_members, len(self.rhs))
        count = len(first) - 1
        total, last_sum, touched = ints(len(self.x)), ints(len(self.x), -1), ints(len(self.x))
        starts, columns, values = ints(count + 1), IntList(), IntList()
        sides, violations, parts = ints(count), floats(count), ints(count)
        for number in range(count):
            side, width = 0, 0
            for member in range(first[number], first[number + 1]):
                row = members[member]
                side += self.rhs[row]
                spend(self.starts[row + 1] - self.starts[row])
                for at in range(self.starts[row], self.starts[row + 1]):
                    column = self.elements[at]
                    if last_sum[column] != number:
                        last_sum[column], total[column], touched[width] = number, 0, column
                        width += 1
                    total[column] += self.coefficients[at]
            activity, bounds = 0.0, 0
            for at in range(width):
                column = touched[at]
                lowered = total[column] & 1 if self.x[column] > 0.5 else 0
                value = (total[column] + 1) // 2 - lowered
                bounds, side = bounds + (total[column] & 1), side - lowered
                if value:
                    columns.append(column)
                    values.append(value)
                    activity += value * self.x[column]
            starts[number + 1], sides[number] = columns.size, (side + 1) // 2
            violations[number], parts[number] = sides[number] - activity, bounds + first[number + 1] - first[number]
        rows = np.asarray(starts, np.int64), columns.array(), values.array(), np.asarray(sides, np.int64)
        return *rows, np.asarray(violations, np.float64), np.asarray(parts, np.int64)

    def diverse(self, row_starts: Ints, row_columns: Ints, best_first: Ints) -> Ints:
        """Of some halved rows, those that are not mostly about fractional columns which better ones cover."""
        starts, columns = index_view(row_starts, len(row_columns) + 1), index_view(row_columns, len(self.x))
        order, covered, taken = index_view(best_first, len(starts) - 1), ints(len(self.x)), IntList()
        for number in range(len(order)):
            row, load, width = order[number], 0, 0
            for at in range(starts[row], starts[row + 1]):
                if self.is_fractional[columns[at]]:
                    load, width = load + covered[columns[at]], width + 1
            if load <= width:
                taken.append(row)
                for at in range(starts[row], starts[row + 1]):
                    covered[columns[at]] += 1
        spend(len(columns))
        return taken.array()

    def tidied(self, sum_starts: Ints, sum_members: Ints, numbers: Ints, slacks: Floats) -> tuple[Ints, Ints]:
        """The sums with these `numbers`, with fewer odd columns and no less violation.

        An odd column is evened out by a bound, which weakens the row wherever that column moves. Free rows may
        join or leave a sum to even columns out.
        """
        first, members = index_view(sum_starts, len(sum_members) + 1), index_view(sum_members, len(self.rhs))
        taken, free = index_view(numbers, len(first) - 1), self._free_rows(float_view(slacks, len(self.rhs)))
        held, odd = ints(len(self.rhs)), ints(len(self.x))
        tidy_starts, tidy_members = ints(len(taken) + 1), IntList()
        for number in range(len(taken)):
            for member in range(first[taken[number]], first[taken[number] + 1]):
                self._toggle(members[member], held, odd)
            changed = True
            while changed:
                changed = False
                spend(10 * free.size)
                for at in range(free.size):
                    if self._gain(free.items[at], held, odd) > 0:
                        changed = True
                        self._toggle(free.items[at], held, odd)
            for row in range(len(held)):
                if held[row]:
                    tidy_members.append(row)
                    self._toggle(row, held, odd)
            tidy_starts[number + 1] = tidy_members.size
        return np.asarray(tidy_starts, np.int64), tidy_members.array()

    @cython.cfunc
    def _free_rows(self, slacks: FloatView) -> IntList:
        """The tight rows that change no fractional column's parity, nor the right side's."""
        free = IntList()
        for row in range(len(slacks)):
            is_free, at, parity = slacks[row] == 0, self.starts[row], self.rhs[row]
            while is_free and at < self.starts[row + 1]:
                is_free = not (self.coefficients[at] & 1 and self.is_fractional[self.elements[at]])
                parity += self.coefficients[at] if self.x[self.elements[at]] > 0.5 else 0
                at += 1
            if is_free and not parity & 1:
                free.append(row)
        return free

    @cython.cfunc
    def _gain(self, row: Int, held: IntView, odd: IntView) -> Int:
        gain = (2 * held[row] - 1) * _ROW_LOSS
        for at in range(self.starts[row], self.starts[row + 1]):
            if self.coefficients[at] & 1:
                column = self.elements[at]
                gain += (2 * odd[column] - 1) * (_USED_LOSS if self.x[column] > 0.5 else _UNUSED_LOSS)
        return gain

    @cython.cfunc
    def _toggle(self, row: Int, held: IntView, odd: IntView) -> None:
        held[row] ^= 1
        for at in range(self.starts[row], self.starts[row + 1]):
            odd[self.elements[at]] ^= self.coefficients[at] & 1
