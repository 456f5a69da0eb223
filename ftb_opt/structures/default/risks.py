"""Exact searches for failures of groups and nodes, and for those that break a job, with nothing but an oracle."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ftb_opt.problem.oracle.failures import first_failure, rest_after, spans
from ftb_opt.problem.outages import NO_RISKS, Failure, Outage
from ftb_opt.problem.problem import Problem
from ftb_opt.support.arrays import Ints, as_ints, join, mask_of, without
from ftb_opt.support.deadline import checkpoint

QuickTest = Callable[[Ints, int], bool]
"""True only if a set survives the loss of these elements and then any so many failures of single ones."""


def group_failures(problem: Problem, selection: Ints, survives: QuickTest | None = None) -> Iterator[Failure]:
    """Branch on groups, and leave the failures of single elements after them to the structure's own search.

    A group that takes at most one element of the set's sparse subset does no more harm than that element's failure.
    So only the others are tried, heaviest first, and each is spared in the branches after its own.
    """
    risks = problem.risks
    stack: list[tuple[tuple[int, ...], Ints, list[int]]] = [((), as_ints(), [])]
    while stack:
        checkpoint()
        causes, lost, spared = stack.pop()
        k = problem.k - len(causes)
        is_in_doubt = causes and not (survives and survives(lost, k))
        if is_in_doubt and (failure := _failure_under(problem, selection, risks.outage(problem.k, causes))):
            yield failure
        elif k and risks.can_follow(causes).any():
            left = without(selection, lost)
            if len(left) > (k + 1) * problem.rank:
                left = replace(problem, k=k, scenarios=()).sparse_subset(left)
            loads = risks.lost.totals(mask_of(left, problem.size))
            loads[spared] = loads[~risks.can_follow(causes)] = 0
            heavy = np.argsort(-loads, kind="stable")[: np.count_nonzero(loads > 1)].tolist()
            for at in reversed(range(len(heavy))):
                stack.append(((*causes, heavy[at]), np.concatenate([lost, risks.lost[heavy[at]]]), spared + heavy[:at]))


def _failure_under(problem: Problem, selection: Ints, outage: Outage) -> Failure | None:
    if not spans(problem, selection, outage.lost):
        return Failure(outage.lost, outage)
    if not outage.k:
        return None
    rest = rest_after(replace(problem, risks=NO_RISKS), selection, replace(outage, causes=()))
    failure = first_failure(rest.problem, rest.apply(selection))
    return failure and Failure(np.union1d(outage.lost, rest.lift(failure.elements)), outage)


def support_failures(problem: Problem, selection: Ints) -> Iterator[Failure]:
    """A failure that breaks a set must hit whatever part of it does the job. So take a small such part, and branch
    on the first risk or element to hit it; those before it are spared from then on.

    An event is the number of a risk, or that of an element after all risks.
    """
    risks, first_element = problem.risks, len(problem.risks)
    stack: list[tuple[tuple[int, ...], Ints]] = [((), first_element + np.flatnonzero(problem.safe))]
    while stack:
        checkpoint()
        events, spared = stack.pop()
        outage = risks.outage(problem.k, tuple(event for event in events if event < first_element))
        lost = np.union1d(outage.lost, as_ints([event - first_element for event in events if event >= first_element]))
        if events and not spans(problem, selection, lost, outage):
            yield Failure(lost, outage)
        elif len(events) < problem.k:
            job, left = problem.job.after(outage), without(selection, lost)
            left = left[np.argsort(~np.isin(left + first_element, spared), kind="stable")]
            support = job.support(problem.matroid, left)
            elements = job.suspects(problem, left, lost, support) if len(events) == problem.k - 1 else support
            hitting = risks.hitting(support, problem.size)
            hitting = hitting[risks.can_follow(outage.causes)[hitting]]
            options = without(join([hitting, first_element + elements]), spared)
            stack += [
                ((*events, int(options[at])), join([spared, options[: at + 1]])) for at in reversed(range(len(options)))
            ]
