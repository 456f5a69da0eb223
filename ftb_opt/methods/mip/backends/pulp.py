"""Cut and re-solve, on any solver that PuLP can call."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pulp

from ftb_opt.methods.mip.backends.pulp_solver import PulpSolver
from ftb_opt.methods.mip.formulation import Formulation, LazyRows
from ftb_opt.problem.oracle.rows import Row


def solve(formulation: Formulation, solver: object = None) -> None:
    problem = pulp.LpProblem("ftb", pulp.LpMinimize)
    variables = []
    for at, lower in enumerate(formulation.lower.tolist()):
        formulation.context.deadline.check()
        variables.append(problem.add_variable(f"x{at}", lower, 1, "Integer"))
    problem.setObjective(pulp.lpDot(formulation.costs.tolist(), variables))
    add_rows(problem, variables, formulation.rows, formulation)
    if not solve_lazily(problem, variables, formulation, {}, solver, formulation):
        formulation.bounded(formulation.cutoff)


def add_rows(problem: Any, variables: list[Any], rows: Sequence[Row], lazy: LazyRows) -> None:
    for row in rows:
        lazy.context.deadline.check()
        problem += pulp.lpDot(row.coefficients.tolist(), [variables[at] for at in row.elements.tolist()]) >= row.rhs


def solve_lazily(
    problem: Any,
    variables: list[Any],
    lazy: LazyRows,
    values: dict[str, float],
    solver: object = None,
    formulation: Formulation | None = None,
) -> bool:
    """Solve, and leave the solution in `values`, by name. False means that there is none (below the cutoff).

    Each round solves a relaxation, so its optimum is a bound, and the first that needs no row is the answer.
    """
    call = PulpSolver(solver, lazy.context.deadline)
    while True:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # PuLP 3 announces PuLP 4 from its own code.
            solution = call(problem)
        if solution is None:
            return False
        x = np.array([solution.get(variable.name, 0.0) for variable in variables])
        objective = problem.objective
        value = objective.constant + sum(factor * solution.get(v.name, 0.0) for v, factor in objective.items())
        rows = lazy.needed(x)
        if not rows:
            values.update(solution)
            lazy.found(x)
        lazy.bounded(value)
        if not rows:
            return True
        if formulation:
            formulation.rounded(x)
            if value >= formulation.cutoff:
                return False
        lazy.context.stats.cuts += len(rows)
        add_rows(problem, variables, rows, lazy)
