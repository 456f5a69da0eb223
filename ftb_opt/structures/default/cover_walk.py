"""A walk among cheap sets towards one that satisfies some rows. A row weighs more the longer it is violated."""

import cython
import numpy as np

from ftb_opt.problem.oracle.rows import RowArrays
from ftb_opt.support.arrays import Floats, Ints, Mask, lengths, offsets
from ftb_opt.support.compiled.base import FloatView, Int, IntView, float_view, index_view, int_view, ints, spend

_TABU = cython.declare(cython.longlong, 3)  # For so many steps, an element that came or went stays so.


@cython.final
@cython.cclass
class CoverWalk:
    """The penalty of a set is the sum, over rows, of weight times what the row lacks.

    An element's `worth` is by how much the penalty is higher without it than with it.
    """

    cost: FloatView
    is_chosen: IntView
    worth: IntView
    moved_at: IntView
    row_starts: IntView
    row_elements: IntView
    row_factors: IntView
    element_starts: IntView
    element_rows: IntView
    element_factors: IntView
    weight: IntView
    lacking: IntView  # Negative in a row that has more than it needs.
    largest_factor: IntView
    violated: IntView  # The first `violated_count` are the rows that lack something,
    place: IntView  # and this is where each of them stands.
    violated_count: Int
    spent: cython.double
    steps = cython.declare(Int, visibility="readonly")

    def __init__(self, costs: Floats, rows: RowArrays, weights: Ints, start: Mask) -> None:
        size, count = len(costs), len(rows.rhs)
        self.row_elements = index_view(rows.elements, size)
        self.row_starts = index_view(rows.starts, len(rows.elements) + 1, count + 1)
        self.row_factors, self.weight = int_view(rows.coefficients, len(rows.elements)), int_view(weights.copy(), count)
        owners, by_element = np.repeat(np.arange(count), lengths(rows.starts)), np.argsort(rows.elements, kind="stable")
        self.element_starts = int_view(offsets(np.bincount(rows.elements, minlength=size)))
        self.element_rows, self.element_factors = int_view(owners[by_element]), int_view(rows.coefficients[by_element])
        self.cost, self.is_chosen = float_view(costs), int_view(start.astype(np.int64), size)
        self.spent, self.steps, self.moved_at = float(costs[start].sum()), 0, ints(size, -_TABU)
        self.worth, self.lacking, self.largest_factor = ints(size), int_view(rows.rhs.copy()), ints(count)
        self.violated, self.place, self.violated_count = ints(count), ints(count, -1), 0
        for row in range(count):
            for entry in range(self.row_starts[row], self.row_starts[row + 1]):
                self.lacking[row] -= self.row_factors[entry] * self.is_chosen[self.row_elements[entry]]
                self.largest_factor[row] = max(self.largest_factor[row], self.row_factors[entry])
            self._count(row, self.weight[row])
            self._file(row)

    def chosen(self) -> Mask:
        return np.asarray(self.is_chosen, np.int64) > 0

    def weights(self) -> Ints:
        return np.array(self.weight, np.int64)

    def reaches(self, ceiling: float, dice: Ints) -> bool:
        """Walk until the set satisfies all rows and costs less than `ceiling`. Each step takes one of the `dice`."""
        throws = index_view(dice, 1 << 62)
        while self._shed_to(ceiling) and self.violated_count and self.steps < len(throws):
            element = self._best_for(self.violated[throws[self.steps] % self.violated_count])
            self.steps += 1
            if element >= 0:
                self._flip(element)
            self._shed_to(ceiling)
            for at in range(self.violated_count):
                self.weight[self.violated[at]] += 1
                self._count(self.violated[at], 1)
        return self.spent < ceiling and not self.violated_count

    @cython.cfunc
    def _shed_to(self, ceiling: float) -> cython.bint:
        """Drop the elements that are worth least for their cost. Says whether that was enough."""
        while self.spent >= ceiling:
            worst = -1
            for element in range(len(self.cost)):
                if self.is_chosen[element] and self.cost[element] > 0 and self._beats(element, worst, -1):
                    worst = element
            spend(len(self.cost))
            if worst < 0:
                return False
            self._flip(worst)
        return True

    @cython.cfunc
    def _best_for(self, row: Int) -> Int:
        best = -1
        for entry in range(self.row_starts[row], self.row_starts[row + 1]):
            element = self.row_elements[entry]
            if not self.is_chosen[element] and self._beats(element, best, 1):
                best = element
        return best

    @cython.cfunc
    @cython.exceptval(check=False)
    def _beats(self, element: Int, other: Int, sign: Int) -> cython.bint:
        """One that is free to move comes first; then more worth for its cost, times `sign`; then the longer at rest."""
        if other < 0:
            return True
        is_free = self.steps - self.moved_at[element] >= _TABU
        if is_free != (self.steps - self.moved_at[other] >= _TABU):
            return is_free
        lead = sign * (self.worth[element] * self.cost[other] - self.worth[other] * self.cost[element])
        return lead > 0 or (lead == 0 and self.moved_at[element] < self.moved_at[other])

    @cython.cfunc
    def _flip(self, element: Int) -> None:
        change, worth = 1 - 2 * self.is_chosen[element], self.worth[element]
        for at in range(self.element_starts[element], self.element_starts[element + 1]):
            row = self.element_rows[at]
            before = self.lacking[row]
            after = self.lacking[row] = before - change * self.element_factors[at]
            if max(before, after) + self.largest_factor[row] > 0:
                weight = self.weight[row]
                for entry in range(self.row_starts[row], self.row_starts[row + 1]):
                    other, factor = self.row_elements[entry], self.row_factors[entry]
                    own = factor * self.is_chosen[other]
                    self.worth[other] += weight * (_filled(after + own, factor) - _filled(before + own, factor))
                self._file(row)
        self.is_chosen[element] += change
        self.worth[element], self.moved_at[element] = worth, self.steps
        self.spent += change * self.cost[element]
        spend(10 * (self.element_starts[element + 1] - self.element_starts[element]))

    @cython.cfunc
    def _count(self, row: Int, weight: Int) -> None:
        """Add what so much weight on a row gives to the worth of its elements."""
        for entry in range(self.row_starts[row], self.row_starts[row + 1]):
            element, factor = self.row_elements[entry], self.row_factors[entry]
            self.worth[element] += weight * _filled(self.lacking[row] + factor * self.is_chosen[element], factor)

    @cython.cfunc
    def _file(self, row: Int) -> None:
        """Keep the list of violated rows true."""
        if self.lacking[row] > 0 and self.place[row] < 0:
            self.violated[self.violated_count], self.place[row] = row, self.violated_count
            self.violated_count += 1
        elif self.lacking[row] <= 0 and self.place[row] >= 0:
            self.violated_count -= 1
            last = self.violated[self.violated_count]
            self.violated[self.place[row]], self.place[last] = last, self.place[row]
            self.place[row] = -1


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _filled(lacking: Int, factor: Int) -> Int:
    return min(max(lacking, 0), factor)
