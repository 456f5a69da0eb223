"""Reductions that keep an optimum: loops, surplus parallel elements, and the split into components."""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ftb_opt.problem.oracle.failures import first_failure, spans
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.protection import FULL_RANK
from ftb_opt.problem.reasons import Rule
from ftb_opt.problem.reduction import Reduction
from ftb_opt.problem.result import Stats
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.problem.solve.travelling import TravellingReasons
from ftb_opt.support.arrays import NOTHING, Ints, Mask, groups_of, join, mask_of, places_in_group, without
from ftb_opt.support.deadline import Deadline
from ftb_opt.support.fallbacks import note_fallback, recording_fallbacks

_WORTH_SENDING = 500  # Elements. A smaller component is solved before a process has started.
_SHARE_OF_TIME, _TRAVEL_SECONDS = 0.95, 0.5  # A worker stops early, so that what it has is back in time.


class _Answer(NamedTuple):
    """What a worker found out about a component."""

    best: Ints
    bound: float
    stats: Stats
    deductions: TravellingReasons
    prover: str
    fallbacks: list[str]


def solve_by_components(
    incumbent: Incumbent, method: Callable[[Incumbent], object], useful: Mask | None = None
) -> None:
    """Run `method` on each connected component, less the elements that are not `useful`."""
    problem = incumbent.problem
    # A terminal or a target can lean on several components.
    ids = problem.matroid.component_ids() if problem.job.needs_basis else np.zeros(problem.size, dtype=np.int64)
    if useful is not None:
        surplus = without(np.flatnonzero(~useful), incumbent.best)
        incumbent.deduce(Rule.SURPLUS_TWINS, surplus)
        ids = np.where(mask_of(surplus, problem.size), -1, ids)
    if len(ids) and ids.min() == ids.max() >= 0:
        method(incumbent)
        return
    with incumbent.split(Rule.COMPONENT, groups_of(ids)) as parts:
        if not incumbent.context.is_compared:
            for part in parts:
                part.raise_bound(basis_bound(part.problem))
        parts = sorted(parts, key=lambda part: part.problem.size)
        with incumbent.context.phase():
            _solve_side_by_side(parts, method)
        for part in parts:
            if not part.is_proven:
                method(part)


def _solve_side_by_side(parts: list[Incumbent], method: Callable[[Incumbent], object]) -> None:
    """Large components go to idle workers. The last stays, so that they can join in its search once they are done."""
    if not parts or not (team := parts[0].context.team):
        return
    context = parts[0].context
    away: set[Incumbent] = set()

    def take_back(part: Incumbent, answer: _Answer | None) -> None:
        away.remove(part)
        if answer:
            context.count(answer.stats)
            context.credit(answer.prover)
            context.deductions += answer.deductions
            for sentence in answer.fallbacks:
                note_fallback(sentence)
            part.insist(answer.best)
            part.raise_bound(answer.bound)

    for part in parts:
        team.collect()
        if team.has_room and part.problem.size >= _WORTH_SENDING and part is not parts[-1] and not part.is_proven:
            away.add(part)
            seconds = max(context.deadline.remaining * _SHARE_OF_TIME - _TRAVEL_SECONDS, 0)
            arguments = method, part.problem, part.best, seconds, context.seed
            team.send(_solved, arguments, functools.partial(take_back, part))
        elif not part.is_proven:
            method(part)
    while away:
        team.collect(wait=True)


def _solved(method: Callable[[Incumbent], object], problem: Problem, best: Ints, seconds: float, seed: int) -> _Answer:
    context = SolveContext(Deadline(seconds), seed)
    incumbent = Incumbent(problem, context, best)
    with recording_fallbacks() as fallbacks, context.deadline.stopping():
        method(incumbent)
    deductions = TravellingReasons(context.deductions)
    return _Answer(incumbent.best, incumbent.bound, context.stats, deductions, context.prover, fallbacks)


def fully_protected(incumbent: Incumbent) -> Incumbent:
    """A stand-in without best effort, where that asks for the same: if the best set survives every failure in full.

    All elements together then do so too. This is so of most components, and full protection has stronger rows.
    """
    problem = incumbent.problem
    if problem.keeps_full_rank or not problem.job.needs_basis:
        return incumbent
    full = replace(problem, protection=FULL_RANK)
    if first_failure(full, incumbent.best):
        return incumbent
    reason = incumbent.deduce(Rule.UNFIXED, problem.elements)
    return incumbent.stand_in(Reduction(full, problem.elements, problem.size, reason), incumbent.best)


def basis_bound(problem: Problem) -> float:
    """What the cheapest elements cost: a basis where every feasible set holds one, and k to spare where all can fail.

    Greedy finds the cheapest spanning set of each size: the cheapest basis, and the cheapest of the other elements.
    """
    problem = problem.tiers[0]
    order, size, spare = problem.by_cost, problem.least_size, 0
    if problem.keeps_full_rank and not problem.safe.any() and (size or not spans(problem, NOTHING, NOTHING)):
        size, spare = max(size, 1), problem.k
    if not problem.job.needs_basis or problem.sketch is not problem.matroid:  # The latter's elimination is slow.
        return problem.cost(order[: size + spare])
    basis = problem.matroid.basis_at(order, size)
    return problem.cost(join([basis, without(order[: size + spare], basis)[:spare]]))


def twin_ids(problem: Problem) -> Ints:
    """Equal numbers for elements that can stand in for each other: parallel, and alike in how they fail."""
    ids = problem.matroid.parallel_ids()
    ranked = np.sort(ids)
    if not (ranked[1:] == ranked[:-1]).any():
        return ids
    groups = map(problem.risks.lost.__getitem__, range(problem.risks.group_count))  # Parallels share their nodes.
    for members in [np.flatnonzero(problem.safe), *(outage.lost for outage in problem.losses[1:]), *groups]:
        if len(members):
            refined = np.unique(2 * ids + mask_of(members, problem.size), return_inverse=True)[1]
            ids = np.where(ids < 0, -1, refined)
    return ids


def useful_parallels(problem: Problem) -> Mask:
    """Of each class of twins, the k + 1 cheapest, or the cheapest alone if they are safe.

    A dearer twin in a set can be swapped for an unused cheaper one. If all those are used, one of them
    outlives any failure that the dearer twin outlives, so it can be dropped.
    """
    ids = twin_ids(problem)
    ranked = np.sort(ids)
    if not (ranked[1:] == ranked[:-1]).any():
        return ids >= 0
    order = problem.by_cost
    kept = places_in_group(ids[order]) <= np.where(problem.safe[order], 0, problem.k)
    return mask_of(order[kept], problem.size) & (ids >= 0)
