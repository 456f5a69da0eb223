"""A search among the hyperplanes that miss a target, for those with little weight outside them."""

import cython
import numpy as np

from ftb_opt.matroids.fields.field_loops import Field
from ftb_opt.support.arrays import Floats, Ints, Mask
from ftb_opt.support.compiled.base import FloatView, Int, IntView, float_view, floats, index_view, ints, spend
from ftb_opt.support.compiled.containers import IntList

_TABU = cython.declare(cython.longlong, 6)  # For so many steps, a vector that came into the basis or left it stays so.


@cython.final
@cython.cclass
class Descent:
    """The columns of the table are vectors, written in a basis in which a target takes the first place.

    So the first row is nonzero outside a hyperplane that misses the target. A step exchanges another vector of the
    basis, which adds a multiple of that one's row to the first. A column of no weight never enters.
    """

    field: Field
    table: IntView
    height: Int
    width: Int
    weight: FloatView
    basis: IntView
    row_weight: FloatView
    moved_at: IntView
    steps: Int
    outside: IntList  # The columns in which the first row is nonzero,
    inverses: IntView  # and the inverses of its entries there.
    shared: IntList  # The places in `outside` where another row is nonzero too,
    ratios: IntView  # and the ratios of the two rows there.
    changed: IntList
    scratch: IntList
    best_gain: cython.double
    best_row: Int
    best_column: Int

    def __init__(self, field: Field, matrix: Ints, basis: Ints, target: Int, weights: Floats) -> None:
        """The matrix is written in the `basis`, whose first vector the target can replace."""
        self.field, self.height, self.width = field, matrix.shape[0], matrix.shape[1]
        self.table = index_view(matrix.flatten(), field.order, self.height * self.width)
        self.basis = index_view(basis.copy(), self.width, self.height)
        self.weight, self.row_weight = float_view(weights, self.width), floats(self.height)
        self.moved_at, self.steps = ints(self.width, -_TABU), 0
        self.outside, self.shared, self.changed, self.scratch = IntList(), IntList(), IntList(), IntList()
        self.inverses, self.ratios = ints(self.width), ints(self.width)
        if not (self.height and 0 <= target < self.width and self.table[target]):
            raise ValueError(f"a hot loop cannot put the column {target} first in its basis")
        self.field.eliminate(self.table, self.height, self.width, 0, target, 0, self.scratch)
        for row in range(self.height):
            self._weigh(row)

    def walk(self, steps: Int) -> Mask:
        """For each of up to so many hyperplanes on the way, the columns outside it."""
        met = ints(steps * self.width)
        count: Int = 0
        while count < steps and (not count or self._step()):
            self._list_outside()
            for at in range(self.outside.size):
                met[count * self.width + self.outside.items[at]] = 1
            count += 1
        return np.asarray(met, np.int64).reshape(steps, self.width)[:count] > 0

    @cython.cfunc
    def _weigh(self, row: Int) -> None:
        total: cython.double = 0
        for column in range(self.width):
            if self.table[row * self.width + column]:
                total += self.weight[column]
        self.row_weight[row] = total

    @cython.cfunc
    def _list_outside(self) -> None:
        self.outside.size = 0
        for column in range(self.width):
            if self.table[column]:
                self.inverses[self.outside.size] = 0
                self.outside.append(column)

    @cython.cfunc
    def _step(self) -> cython.bint:
        """Make the exchange that takes most weight off the first row, or adds least. Says whether there was any."""
        self.best_row, self.best_gain = -1, -1e300
        for row in range(1, self.height):
            if self.steps - self.moved_at[self.basis[row]] >= _TABU:
                self._try_row(row)
        spend(self.height * self.outside.size)
        row, column = self.best_row, self.best_column
        if row < 0:
            return False
        self.changed.size = 0
        for other in range(self.height):
            if self.table[other * self.width + column]:
                self.changed.append(other)
        self.field.eliminate(self.table, self.height, self.width, row, column, 0, self.scratch)
        for at in range(self.changed.size):
            self._weigh(self.changed.items[at])
        self.moved_at[column] = self.moved_at[self.basis[row]] = self.steps
        self.basis[row] = column
        self.steps += 1
        return True

    @cython.cfunc
    def _try_row(self, row: Int) -> None:
        """A multiple of the row cancels all columns in which the two rows have one ratio."""
        outside, first = self.outside.items, row * self.width
        common: cython.double = 0
        self.shared.size = 0
        for at in range(self.outside.size):
            if self.table[first + outside[at]]:
                self.shared.append(at)
                common += self.weight[outside[at]]
        added, shared = self.row_weight[row] - common, self.shared.items
        if common - added <= self.best_gain:
            return
        for each in range(self.shared.size):
            at = shared[each]
            if not self.inverses[at]:
                self.inverses[at] = self.field.inverse(self.table[outside[at]])
            self.ratios[each] = self.field.times(self.table[first + outside[at]], self.inverses[at])
        for each in range(self.shared.size):
            column, gain = outside[shared[each]], -added
            if self.weight[column] > 0 and self.steps - self.moved_at[column] >= _TABU:
                for other in range(self.shared.size):
                    if self.ratios[other] == self.ratios[each]:
                        gain += self.weight[outside[shared[other]]]
                if gain > self.best_gain:
                    self.best_gain, self.best_row, self.best_column = gain, row, column
