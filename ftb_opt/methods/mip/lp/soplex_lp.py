"""The root LP, on SCIP's simplex code."""

import atexit
import weakref
from typing import Any

import numpy as np

from ftb_opt.methods.mip.lp.root_lp import Vertex
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.solve.program import Program
from ftb_opt.support.arrays import Floats, Ints, Mask, as_ints, join
from ftb_opt.support.deadline import Deadline

_AT_LOWER, _BASIC = 0, 1
_FIRST_ITERATIONS = 500
_BREACH = 100  # To break a user's row by one variable costs so many times all columns together.
_alive: "weakref.WeakSet[SoplexProgram]" = weakref.WeakSet()


@atexit.register
def _free_before_shutdown() -> None:
    """PySCIPOpt fails to free an LP once its module is torn down, and any kept traceback can hold one until then."""
    for program in _alive:
        program._lp = None


class SoplexProgram:
    """A `RootProgram` that can hold a user's own model, and a very large one.

    The row of a small flat holds nearly every column. With `total`, one more column and a first row define the
    sum of all x, and such rows are written as that sum less the few columns that they lack.

    A user's `model` has the same columns and then its extras. Its rows may be broken, at a price no better set can pay.
    So the LP stays feasible whatever columns it lacks, and its duals call those in.
    """

    def __init__(
        self, costs: Floats, lower: Floats, rows: list[Row], deadline: Deadline, total: bool, model: Program | None
    ) -> None:
        import pyscipopt

        self._parameters = pyscipopt.SCIP_LPPARAM
        self._deadline = deadline
        self._lp: Any = pyscipopt.LP()
        _alive.add(self)
        self._lp.setIntParam(self._parameters.PRESOLVING, 0)
        self._lp.setIntParam(self._parameters.SCALING, int(bool(model)))
        self._lp.addCols([[] for _ in costs], costs.tolist(), lower.tolist(), [1.0] * len(costs))
        self._size, self._has_total = len(costs), total
        if total:
            self._lp.addCol([], 0.0, -self._lp.infinity(), self._lp.infinity())
            self._lp.addRow([*((column, 1.0) for column in range(self._size)), (self._size, -1.0)], 0.0, 0.0)
        self._extras = slice(self._size + total, (len(model) if model else self._size) + total)
        if model:
            self._add_model(model)
        self._first_row: int = self._lp.nrows()
        self.add(rows)

    def _add_model(self, model: Program) -> None:
        lp, size, count = self._lp, self._size, len(model.low)

        def finite(bounds: Floats) -> list[float]:
            return np.clip(bounds, -lp.infinity(), lp.infinity()).tolist()

        if len(model) > size:
            columns = (model.costs, model.lower, model.upper)
            lp.addCols([[] for _ in range(size, len(model))], *(finite(column[size:]) for column in columns))
        if count:
            moved = model.on(join([np.arange(size), [-1] * self._has_total, np.arange(size, len(model))]))
            lp.addRows(moved.terms(), finite(model.low), finite(model.high))
            smallest = np.full(count, np.inf)
            np.minimum.at(smallest, model.rows[model.values != 0], np.abs(model.values[model.values != 0]))
            prices = _BREACH * (1 + np.abs(model.costs).sum()) / np.where(np.isinf(smallest), 1, smallest)
            slacks = [[(row + self._has_total, sign)] for sign in (1.0, -1.0) for row in range(count)]
            lp.addCols(slacks, prices.tolist() * 2, [0.0] * len(slacks), [lp.infinity()] * len(slacks))

    def add(self, rows: list[Row]) -> None:
        entries = []
        for row in rows:
            self._deadline.check()
            columns, factors = row.elements, row.coefficients
            if self._has_total and 2 * len(columns) > self._size:
                factors = np.append(np.bincount(columns, factors, self._size) - 1, 1)
                columns = np.flatnonzero(factors)
                factors = factors[columns]
            entries.append(list(zip(columns.tolist(), factors.tolist(), strict=True)))
        if rows:
            self._lp.addRows(entries, [row.rhs for row in rows], [self._lp.infinity()] * len(rows))

    def bound_columns(self, columns: Ints, lower: Floats) -> None:
        for column, value in zip(columns.tolist(), lower.tolist(), strict=True):
            self._lp.chgBound(column, value, 1.0)

    def solve(self) -> Vertex | None:
        # Slices of iterations let an interrupt through; slices of time would make runs differ.
        iterations = max(_FIRST_ITERATIONS, 10**7 // (self._size + 1000))
        while True:
            self._deadline.check()
            self._lp.setIntParam(self._parameters.LPITLIM, iterations)
            self._lp.setRealParam(self._parameters.LPTILIM, min(self._deadline.remaining + 0.01, 1e9))
            try:
                self._lp.solve()
            except Exception:  # PySCIPOpt reports numerical trouble as a bare Exception.
                return None
            if self._lp.isOptimal():
                values, duals = np.array(self._lp.getPrimal()), np.array(self._lp.getDual())
                own, of_model = np.maximum(duals[self._first_row :], 0), duals[self._has_total : self._first_row]
                return Vertex(values[: self._size].clip(0, 1), own, values[self._extras], of_model)
            self._deadline.check()
            if self._lp.getNIterations() < iterations:
                return None

    def inherit_basis(self, old: "SoplexProgram", kept_columns: Mask, kept_rows: Mask) -> None:
        columns, rows = map(as_ints, old._lp.getBase())
        entering = np.full(self._size - kept_columns.sum(), _AT_LOWER)
        columns = join([columns[: old._size][kept_columns], entering, columns[old._size :]])
        rows = join([rows[: self._first_row], rows[self._first_row :][kept_rows]])
        if (columns == _BASIC).sum() + (rows == _BASIC).sum() == len(rows):
            self._lp.setBase(columns.tolist(), rows.tolist())

    def basic(self) -> tuple[Mask, Mask]:
        columns, rows = self._lp.getBase()
        return as_ints(columns[: self._size]) == _BASIC, as_ints(rows[self._first_row :]) == _BASIC
