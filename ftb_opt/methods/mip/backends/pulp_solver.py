"""One call of a PuLP solver that ends in a proof, and can be stopped at any time, on PuLP 3 and 4."""

import copy
import os
import time
from typing import Any

import pulp

from ftb_opt.methods.mip.backends import DEFAULT_PULP_SOLVER
from ftb_opt.support.deadline import Deadline
from ftb_opt.support.errors import InputError, SolverError
from ftb_opt.support.processes.isolation import call_isolated

_IN_PROCESS_SECONDS = 0.5
_IN_PROCESS_VARIABLES = 20_000  # To hand over more takes longer than that, and no solver's time limit covers it.
_OPTIMAL, _INFEASIBLE, _UNBOUNDED, _NO_PROOF = 1, -1, -2, 0
_CLOSED_GAPS: dict[str, dict[str, Any]] = {
    "CPSAT": {"relative_gap_limit": 0, "absolute_gap_limit": 0, "catch_sigint_signal": False, "threads": 1},
    "CyLP": {},
    "HiGHS": {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0},
    "PYGLPK": {"mip_gap": 0.0, "presolve": 1},  # Without its presolver, an infeasible LP has no status.
}
"""For the solvers that hand their options on as they are. All others understand gapRel and gapAbs."""
_MORE_OPTIONS: dict[str, list[Any]] = {"SCIP_PY": ["misc/catchctrlc", False], "GLPK_CMD": ["--mipgap", "0"]}
_LP_ONLY = ("CLARABEL", "GLOP")
_ALWAYS_APART = ("CyLP", "GLPK_CMD", "PYGLPK")
"""These print, or do not keep a time limit of under a second."""


class Unbounded(Exception):
    """The objective improves without end from any solution, if there is one."""


def choose_solver(solver: Any) -> Any:
    """A silent copy of the solver, or the one of that name, with its gaps closed. SCIP_PY needs no install."""
    if solver is None or isinstance(solver, str):
        name = solver or DEFAULT_PULP_SOLVER
        if name not in pulp.listSolvers() or not pulp.getSolver(name, msg=False).available():
            raise InputError(f"PuLP cannot call the solver {name!r}; it sees {', '.join(pulp.listSolvers(True))}")
        solver = pulp.getSolver(name, msg=False)
    if not isinstance(solver, pulp.LpSolver) or not solver.available() or not solver.mip or solver.name in _LP_ONLY:
        raise InputError(
            f"solver must name a MIP solver that PuLP can call, or be one, not {getattr(solver, 'name', solver)!r}"
        )
    solver = copy.copy(solver)
    options = _CLOSED_GAPS.get(solver.name, {"gapRel": 0, "gapAbs": 0})
    solver.msg, solver.optionsDict = False, {**solver.optionsDict, **options}
    for name in ("gapRel", "gapAbs"):
        if hasattr(solver, name):
            setattr(solver, name, 0)
    if solver.name in _MORE_OPTIONS:
        solver.options = [*solver.options, *_MORE_OPTIONS[solver.name]]
    return solver


