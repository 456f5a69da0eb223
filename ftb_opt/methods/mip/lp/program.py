"""An LP whose rows come and go, drawn from a pool that keeps them all."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ftb_opt.methods.mip.lp.dual import FAILED, UNFINISHED, DualSimplex
from ftb_opt.methods.mip.lp.sparse_rows import SparseRows
from ftb_opt.problem.oracle.rows import Row, end_to_end
from ftb_opt.support.arrays import Floats, Ints, Mask, join, offsets

_NO_CUTOFF = 1e30  # Finite, since an infeasible LP's duals are moved past it.
_STEPS_PER_VARIABLE = 50  # With more, the method has stalled.


class SimplexFailed(Exception):
    """The LP could not be solved. Every bound and fixing made so far still holds."""


class Basis(NamedTuple):
    """The pool's rows in the LP, and the side and weight of each variable, the rows' last."""

    rows: Ints
    sides: Floats
    weights: Floats

    def packed(self) -> "Basis":
        return Basis(self.rows, self.sides.astype(np.int8), self.weights.astype(np.float32))


class PooledProgram:
    """Minimise costs @ x over the `active` rows, with x from `lower` to 1.

    After the `size` columns come a variable for each of the `counted` rows, whose coefficients are all 1, and one
    for each of the `sums`. `lower` and `upper` cover them all. The first `fixed_rows` define them, and never leave.
    Columns that are not `alive` are zero, and left out of all rows.
    """

    def __init__(
        self, costs: Floats, lower: Floats, counted: Sequence[Row], sums: list[Ints], alive: Mask | None = None
    ) -> None:
        alive = np.ones(len(costs), dtype=bool) if alive is None else alive
        least = [*(row.rhs for row in counted), *[0] * len(sums)]
        sums = [*(row.elements for row in counted), *sums]
        lengths, self.size, self.fixed_rows = list(map(len, sums)), len(costs), len(sums)
        self.sparse_rows = SparseRows(alive, offsets(lengths), join(sums), len(counted))
        self.lower, self.upper = (np.concatenate([lower, least]), np.concatenate([alive, lengths], dtype=np.float64))
        self.width, self._costs = len(self.lower), np.concatenate([costs, np.zeros(len(sums))])
        self.low, self.high = np.zeros(len(sums)), np.zeros(len(sums))
        self._room = -1
        self._basis: Basis | None = None
        sides = np.concatenate([np.ones(self.width), np.zeros(len(sums))])
        self.restore(Basis(np.arange(len(sums)), sides, np.ones(len(sides))))

    def basis(self) -> Basis:
        return self._basis or Basis(self.active, *self.simplex.basis())

    def restore(self, basis: Basis) -> None:
        """It is loaded by the next solve."""
        self._basis, self.active = basis, basis.rows

    def store(self, rows: list[Row]) -> Ints:
        """Get rows ready to enter the LP, and give their numbers."""
        starts, elements, coefficients, low = end_to_end(rows)
        high = np.maximum(self.sparse_rows.add(starts, elements, coefficients), low)
        self.low, self.high = np.concatenate([self.low, low]), np.concatenate([self.high, high])
        return np.arange(len(self.low) - len(rows), len(self.low))

    def exchange(self, entering: Ints, kept: Mask | None = None) -> None:
        """Take in rows of the pool, and drop the active ones that are not `kept` and that the basis can spare."""
        rows, sides, weights = self.basis()
        if kept is not None:
            kept = kept | (sides[self.width :] != 0) | (rows < self.fixed_rows)
            variables = np.concatenate([np.ones(self.width, dtype=bool), kept])
            rows, sides, weights = rows[kept], sides[variables], weights[variables]
        new = np.zeros(len(entering))
        self.restore(Basis(join([rows, entering]), np.concatenate([sides, new]), np.concatenate([weights, new + 1])))

    def violations(self, numbers: Ints, values: Floats) -> Floats:
        return self.low[numbers] - self.sparse_rows.activities(numbers, values)

    def solve(self, cutoff: float = _NO_CUTOFF) -> float:
        """A true bound: the optimum, or any above the cutoff."""
        if basis := self._basis:
            if len(basis.rows) > self._room:
                self._room = 2 * len(basis.rows)
                self.simplex = DualSimplex(self._costs, self._room)
            self.simplex.load(self.sparse_rows.matrix(basis.rows), basis.sides, basis.weights)
            self._basis = None
        lower = np.concatenate([self.lower, self.low[self.active]])
        upper = np.concatenate([self.upper, self.high[self.active]])
        self.simplex.set_bounds(lower, upper)
        status, bound = self.simplex.solve(cutoff, _STEPS_PER_VARIABLE * len(lower))
        if status in (FAILED, UNFINISHED) or bound > _NO_CUTOFF:
            raise SimplexFailed
        return bound
