"""Exact search for the failures that break a set, with the routine of its structure."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ftb_opt.problem.jobs import WHOLE_SPAN
from ftb_opt.problem.oracle.interface import Oracle
from ftb_opt.problem.outages import NO_OUTAGE, Failure, Outage
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.protection import Owed
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.problem.reduction import Reduction, restriction
from ftb_opt.support.arrays import Ints, as_ints, join, without

_REPAIRS_PER_SEARCH = 200


def first_failure(problem: Problem, selection: Ints) -> Failure | None:
    """A failure that `selection` does not survive, or None, which proves that there is none."""
    return next(failures(problem, selection), None)


def failures(problem: Problem, selection: Ints) -> Iterator[Failure]:
    """Failures that break `selection`, lazily: at least one if any exists."""
    for tier in problem.tiers:
        yield from _failures_in_tier(tier, selection)


def _failures_in_tier(problem: Problem, selection: Ints) -> Iterator[Failure]:
    if not (problem.rank or problem.is_hopeless):
        return
    if not spans(problem, selection, as_ints()):
        yield Failure(as_ints(), problem.outages[0])
    elif problem.k and not problem.job.needs_basis:
        yield from Oracle.of(problem).job_failures(selection)
    elif problem.k:
        for elements in _k_failures(problem, selection):
            yield Failure(np.sort(elements), problem.outages[0])
        if len(problem.risks):
            yield from Oracle.of(problem).risk_failures(selection)
    yield from scenario_failures(problem, selection)


def scenario_failures(problem: Problem, selection: Ints) -> Iterator[Failure]:
    """Each scenario that breaks a set which does the job."""
    broken = (outage for outage in problem.losses[1:] if not spans(problem, selection, outage.lost))
    yield from (Failure(outage.lost, outage) for outage in broken)
    if problem.variants:
        yield from (Failure(outage.lost, outage) for outage in Oracle.of(problem).fatal_variants(selection))


def spans(problem: Problem, selection: Ints, lost: Ints, outage: Outage = NO_OUTAGE) -> bool:
    """The definition, for one failure: whether the rest of `selection` keeps what is asked for."""
    if problem.is_hopeless:
        return False
    job = problem.job.after(outage)
    needed = problem.protection.level_after(problem, job, lost)
    level = job.level(problem.matroid, without(selection, lost))
    if level > needed:
        raise problem.contradiction(f"a subset has rank {level}, but the whole has rank {needed}")
    return level == needed


def rest_after(problem: Problem, selection: Ints, outage: Outage) -> Reduction[Problem]:
    """What is left to break of a set that has survived an outage's loss.

    The set can then stand for the ground set, unless the protection depends on what that keeps.
    """
    kept = without(selection if problem.keeps_full_rank else problem.elements, outage.lost)
    risks, job = problem.risks.after(outage.causes), problem.job.after(outage)
    rest = replace(problem, k=outage.k, scenarios=(), risks=risks, job=job)
    if len(kept) == problem.size:
        return Reduction(rest, problem.elements, problem.size, Reason(Rule.TRIED, problem.elements, problem.origin))
    return restriction(rest, kept)


def first_set(problem: Problem, order: Ints) -> Ints | Failure:
    """A feasible set that prefers the first elements of `order`, which lists all; or else proof that there is none.

    The sparse subset survives what the ground set does, but for joint failures. Each that breaks it brings in what the
    ground set relies on then.
    """
    selection = Oracle.of(problem).sparse_subset(order)
    for tier in problem.tiers:
        if isinstance(repaired := _repaired(tier, selection, order), Failure):
            return repaired
        selection = repaired
    return selection


def _repaired(problem: Problem, selection: Ints, order: Ints) -> Ints | Failure:
    while True:
        before, failure = len(selection), None
        for failure in itertools.islice(failures(problem, selection), _REPAIRS_PER_SEARCH):
            lost, outage = failure.elements, failure.outage
            if not spans(problem, problem.elements, lost, outage):
                return failure
            if not spans(problem, selection, lost, outage):
                support = problem.job.after(outage).support(problem.matroid, without(order, lost))
                selection = np.union1d(selection, support)
        if failure is None:
            return selection
        if len(selection) == before:
            raise problem.contradiction("the ground set survives a failure that its sparse subset does not")


def _k_failures(problem: Problem, selection: Ints) -> Iterator[Ints]:
    safe = problem.safe[selection]
    owed = problem.protection.owed(problem, selection)
    if not len(owed.elements):
        return
    if (~safe).sum() <= problem.k:  # Losing more never helps, so only the total loss needs testing.
        if not spans(problem, selection, selection[~safe]):
            yield _shrunk(problem, selection, selection[~safe], owed)
    elif problem.keeps_full_rank or problem.k == 1 or problem.job is WHOLE_SPAN:
        yield from Oracle.of(problem).failures(selection, owed)
    else:  # What a larger failure parts may be cut off from the sources in any case, and then it is not owed.
        yield from (_shrunk(problem, selection, lost, owed) for lost in Oracle.of(problem).failures(selection, owed))


def _shrunk(problem: Problem, selection: Ints, failure: Ints, owed: Owed) -> Ints:
    """The part of a breaking failure that lies outside one hyperplane: a witness that people can read."""
    matroid, left = problem.matroid, without(selection, failure)
    basis = matroid.basis_at(join([left, failure]), problem.rank)
    for at in np.flatnonzero(np.isin(basis, failure))[::-1].tolist():
        hyperplane = np.delete(basis, at)
        if owed.is_everything or not matroid.spanned_at(hyperplane, owed.elements).all():
            return failure[~matroid.spanned_at(hyperplane, failure)]
    raise problem.contradiction("a failure that breaks a set lies outside no hyperplane")


def survives_every_k(problem: Problem, selection: Ints, k: int) -> bool:
    """A reason why no larger k has another answer, for a set that is feasible when the call's k is this one."""
    if k >= problem.size + len(problem.risks):
        return True
    if k < problem.job.highest_own_k():
        return False
    problem = problem.at_k(k + 1).facing(k + 1)
    matroid, job, rest = problem.matroid, problem.job, without(problem.elements, selection)
    lasting = without(selection[problem.safe[selection]], problem.risks.hit.members)
    if job.level(matroid, lasting) == job.ideal(problem):
        return True
    if problem.keeps_full_rank:
        return False
    # What is not bought is of no use: it is spanned by what never fails, or lies in components of its own.
    ids, rest = matroid.component_ids(), rest[~matroid.spanned_at(lasting, rest)]
    return not np.isin(ids[rest], ids[selection]).any()
