"""One call of a PuLP solver that ends in a proof, and can be stopped at any time, on PuLP 3 and 4."""

import copy
import time
from typing import Any

import pulp

from ftb_opt.deadline import Deadline
from ftb_opt.errors import InputError, SolverError
from ftb_opt.isolation import call_isolated

_IN_PROCESS_SECONDS = 0.5
_CP_SAT_OPTIONS = {"relative_gap_limit": 0, "absolute_gap_limit": 0, "catch_sigint_signal": False, "threads": 1}
_OPTIMAL, _INFEASIBLE, _UNBOUNDED, _NO_PROOF = 1, -1, -2, 0


def choose_solver(solver: Any) -> Any:
    """A silent copy of the solver, or the one of that name, with its gaps closed. SCIP_PY needs no install."""
    if solver is None or isinstance(solver, str):
        name = solver or "SCIP_PY"
        if name not in pulp.listSolvers() or not pulp.getSolver(name, msg=False).available():
            raise InputError(f"PuLP cannot call the solver {name!r}; it sees {', '.join(pulp.listSolvers(True))}")
        solver = pulp.getSolver(name, msg=False)
    if not isinstance(solver, pulp.LpSolver) or not solver.available() or not solver.mip:
        raise InputError(f"solver must name a MIP solver that PuLP can call, or be one, not {solver!r}")
    solver = copy.copy(solver)
    options = _CP_SAT_OPTIONS if solver.name == "CPSAT" else {"gapRel": 0, "gapAbs": 0}
    solver.msg, solver.optionsDict = False, {**solver.optionsDict, **options}
    for name in ("gapRel", "gapAbs"):
        if hasattr(solver, name):
            setattr(solver, name, 0)
    if solver.name == "SCIP_PY":
        solver.options = [*solver.options, "misc/catchctrlc", False]
    return solver


class PulpSolver:
    """PuLP has no way to interrupt a solver. So once a call proves slow, calls go to a process that can be killed."""

    def __init__(self, solver: Any, deadline: Deadline) -> None:
        self.solver, self.deadline = choose_solver(solver), deadline
        self.is_slow = False

    def __call__(self, problem: Any) -> dict[str, float] | None:
        """The optimal values by name, or None if the problem is infeasible."""
        data, status = problem.toDict(), _NO_PROOF
        if self.solver.name == "CPSAT" and any(variable["cat"] == "Continuous" for variable in data["variables"]):
            raise InputError("CPSAT would take the model's continuous variables as integers; choose another solver")
        self.deadline.check()
        if not self.is_slow:
            status, values = _solve(data, self.solver, min(_IN_PROCESS_SECONDS, self.deadline.remaining + 0.01))
        if status == _NO_PROOF:
            self.is_slow = True
            status, values = call_isolated(_solve, (data, self.solver, None), self.deadline.check)
        if status == _UNBOUNDED:
            raise InputError("the model is unbounded")
        if status == _NO_PROOF:
            raise SolverError(f"{self.solver.name} ended without proving optimality or infeasibility")
        return values if status == _OPTIMAL else None


def _solve(data: dict[str, Any], solver: Any, seconds: float | None) -> tuple[int, dict[str, float]]:
    variables, problem = pulp.LpProblem.fromDict(data)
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
    unproven = status == _OPTIMAL and getattr(problem, "sol_status", _OPTIMAL) != _OPTIMAL
    if ran_out or unproven or status not in (_OPTIMAL, _INFEASIBLE, _UNBOUNDED):
        return _NO_PROOF, {}
    values = {name: float(variable.varValue or 0) for name, variable in variables.items()}
    if status == _OPTIMAL and any(
        v["cat"] == "Integer" and abs(values[v["name"]] - round(values[v["name"]])) > 1e-4 for v in data["variables"]
    ):
        raise SolverError(f"{solver.name} gave a fractional solution; it must be a MIP solver")
    return status, values