class PulpSolver:
    """PuLP has no way to interrupt a solver. So once a call proves slow, calls go to a process that can be killed."""

    def __init__(self, solver: Any, deadline: Deadline) -> None:
        self.solver, self.deadline = choose_solver(solver), deadline
        self.is_slow = self.solver.name in _ALWAYS_APART

    def __call__(self, problem: Any) -> dict[str, float] | None:
        """The optimal values by name, or None if the problem is infeasible."""
        data = problem.toDict()
        if self.solver.name == "CPSAT" and any(variable["cat"] == "Continuous" for variable in data["variables"]):
            raise InputError("CPSAT would take the model's continuous variables as integers; choose another solver")
        status, values = self._outcome(data)
        if status != _OPTIMAL and _could_be_unbounded(data):
            # Solvers report "infeasible or unbounded" as either, or as neither. Two bounded questions settle it.
            if self._has_improving_ray(data):
                raise Unbounded
            status = _INFEASIBLE if self._outcome(_without_objective(data))[0] == _INFEASIBLE else _NO_PROOF
        if status not in (_OPTIMAL, _INFEASIBLE):
            raise SolverError(f"{self.solver.name} ended without proving optimality or infeasibility")
        return values if status == _OPTIMAL else None

    def _outcome(self, data: dict[str, Any]) -> tuple[int, dict[str, float]]:
        self.deadline.check()
        if not self.is_slow and len(data["variables"]) <= _IN_PROCESS_VARIABLES:
            status, values = _solve(data, self.solver, min(_IN_PROCESS_SECONDS, self.deadline.remaining + 0.01))
            if status != _NO_PROOF:
                return status, values
        self.is_slow = True
        return call_isolated(_solve, (data, self.solver, None), self.deadline.check)

    def _has_improving_ray(self, data: dict[str, Any]) -> bool:
        """Whether the objective improves along a direction that no row or bound ever stops."""
        steps = [{**variable, "cat": "Continuous"} for variable in data["variables"]]
        for step in steps:
            step["lowBound"], step["upBound"] = -float(step["lowBound"] is None), float(step["upBound"] is None)
        rows = [{**row, "constant": 0} for row in data["constraints"]]
        status, ray = PulpSolver(None, self.deadline)._outcome({**data, "variables": steps, "constraints": rows})
        changes = [term["value"] * ray.get(term["name"], 0) for term in data["objective"]["coefficients"]]
        return status == _OPTIMAL and data["parameters"]["sense"] * sum(changes) < -1e-9 * sum(map(abs, changes))


def _could_be_unbounded(data: dict[str, Any]) -> bool:
    open_ended = {v["name"] for v in data["variables"] if None in (v["lowBound"], v["upBound"])}
    return any(term["value"] and term["name"] in open_ended for term in data["objective"]["coefficients"])


def _without_objective(data: dict[str, Any]) -> dict[str, Any]:
    terms = [{**term, "value": 0} for term in data["objective"]["coefficients"]]
    return {**data, "objective": {**data["objective"], "coefficients": terms}}


def _solve(data: dict[str, Any], solver: Any, seconds: float | None) -> tuple[int, dict[str, float]]:
    variables, problem = pulp.LpProblem.fromDict(data)
    # PuLP 3's CyLP always minimises, through a file that is named after the problem.
    problem.setObjective(problem.sense * problem.objective)
    problem.sense, problem.name = pulp.LpMinimize, f"ftb{os.getpid()}"
    solver = copy.copy(solver)
    solver.timeLimit = seconds
    started = time.monotonic()
    try:
        outcome = problem.solve(solver)
    except pulp.PulpSolverError as error:
        if seconds is None:
            raise SolverError(f"{solver.name} failed: {error}") from None
        return _NO_PROOF, {}  # Perhaps only the short limit, or a Ctrl-C that reached the solver too.
    status = int(getattr(outcome, "status", outcome))
    # A CBC that ran out of time can say Optimal or Infeasible. PuLP 3 also says Optimal for any incumbent.
    ran_out = seconds is not None and time.monotonic() - started > 0.8 * seconds
    solution_status = _OPTIMAL if solver.name == "CyLP" else getattr(problem, "sol_status", _OPTIMAL)  # CyLP sets none.
    unproven = status == _OPTIMAL and solution_status != _OPTIMAL
    if ran_out or unproven or status not in (_OPTIMAL, _INFEASIBLE, _UNBOUNDED):
        return _NO_PROOF, {}
    values = {name: float(variable.varValue or 0) for name, variable in variables.items()}
    if status == _OPTIMAL and any(
        v["cat"] == "Integer" and abs(values[v["name"]] - round(values[v["name"]])) > 1e-4 for v in data["variables"]
    ):
        raise SolverError(f"{solver.name} gave a fractional solution; it must be a MIP solver")
    return status, values
