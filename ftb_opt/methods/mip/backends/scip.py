"""Branch-and-cut in one tree, on PySCIPOpt."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_HEURTIMING, SCIP_PARAMSETTING, SCIP_RESULT

from ftb_opt.methods.mip.backends.scip_model import add_program, new_model, optimize
from ftb_opt.methods.mip.backends.scip_settings import SAFE_SETTINGS
from ftb_opt.methods.mip.formulation import Formulation
from ftb_opt.problem.oracle.rows import Row, is_integral
from ftb_opt.problem.oracle.separation import INTEGRAL
from ftb_opt.support.arrays import Floats
from ftb_opt.support.deadline import Limit, Stopped
from ftb_opt.support.errors import SolverError

# The root has done the cutting, and its rows are dense, so the tree keeps its LP work short.
_TUNING = {
    "conflict/enable": False,
    "lp/presolving": False,
    "lp/rowagelimit": 3,
    "separating/maxroundsroot": 3,
    "separating/maxrounds": 2,
    "branching/relpscost/maxreliable": 1,
    "branching/relpscost/inititer": 10,
    "branching/relpscost/initcand": 5,
    "branching/relpscost/maxlookahead": 3,
    "nodeselection/childsel": "u",
    # Reduced-cost fixing needs this. It holds in any relaxation, and our handler locks every variable both ways.
    "misc/allowweakdualreds": True,
}
_LAST = -5_000_000


def solve(formulation: Formulation) -> None:
    context = formulation.context
    with new_model(SAFE_SETTINGS, context.seed) as model:
        # The root knows nothing of what a user's other variables mean, but SCIP may.
        if formulation.follows_root and not formulation.has_extras:
            model.setPresolve(SCIP_PARAMSETTING.OFF)
            model.setSeparating(SCIP_PARAMSETTING.OFF)
            if formulation.has_local_search:
                model.setHeuristics(SCIP_PARAMSETTING.OFF)
            model.setParams({**_TUNING, "lp/scaling": int(bool(formulation.own_model))})
        bridge = _Bridge(model, formulation)
        try:
            status = optimize(model, context.deadline.remaining)
            context.stats.nodes += model.getNTotalNodes()
        finally:
            if bridge.error:  # It is the cause of whatever SCIP has said.
                raise bridge.error from None
        _conclude(model, status, formulation)


def _conclude(model: Any, status: str, formulation: Formulation) -> None:
    if status not in ("optimal", "infeasible", "timelimit"):
        raise SolverError(f"SCIP ended with status {status!r}")
    # With an objective limit, "infeasible" means that nothing is below it.
    formulation.bounded(formulation.cutoff if status == "infeasible" else model.getDualbound())
    if status == "timelimit":
        raise Stopped(Limit.TIME)


class _Bridge:
    """The model's variables, and what the plugins need in order to reach the formulation."""

    def __init__(self, model: Any, formulation: Formulation) -> None:
        self.model, self.formulation = model, formulation
        self.error: BaseException | None = None
        self.variables = add_program(model, formulation.program)
        self.transformed: list[Any] = []
        self.branching_sums = [
            (model.addVar(vtype="I", ub=len(columns)), columns) for columns in formulation.branching_sums
        ]
        for total, columns in self.branching_sums:
            model.addCons(pyscipopt.quicksum(self.variables[column] for column in columns.tolist()) == total)
        model.setObjlimit(min(formulation.cutoff, model.infinity()))
        handler = _LazyRows(self)
        # The handler comes last, and so is asked only about integer points that satisfy all written rows.
        model.includeConshdlr(
            handler, "ftb", "lazy rows", sepapriority=10, enfopriority=_LAST, chckpriority=_LAST, sepafreq=1
        )
        model.addPyCons(model.createCons(handler, "ftb", propagate=False))
        model.includeHeur(
            _Rounding(self), "ftb", "LP-guided search", "F", freq=1, timingmask=SCIP_HEURTIMING.AFTERLPNODE
        )

    def lp_point(self) -> Floats:
        return np.array([variable.getLPSol() for variable in self.transformed])

    def point(self, solution: Any) -> Floats:
        return np.array([self.model.getSolVal(solution, variable) for variable in self.variables])

    def add(self, rows: Sequence[Row]) -> dict[str, Any]:
        model, variables = self.model, self.transformed
        infeasible = False
        for row in rows:
            self.formulation.context.deadline.check()
            cut = model.createEmptyRowUnspec(lhs=row.rhs, rhs=None, local=False)
            model.cacheRowExtensions(cut)
            for column, coefficient in zip(row.elements.tolist(), row.coefficients.tolist(), strict=True):
                model.addVarToRow(cut, variables[column], coefficient)
            model.flushRowExtensions(cut)
            infeasible |= model.addCut(cut, forcecut=True)
            model.addPoolCut(cut)
            model.releaseRow(cut)
        return {"result": SCIP_RESULT.CUTOFF if infeasible else SCIP_RESULT.SEPARATED, "infeasible": infeasible}

    def reject(self, x: Floats) -> list[Row]:
        """The rows that an integer point violates. If there are none, the point is reported as found."""
        formulation = self.formulation
        rows = formulation.needed(x) or formulation.broken_by(x)
        if not rows:
            formulation.found(x)
        return rows


