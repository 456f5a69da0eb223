"""A PySCIPOpt model from its start to its end, with its variables and written-out rows."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyscipopt

from ftb_opt.problem.solve.program import Program
from ftb_opt.support.arrays import Floats
from ftb_opt.support.deadline import Deadline, checkpoint
from ftb_opt.support.errors import SolverError

_FEW_NODES = 100


@contextmanager
def new_model(settings: Mapping[str, Any], seed: int = 0) -> Iterator[Any]:
    """A silent model that leaves Ctrl-C to Python. It is freed at once, since its plugins refer back to it."""
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParams({**settings, "misc/catchctrlc": False, "randomization/randomseedshift": seed % 2**30})
    try:
        yield model
    finally:
        model.free()


def optimize(model: Any, seconds: float) -> str:
    """Gives the status."""
    model.setParam("limits/time", min(seconds, 1e20))
    try:
        model.optimize()
    except Exception as error:  # PySCIPOpt turns every return code into a bare Exception.
        raise SolverError(f"SCIP failed: {error}") from None
    return model.getStatus()


def add_program(model: Any, program: Program) -> list[Any]:
    columns = (program.costs, program.lower, program.upper, program.is_integer)
    variables = []
    for cost, lower, upper, is_integer in zip(*(column.tolist() for column in columns), strict=True):
        checkpoint()
        variables.append(
            model.addVar(vtype=_kind(is_integer, lower, upper), obj=cost, lb=_finite(lower), ub=_finite(upper))
        )
    for terms, low, high in zip(program.terms(), program.low.tolist(), program.high.tolist(), strict=True):
        checkpoint()
        if math.isfinite(low) or math.isfinite(high):
            total = pyscipopt.quicksum(factor * variables[at] for at, factor in terms)
            model.addCons(pyscipopt.ExprCons(total, _finite(low), _finite(high)))
    return variables


def _kind(is_integer: bool, lower: float, upper: float) -> str:
    return "C" if not is_integer else "B" if lower >= 0 and upper <= 1 else "I"


def _finite(bound: float) -> float | None:
    return bound if math.isfinite(bound) else None


def some_solution(program: Program, deadline: Deadline) -> Floats | None:
    """The best that a short search finds. Variables that are fixed at zero never reach the solver."""
    used = np.flatnonzero((program.lower != 0) | (program.upper != 0))
    with new_model({"limits/nodes": _FEW_NODES}) as model:
        variables = add_program(model, program.on(used))
        optimize(model, deadline.remaining)
        if not model.getNSols():
            return None
        v, solution = np.zeros(len(program)), model.getBestSol()
        v[used] = [solution[variable] for variable in variables]
        return v
