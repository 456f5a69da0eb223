"""Plain lazy SCIP: every element a variable, default settings, and covering rows from a callback."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_RESULT

from benchmarks.baselines.covering import Cover
from benchmarks.baselines.expert_rows import lazy_model
from benchmarks.cases import Task
from benchmarks.outcome import Outcome
from ftb_opt.support.arrays import Floats


def solve(task: Task, limit: float) -> Outcome:
    started = time.perf_counter()
    weights, first, separate = lazy_model(task)
    model = pyscipopt.Model()
    model.hideOutput()
    variables = [model.addVar(vtype="B", obj=weight) for weight in weights.tolist()]
    for row in first:
        model.addCons(pyscipopt.quicksum(factor * variables[e] for e, factor in row.terms()) >= row.rhs)
    handler = _Covering(variables, separate)
    model.includeConshdlr(
        handler, "cover", "covering rows", sepapriority=10, enfopriority=-10, chckpriority=-10, sepafreq=1
    )
    model.addPyCons(model.createCons(handler, "cover"))
    model.setParams({"misc/usesymmetry": 0, "limits/time": max(0.0, limit - (time.perf_counter() - started))})
    model.optimize()
    cost = round(model.getObjVal()) if model.getNSols() else None
    return Outcome(model.getStatus() == "optimal", cost, max(0.0, model.getDualbound()))


class _Covering(pyscipopt.Conshdlr):
    def __init__(self, variables: list[Any], separate: Callable[[Floats], list[Cover]]) -> None:
        self.variables, self.separate = variables, separate

    def _rows(self, solution: Any) -> list[Cover]:
        return self.separate(np.array([self.model.getSolVal(solution, variable) for variable in self.variables]))

    def _cut(self, otherwise: Any) -> dict[str, Any]:
        model, rows = self.model, self._rows(None)
        for cover in rows:
            row = model.createEmptyRowUnspec(lhs=cover.rhs, rhs=None, local=False)
            model.cacheRowExtensions(row)
            for element, factor in cover.terms():
                model.addVarToRow(row, self.variables[element], factor)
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