def _guarded(fallback: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """SCIP only prints an exception from a callback. So keep it, stop, and believe nothing SCIP says after."""

    def decorate(callback: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(callback)
        def guarded(plugin: Any, *args: Any) -> Any:
            bridge = plugin.bridge
            if bridge.error is None:
                try:
                    bridge.formulation.context.deadline.check()
                    return callback(plugin, *args)
                except BaseException as error:
                    bridge.error = error
            if bridge.model.getStage() == pyscipopt.SCIP_STAGE.SOLVING:
                bridge.model.interruptSolve()
            return {"result": fallback}

        return guarded

    return decorate


class _LazyRows(pyscipopt.Conshdlr):
    def __init__(self, bridge: _Bridge) -> None:
        self.bridge = bridge

    def conslock(self, constraint: Any, locktype: int, nlockspos: int, nlocksneg: int) -> None:
        # Rows with negative coefficients exist, so a variable may be rounded neither way.
        for variable in self.bridge.variables:
            held = variable if constraint.isOriginal() else self.model.getTransformedVar(variable)
            self.model.addVarLocksType(held, locktype, nlockspos + nlocksneg, nlockspos + nlocksneg)

    @_guarded(None)
    def consinitlp(self, constraints: Any) -> dict[str, Any]:
        bridge = self.bridge
        bridge.transformed = [self.model.getTransformedVar(variable) for variable in bridge.variables]
        return bridge.add(bridge.formulation.rows)

    def _judge(self, solution: Any) -> dict[str, Any]:
        x = self.bridge.point(solution)
        accepted = is_integral(self.bridge.formulation.whole(x), INTEGRAL) and not self.bridge.reject(x)
        return {"result": SCIP_RESULT.FEASIBLE if accepted else SCIP_RESULT.INFEASIBLE}

    @_guarded(SCIP_RESULT.INFEASIBLE)
    def conscheck(self, constraints: Any, solution: Any, *_: Any) -> dict[str, Any]:
        return self._judge(solution)

    @_guarded(SCIP_RESULT.CUTOFF)
    def consenfops(self, *_: Any) -> dict[str, Any]:
        return self._judge(None)

    @_guarded(SCIP_RESULT.CUTOFF)
    def consenfolp(self, *_: Any) -> dict[str, Any]:
        return self._cut(self.bridge.reject(self.bridge.lp_point()), SCIP_RESULT.FEASIBLE)

    @_guarded(SCIP_RESULT.DIDNOTRUN)
    def conssepalp(self, *_: Any) -> dict[str, Any]:
        formulation, x = self.bridge.formulation, self.bridge.lp_point()
        formulation.bounded(self.model.getDualbound())
        return self._cut(formulation.needed(x) + formulation.stronger(x), SCIP_RESULT.DIDNOTFIND)

    def _cut(self, rows: list[Row], otherwise: Any) -> dict[str, Any]:
        self.bridge.formulation.context.stats.cuts += len(rows)
        return self.bridge.add(rows) if rows else {"result": otherwise}


class _Rounding(pyscipopt.Heur):
    def __init__(self, bridge: _Bridge) -> None:
        self.bridge = bridge

    @_guarded(SCIP_RESULT.DIDNOTRUN)
    def heurexec(self, timing: Any, node_is_infeasible: bool) -> dict[str, Any]:
        bridge, model = self.bridge, self.model
        if node_is_infeasible or model.getLPSolstat() != pyscipopt.SCIP_LPSOLSTAT.OPTIMAL:
            return {"result": SCIP_RESULT.DIDNOTRUN}
        better = bridge.formulation.rounded(bridge.lp_point())
        if better is None:
            return {"result": SCIP_RESULT.DIDNOTFIND}
        solution = model.createOrigSol(self)
        for column in np.flatnonzero(better).tolist():
            model.setSolVal(solution, bridge.variables[column], better[column])
        for total, columns in bridge.branching_sums:
            model.setSolVal(solution, total, better[columns].sum())
        return {"result": SCIP_RESULT.FOUNDSOL if model.trySol(solution, printreason=False) else SCIP_RESULT.DIDNOTFIND}
