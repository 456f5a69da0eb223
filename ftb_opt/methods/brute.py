"""Every subset, cheapest first, against the definition."""

import functools
import itertools

import numpy as np

from ftb_opt.problem.incumbent import Incumbent
from ftb_opt.problem.problem import Problem
from ftb_opt.support.arrays import as_ints
from ftb_opt.support.deadline import checkpoint

MAX_ELEMENTS = 20


def refusal(problem: Problem) -> str | None:
    if problem.size > MAX_ELEMENTS:
        return f"it tries all 2^{problem.size} subsets, and can finish only up to {MAX_ELEMENTS} elements"
    return None


def solve_brute(incumbent: Incumbent) -> None:
    problem = incumbent.problem
    exposed = sum(1 << element for element in np.flatnonzero(~problem.safe).tolist())
    scenarios = [sum(1 << element for element in threat.lost.tolist()) for threat in problem.threats]

    def members(subset: int) -> list[int]:
        return [element for element in range(problem.size) if subset >> element & 1]

    @functools.cache
    def rank(subset: int) -> int:
        return problem.matroid.rank_at(as_ints(members(subset)))

    @functools.cache
    def rank_after(lost: int) -> int:
        return problem.goal.rank_after(problem, as_ints(members(lost)))

    def survives(subset: int) -> bool:
        bits = [1 << element for element in members(subset & exposed)]
        losses = map(sum, itertools.combinations(bits, min(problem.k, len(bits))))
        return all(rank(subset & ~lost) == rank_after(lost) for lost in itertools.chain(losses, scenarios))

    totals = np.zeros(1, dtype=problem.costs.dtype)
    for cost in problem.costs:
        totals = np.concatenate([totals, totals + cost])
    for number, subset in enumerate(np.argsort(totals, kind="stable").tolist()):
        checkpoint()
        if number % 4096 == 0:
            incumbent.raise_bound(totals.item(subset))
        if subset.bit_count() >= problem.rank:
            incumbent.context.stats.nodes += 1
            if survives(subset):
                incumbent.insist(as_ints(members(subset)))
                incumbent.declare_optimal()
                return
    raise problem.contradiction("no subset survives, though the whole does")
