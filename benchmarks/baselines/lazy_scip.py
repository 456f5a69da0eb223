"""Plain lazy SCIP: every element a variable, default settings, and covering rows from a callback."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_RESULT

import ftb_opt as ftb
from benchmarks.baselines.cuts import stars, violated_cuts
from benchmarks.cases import Task
from benchmarks.outcome import Outcome
from ftb_opt.support.arrays import Floats, Ints


def solve_graph(task: Task, limit: float) -> Outcome:
    return _solve(task, limit, stars(task.graph), lambda x: violated_cuts(task.graph, x, task.k + 1))


def solve_linear(task: Task, limit: float) -> Outcome:
    """Cocircuit rows alone. It borrows our fast elimination, so that only the model differs."""
    matroid, ground = task.matroid.sketch(), task.matroid.ground

    def short_cocircuits(x: Floats, failed: Ints) -> list[Ints]:
        weight = x.copy()
        weight[failed] = 1e-7
        order = np.lexsort((task.weights, -weight))
        return [order[row] for row in matroid.cocircuits_at(order)[1] if x[order[row]].sum() < task.k + 1 - 1e-4]

    def separate(x: Floats) -> list[Ints]:
        rows = short_cocircuits(x, np.arange(0))
        if rows or np.abs(x - np.rint(x)).max() > 1e-5:
            return rows
        verdict = ftb.verify(task.matroid, ground.labels(np.flatnonzero(x > 0.5)), task.k)
        return [] if verdict else short_cocircuits(x, ground.positions(verdict.witness or ()))

    return _solve(task, limit, short_cocircuits(np.zeros(len(ground)), np.arange(0)), separate)


def _solve(task: Task, limit: float, first: list[Ints], separate: Callable[[Floats], list[Ints]]) -> Outcome:
    started = time.perf_counter()
    model = pyscipopt.Model()
    model.hideOutput()
    variables = [model.addVar(vtype="B", obj=weight) for weight in task.weights.tolist()]
    for row in first:
        model.addCons(pyscipopt.quicksum(variables[e] for e in row.tolist()) >= task.k + 1)
    handler = _Covering(variables, separate, task.k + 1)
    model.includeConshdlr(
        handler, "cover", "covering rows", sepapriority=10, enfopriority=-10, chckpriority=-10, sepafreq=1
    )
    model.addPyCons(model.createCons(handler, "cover"))
    model.setParams({"misc/usesymmetry": 0, "limits/time": max(0.0, limit - (time.perf_counter() - started))})
    model.optimize()
    cost = round(model.getObjVal()) if model.getNSols() else None
    return Outcome(model.getStatus() == "optimal", cost, max(0.0, model.getDualbound()))


class _Covering(pyscipopt.Conshdlr):
    def __init__(self, variables: list[Any], separate: Callable[[Floats], list[Ints]], need: int) -> None:
        self.variables, self.separate, self.need = variables, separate, need

    def _rows(self, solution: Any) -> list[Ints]:
        return self.separate(np.array([self.model.getSolVal(solution, variable) for variable in self.variables]))

    def _cut(self, otherwise: Any) -> dict[str, Any]:
        model, rows = self.model, self._rows(None)
        for elements in rows:
            row = model.createEmptyRowUnspec(lhs=self.need, rhs=None, local=False)
            model.cacheRowExtensions(row)
            for element in elements.tolist():
                model.addVarToRow(row, self.variables[element], 1)
            model.flushRowExtensions(row)
            infeasible = model.addCut(row, forcecut=True)
            model.addPoolCut(row)
            model.releaseRow(row)
            if infeasible:
                return {"result": SCIP_RESULT.CUTOFF}
        return {"result": SCIP_RESULT.SEPARATED if rows else otherwise}

    def conscheck(self, constraints: Any, solution: Any, *_: Any) -> dict[str, Any]:
        return {"result": SCIP_RESULT.INFEASIBLE if self._rows(solution) else SCIP_RESULT.FEASIBLE}

    def consenfops(self, *_: Any) -> dict[str, Any]:
        return self.conscheck(None, None)

    def consenfolp(self, *_: Any) -> dict[str, Any]:
        return self._cut(SCIP_RESULT.FEASIBLE)

    def conssepalp(self, *_: Any) -> dict[str, Any]:
        return self._cut(SCIP_RESULT.DIDNOTFIND)

    def conslock(self, constraint: Any, locktype: int, nlockspos: int, nlocksneg: int) -> None:
        for variable in self.variables:
            held = variable if constraint.isOriginal() else self.model.getTransformedVar(variable)
            self.model.addVarLocksType(held, locktype, nlockspos, nlocksneg)
