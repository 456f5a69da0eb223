"""Sums of rows, halved and rounded: the arithmetic of zero-half rows."""

from typing import NamedTuple

import cython
import numpy as np

from ftb_opt.problem.oracle.rows import EPSILON
from ftb_opt.support.arrays import Floats, Ints, Mask
from ftb_opt.support.compiled.base import FloatView, Int, IntView, float_view, floats, index_view, int_view, ints, spend
from ftb_opt.support.compiled.containers import IntList

# How much a sum is taken to lose by one more row, and by an odd column near 0 or near 1.
_ROW_LOSS = cython.declare(cython.longlong, 1)
_UNUSED_LOSS = cython.declare(cython.longlong, 10)
_USED_LOSS = cython.declare(cython.longlong, 40)


class Halved(NamedTuple):
    """Rows laid end to end. Each has so many `parts`, rows and bounds, and uses x <= 1 for its `capped` columns."""

    starts: Ints
    columns: Ints
    values: Ints
    rhs: Ints
    violations: Floats
    parts: Ints
    capped_starts: Ints
    capped: Ints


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

    def slacks(self) -> Floats:
        """By how much the point passes each row, if at all, in steps too large for noise to tell rows apart."""
        slacks, elements, coefficients, x = floats(len(self.rhs)), self.elements, self.coefficients, self.x
        for row in range(len(slacks)):
            total = 0.0
            for at in range(self.starts[row], self.starts[row + 1]):
                total += x[elements[at]] * coefficients[at]
            slacks[row] = max(total - self.rhs[row], 0.0)
        spend(len(elements))
        return np.asarray(slacks).round(6)

    def halved(self, sum_starts: Ints, sum_members: Ints, numbers: Ints) -> Halved:
        """The sums with these `numbers`, evened out by x >= 0 or x <= 1 and halved."""
        first, members = index_view(sum_starts, len(sum_members) + 1), index_view(sum_members, len(self.rhs))
        taken, count = index_view(numbers, len(first) - 1), len(numbers)
        elements, coefficients = self.elements, self.coefficients
        total, last_sum, touched = ints(len(self.x)), ints(len(self.x), -1), ints(len(self.x) + 1)
        starts, columns, values = ints(count + 1), IntList(), IntList()
        sides, violations, parts = ints(count), floats(count), ints(count)
        capped_starts, capped = ints(count + 1), IntList()
        for number in range(count):
            begin, end, side = first[taken[number]], first[taken[number] + 1], 0
            width: Int = 0
            for member in range(begin, end):
                row = members[member]
                side += self.rhs[row]
                spend(self.starts[row + 1] - self.starts[row])
                for at in range(self.starts[row], self.starts[row + 1]):
                    column = touched[width] = elements[at]
                    width += last_sum[column] != number
                    last_sum[column] = number
                    total[column] += coefficients[at]
            activity, bounds = 0.0, 0
            for at in range(width):
                column = touched[at]
                lowered = total[column] & 1 if self.x[column] > 0.5 else 0
                value = (total[column] + 1) // 2 - lowered
                bounds, side, total[column] = bounds + (total[column] & 1), side - lowered, 0
                if lowered:
                    capped.append(column)
                if value:
                    columns.append(column)
                    values.append(value)
                    activity += value * self.x[column]
            starts[number + 1], sides[number] = columns.size, (side + 1) // 2
            capped_starts[number + 1] = capped.size
            violations[number], parts[number] = sides[number] - activity, bounds + end - begin
        rows = np.asarray(starts, np.int64), columns.array(), values.array(), np.asarray(sides, np.int64)
        merits = np.asarray(violations, np.float64), np.asarray(parts, np.int64)
        return Halved(*rows, *merits, np.asarray(capped_starts, np.int64), capped.array())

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
            at, parity = self.starts[row], self.rhs[row]
            is_free: cython.bint = slacks[row] == 0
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


def diverse(set_starts: Ints, set_items: Ints, counted: Mask, best_first: Ints, depth: float) -> Ints:
    """The sets whose `counted` items are, on average, in at most `depth` of the better sets that were taken."""
    starts, items = index_view(set_starts, len(set_items) + 1), index_view(set_items, len(counted))
    order, counts = index_view(best_first, len(starts) - 1), int_view(counted)
    covered, taken = ints(len(counts)), IntList()
    for number in range(len(order)):
        first, last, load, width = starts[order[number]], starts[order[number] + 1], 0, 0
        for at in range(first, last):
            load, width = load + covered[items[at]], width + counts[items[at]]
        if load <= depth * width:
            taken.append(order[number])
            for at in range(first, last):
                covered[items[at]] += counts[items[at]]
    spend(len(items))
    return taken.array()
