"""A rota survives just if each of its shifts does, and a shift is a plain question of workers and posts."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from ftb_opt.matroids.rota import Rota, Shift
from ftb_opt.problem.jobs import WHOLE_SPAN
from ftb_opt.problem.oracle.failures import failures
from ftb_opt.problem.oracle.rows import Row, flat_row
from ftb_opt.problem.oracle.separation import Separator
from ftb_opt.problem.outages import Failure, Outage
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.structures.default.surplus import short_post_sets
from ftb_opt.structures.matchings import Matchings
from ftb_opt.support.arrays import Floats, Ints, mask_of
from ftb_opt.support.deadline import oracle_call


def is_about_surplus(problem: Problem) -> bool:
    """Whether a set survives just if any posts of a shift have k more workers than they need."""
    return problem.keeps_full_rank and not (problem.has_joint_failures or problem.safe.any())


def shift_row(problem: Problem, outage: Outage, shift: Shift, outside: Ints, corank: int) -> Row:
    """Without these of its workers, the shift falls short by so many. Each can fill only one of its places."""
    workers = shift.workers[outside]
    reason = Reason(Rule.SHIFT, workers, problem.origin, (corank, shift.number), outage)
    return flat_row(problem, outage, workers, corank, reason)


def posts_row(problem: Problem, shift: Shift, posts: Ints) -> Row:
    outside = np.flatnonzero(shift.serves[posts].any(axis=0))
    return shift_row(problem, problem.outages[0], shift, outside, int(shift.needs[posts].sum()))


def post_rows(problem: Problem, rota: Rota) -> list[Row]:
    """The row of each whole shift, and of each post in it."""
    rows = []
    for shift in rota.shifts:
        posts = np.arange(len(shift.needs))
        rows += [posts_row(problem, shift, some) for some in (posts, *posts[:, None])]
    return list({row.key: row for row in rows}.values())


def surplus_rows(problem: Problem, rota: Rota, x: Floats, rng: np.random.Generator | None = None) -> Iterator[Row]:
    """Those of posts with too little of x to spare: some, if there are any. A random order finds others each time."""
    oracle_call()
    for shift in rota.shifts:
        order = rng.permutation(len(shift.needs)) if rng else np.arange(len(shift.needs))
        for posts in short_post_sets(shift.serves[order], shift.needs[order], x[shift.workers], problem.k):
            yield posts_row(problem, shift, order[posts])


def shift_failures(problem: Problem, rota: Rota, selection: Ints) -> Iterator[Failure]:
    is_chosen = mask_of(selection, problem.size)
    if is_about_surplus(problem):
        for row in surplus_rows(problem, rota, is_chosen.astype(np.float64)):
            yield Failure(row.elements[is_chosen[row.elements]][row.reason.data[0] - 1 :], problem.outages[0])
        return
    for shift in rota.shifts:
        for failure in failures(
            _alone(replace(problem, scenarios=()), shift), np.flatnonzero(is_chosen[shift.workers])
        ):
            outage = _in_rota(problem, failure.outage)
            yield Failure(np.union1d(outage.lost, shift.workers[failure.elements]), outage)


def _alone(problem: Problem, shift: Shift) -> Problem:
    """The problem of one shift, on its workers."""
    workers = shift.workers
    scenarios = (replace(each, lost=np.flatnonzero(np.isin(workers, each.lost))) for each in problem.outages[1:])
    return replace(
        problem,
        matroid=shift.team,
        kind=Matchings,
        job=WHOLE_SPAN,
        costs=problem.costs[workers],
        safe=problem.safe[workers],
        scenarios=tuple(scenarios),
        risks=problem.risks.on(workers, problem.size),
        places=problem.origin[workers],
    )


def _in_rota(problem: Problem, outage: Outage) -> Outage:
    if outage.is_bare or outage.causes:
        return problem.risks.outage(problem.k, outage.causes) if outage.causes else problem.outages[0]
    return next(each for each in problem.outages[1:] if each.scenario == outage.scenario)


class ShiftRows:
    is_exact = True

    def __init__(self, problem: Problem, rota: Rota) -> None:
        self.problem, self.rota = problem, rota

    @cached_property
    def _problems(self) -> list[Problem]:
        return [_alone(self.problem, shift) for shift in self.rota.shifts]

    def __call__(self, x: Floats, rng: np.random.Generator) -> Iterable[Row]:
        if is_about_surplus(self.problem):
            return surplus_rows(self.problem, self.rota, x, rng)
        return self._of_each_shift(x, rng)

    def _of_each_shift(self, x: Floats, rng: np.random.Generator) -> Iterator[Row]:
        for shift, alone in zip(self.rota.shifts, self._problems, strict=True):
            for flat in (row.reason for row in Separator(alone, rng)(x[shift.workers])):
                assert flat.outage
                yield shift_row(self.problem, _in_rota(self.problem, flat.outage), shift, flat.members, flat.data[0])
