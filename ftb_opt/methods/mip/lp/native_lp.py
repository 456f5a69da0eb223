"""The root LP on our own simplex code."""

import numpy as np

from ftb_opt.methods.mip.lp.program import Basis, PooledProgram, SimplexFailed
from ftb_opt.methods.mip.lp.root_lp import Vertex
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.support.arrays import Floats, Ints, Mask


class NativeProgram:
    """A `RootProgram` whose first `counted` rows are those of a `PooledProgram`."""

    def __init__(self, costs: Floats, lower: Floats, rows: list[Row], counted: int) -> None:
        self._lp, self._counted = PooledProgram(costs, lower, rows[:counted], []), counted
        self.add(rows[counted:])

    def add(self, rows: list[Row]) -> None:
        if rows:
            self._lp.exchange(self._lp.store(rows))

    def bound_columns(self, columns: Ints, lower: Floats) -> None:
        self._lp.lower[columns] = lower

    def solve(self) -> Vertex | None:
        lp, nothing = self._lp, np.zeros(0)
        try:
            lp.solve()
        except SimplexFailed:
            return None
        duals = self._of_rows(lp.simplex.reduced_costs())
        return Vertex(lp.simplex.point()[: lp.size].clip(0, 1), np.maximum(duals, 0), nothing, nothing)

    def _of_rows(self, values: Floats) -> Floats:
        """A counted row goes by the variable that counts it."""
        lp = self._lp
        return np.concatenate([values[lp.size : lp.width], values[lp.width + self._counted :]])

    def inherit_basis(self, old: "NativeProgram", kept_columns: Mask, kept_rows: Mask) -> None:
        if old._counted != self._counted:  # The first rows have lost their safe elements, so the variables differ.
            return
        _, sides, weights = old._lp.basis()
        entering = np.ones(self._lp.size - kept_columns.sum())
        kept = np.concatenate([np.ones(self._counted, dtype=bool), kept_rows])

        def moved(values: Floats) -> Floats:
            return np.concatenate([values[: old._lp.size][kept_columns], entering, values[old._lp.size :][kept]])

        self._lp.restore(Basis(self._lp.active, moved(sides), moved(weights)))

    def basic(self) -> tuple[Mask, Mask]:
        sides = self._lp.basis().sides
        return sides[: self._lp.size] == 0, self._of_rows(sides) == 0
