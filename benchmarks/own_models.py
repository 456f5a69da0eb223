"""A network as a user's own PuLP or MathOpt model, with side constraints."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import ftb_opt as ftb
from benchmarks.baselines.cuts import stars
from benchmarks.cases import Task
from benchmarks.outcome import Outcome
from ftb_opt.support.arrays import Ints


def side_rows(task: Task) -> Iterator[tuple[Ints, Ints, int]]:
    """Each as its links, their coefficients, and the most that they may add up to."""
    if "most_degree" in task.options:
        yield from ((star, np.ones_like(star), task.options["most_degree"]) for star in stars(task.graph))
    if "budget" in task.options:
        yield np.arange(len(task.weights)), *task.options["budget"]


def _pulp(task: Task) -> tuple[Any, list[Any]]:
    import pulp

    model = pulp.LpProblem("network")
    x = [model.add_variable(f"x{link}", cat="Binary") for link in range(len(task.weights))]
    model += pulp.lpDot(task.weights.tolist(), x)
    for links, factors, most in side_rows(task):
        model += pulp.lpDot(factors.tolist(), [x[link] for link in links]) <= most
    return model, x


def _mathopt(task: Task) -> tuple[Any, list[Any]]:
    from ortools.math_opt.python import mathopt

    model = mathopt.Model()
    x = [model.add_binary_variable() for _ in task.weights]
    for variable, weight in zip(x, task.weights.tolist(), strict=True):
        model.objective.set_linear_coefficient(variable, weight)
    for links, factors, most in side_rows(task):
        row = model.add_linear_constraint(ub=most)
        for link, factor in zip(links.tolist(), factors.tolist(), strict=True):
            row.set_coefficient(x[link], factor)
    return model, x


def prepared(library: str, task: Task) -> Callable[[Task, float], Outcome]:
    """The solve of a model that its user has already built."""
    model, x = {"PuLP": _pulp, "MathOpt": _mathopt}[library](task)

    def solve(task: Task, limit: float) -> Outcome:
        result = ftb.solve_model(model, ftb.FaultTolerant(x, task.matroid, task.k), time_limit=limit)
        return Outcome(result.status == "optimal", result.objective and round(result.objective), result.bound)

    return solve
