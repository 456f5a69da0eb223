"""Variables and written-out rows in a PySCIPOpt model."""

import math
from typing import Any

import numpy as np
import pyscipopt

from ftb_opt.problem.solve.program import Program
from ftb_opt.support.arrays import Floats
from ftb_opt.support.deadline import Deadline

_FEW_NODES = 100


def add_program(model: Any, program: Program) -> list[Any]:
    columns = (program.costs, program.lower, program.upper, program.is_integer)
    variables = [
        model.addVar(vtype=_kind(is_integer, lower, upper), obj=cost, lb=_finite(lower), ub=_finite(upper))
        for cost, lower, upper, is_integer in zip(*(column.tolist() for column in columns), strict=True)
    ]
    for terms, low, high in zip(program.terms(), program.low.tolist(), program.high.tolist(), strict=True):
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
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParams(
        {"limits/nodes": _FEW_NODES, "limits/time": min(deadline.remaining, 1e20), "misc/catchctrlc": False}
    )
    try:
        variables = add_program(model, program.on(used))
        model.optimize()
        if not model.getNSols():
            return None
        v, solution = np.zeros(len(program)), model.getBestSol()
        v[used] = [solution[variable] for variable in variables]
        return v
    finally:
        model.free()
