"""`sweep`: the cost of robustness, k by k."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Unpack

from ftb_opt.api.posing import WeightedProblem, pose_weighted
from ftb_opt.api.single_solve import SingleSolve
from ftb_opt.methods.choice import MethodChoice
from ftb_opt.problem.context import SolveContext
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.question import Question, listing_keywords
from ftb_opt.problem.result import Progress, Result, Status
from ftb_opt.support.arrays import Ints
from ftb_opt.support.checks import whole_number
from ftb_opt.support.deadline import Limit
from ftb_opt.support.text import table


@dataclass(frozen=True)
class Sweep:
    """`results[k]` is the result for k. `beyond` is the infeasible result that ended the sweep, if one did."""

    results: tuple[Result, ...]
    beyond: Result | None = None

    @property
    def rows(self) -> list[dict[str, Any]]:
        """One record for each k, the infeasible one included, ready for a DataFrame."""
        results = [*self.results, *filter(None, [self.beyond])]
        return [{"k": result.k, "elements": len(result.elements), **result.summary} for result in results]

    def __str__(self) -> str:
        return table(self.rows)


@listing_keywords
def sweep(
    matroid: Any,
    *,
    max_k: int | None = None,
    method: str = "auto",
    backend: str = "scip",
    time_limit: float | None = None,
    gap: float = 0,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    **question: Unpack[Question],
) -> Sweep:
    """Solve for k = 0, 1, ... up to `max_k`, the largest feasible k, or the k after which nothing changes.

    `time_limit` is for each k. Each solve starts from the bound and the cuts of the one before.

    >>> from ftb_opt import UniformMatroid
    >>> [result.cost for result in sweep(UniformMatroid(2, 4)).results]
    [2, 3, 4]
    """
    choice = MethodChoice(method, backend)
    problem, weights, _ = pose_weighted(matroid, 0, question)
    results: list[Result] = []
    flats: list[Any] = []
    bound: float = 0
    for k in itertools.count() if max_k is None else range(whole_number(max_k, "max_k") + 1):
        context = replace(SolveContext.of(time_limit, seed), carried_flats=flats)
        single = SingleSolve(WeightedProblem(replace(problem, k=k), weights, k), context, gap, progress)
        result = single.solve(choice, known_bound=bound)
        if result.status is Status.INFEASIBLE:
            return Sweep(tuple(results), result)
        results.append(result)
        incumbent = single.incumbent
        if incumbent is None or result.limit is Limit.INTERRUPT or _survives_every_k(problem, incumbent.best):
            break
        bound, flats = incumbent.bound, context.binding_flats
    return Sweep(tuple(results))


def _survives_every_k(problem: Problem, selection: Ints) -> bool:
    """Whether the set's safe part spans all that is asked for. Then no larger k has another answer."""
    asked = problem.goal.owed(problem, selection).elements
    return bool(problem.matroid.spanned_at(selection[problem.safe[selection]], asked).all())
