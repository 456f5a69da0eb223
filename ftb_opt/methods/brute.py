"""Every subset, cheapest first, against the definition."""

import functools
import itertools
from collections.abc import Iterator

import numpy as np

from ftb_opt.problem.jobs import Job
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.support.arrays import Ints, as_ints
from ftb_opt.support.deadline import checkpoint

MAX_ELEMENTS = 20


def refusal(problem: Problem) -> str | None:
    if problem.size > MAX_ELEMENTS:
        return f"it tries all 2^{problem.size} subsets, and can finish only up to {MAX_ELEMENTS} elements"
    return None


def solve_brute(incumbent: Incumbent) -> None:
    problem = incumbent.problem
    incumbent.context.credit("brute")

    def bits(positions: Ints) -> int:
        return sum(1 << element for element in positions.tolist())

    def members(subset: int) -> list[int]:
        return [element for element in range(problem.size) if subset >> element & 1]

    exposed = bits(np.flatnonzero(~problem.safe))
    outages = []
    for tier in problem.tiers:
        outages += [(outage.k, bits(outage.lost), tier.job.after(outage)) for outage in tier.every_outage()]

    @functools.cache
    def level(job: Job, subset: int) -> int:
        return job.level(problem.matroid, as_ints(members(subset)))

    @functools.cache
    def level_after(job: Job, lost: int) -> int:
        return problem.protection.level_after(problem, job, as_ints(members(lost)))

    def losses(subset: int) -> Iterator[tuple[Job, int]]:
        for k, lost, job in outages:
            singles = [1 << element for element in members(subset & exposed & ~lost)]
            most = min(k, len(singles))
            for count in range(most if job.needs_basis else 0, most + 1):  # A further loss can excuse a target.
                yield from ((job, lost + sum(more)) for more in itertools.combinations(singles, count))

    def survives(subset: int) -> bool:
        return all(level(job, subset & ~lost) == level_after(job, lost) for job, lost in losses(subset))

    totals = np.zeros(1, dtype=problem.costs.dtype)
    for cost in problem.costs:
        totals = np.concatenate([totals, totals + cost])
    for number, subset in enumerate(np.argsort(totals, kind="stable").tolist()):
        checkpoint()
        if number % 4096 == 0:
            incumbent.raise_bound(totals.item(subset))
        if subset.bit_count() >= problem.least_size:
            incumbent.context.stats.nodes += 1
            if survives(subset):
                incumbent.insist(as_ints(members(subset)))
                incumbent.declare_optimal()
                return
    raise problem.contradiction("no subset survives, though the whole does")
