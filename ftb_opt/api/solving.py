"""`solve`."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from ftb_opt.api.posing import pose
from ftb_opt.api.single_solve import SingleSolve
from ftb_opt.methods.choice import MethodChoice
from ftb_opt.problem.context import SolveContext
from ftb_opt.problem.result import Progress, Result
from ftb_opt.problem.weights import parse_weights


def solve(
    matroid: Any,
    k: int,
    *,
    weights: Any = None,
    safe: Iterable[Any] = (),
    scenarios: Any = (),
    best_effort: bool = False,
    method: str = "auto",
    backend: str = "scip",
    time_limit: float | None = None,
    gap: float = 0,
    seed: int = 0,
    start: Iterable[Any] | None = None,
    kernel: str = "auto",
    solver: Any = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Find a cheapest set that keeps the matroid's rank after any k of its elements fail.

    `weights` is a mapping, a sequence in ground order or an edge attribute's name; None counts elements.
    `safe` elements never fail. Each of the `scenarios` is a set that may fail together, apart from the k.
    With `best_effort`, the set need only survive what the whole ground set would.

    "optimal" and "infeasible" are proofs, and any set returned has been verified outside the solver. The
    problem is NP-hard: `time_limit`, `gap` or Ctrl-C ends the solve with the best set and a true bound.

    >>> import networkx as nx
    >>> from ftb_opt import GraphicMatroid
    >>> result = solve(GraphicMatroid(nx.petersen_graph()), 1)
    >>> print(result)
    optimal: 11 elements, cost 11
    """
    context = SolveContext.of(time_limit, seed)
    choice = MethodChoice(method, backend, kernel, solver)
    problem = pose(matroid, k, safe, scenarios, best_effort)
    parsed = parse_weights(weights, problem.matroid.ground)
    positions = None if start is None else problem.matroid.ground.positions(start, "start")
    return SingleSolve(replace(problem, costs=parsed.units), int(k), parsed, context, gap, progress).solve(
        choice, positions
    )
