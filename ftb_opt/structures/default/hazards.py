"""Exact searches for failures of groups and nodes, and for those that break a duty, with nothing but an oracle."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ftb_opt.problem.oracle.failures import first_failure, rest_after, spans
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.threats import NO_HAZARDS, Failure, Threat
from ftb_opt.support.arrays import Ints, as_ints, join, mask_of, without
from ftb_opt.support.deadline import checkpoint


def group_failures(problem: Problem, selection: Ints) -> Iterator[Failure]:
    """Branch on groups, and leave the failures of single elements after them to the structure's own search.

    A group that takes at most one element of the set's certificate does no more harm than that element's failure.
    So only the others are tried, heaviest first, and each is spared in the branches after its own.
    """
    stack: list[tuple[tuple[int, ...], Ints]] = [((), as_ints())]
    while stack:
        checkpoint()
        causes, spared = stack.pop()
        threat = problem.hazards.threat(problem.k, causes)
        if causes and (failure := _failure_under(problem, selection, threat)):
            yield failure
        elif threat.k:
            left = without(selection, threat.lost)
            if len(left) > (threat.k + 1) * problem.rank:
                left = replace(problem, k=threat.k, scenarios=()).certificate(left)
            loads = problem.hazards.lost.totals(mask_of(left, problem.size))
            loads[spared] = 0
            heavy = np.argsort(-loads, kind="stable")[: np.count_nonzero(loads > 1)]
            stack += [((*causes, int(heavy[at])), join([spared, heavy[:at]])) for at in reversed(range(len(heavy)))]


def _failure_under(problem: Problem, selection: Ints, threat: Threat) -> Failure | None:
    if not spans(problem, selection, threat.lost):
        return Failure(threat.lost, threat)
    if not threat.k:
        return None
    rest, left, origin = rest_after(replace(problem, hazards=NO_HAZARDS), selection, replace(threat, causes=()))
    failure = first_failure(rest, left)
    return failure and Failure(np.union1d(threat.lost, origin[failure.elements]), threat)


def support_failures(problem: Problem, selection: Ints) -> Iterator[Failure]:
    """A failure that breaks a set must hit whatever part of it does the duty. So take a small such part, and branch
    on the first hazard or element to hit it; those before it are spared from then on.

    An event is the number of a hazard, or that of an element after all hazards.
    """
    hazards, first_element = problem.hazards, len(problem.hazards)
    stack: list[tuple[tuple[int, ...], Ints]] = [((), first_element + np.flatnonzero(problem.safe))]
    while stack:
        checkpoint()
        events, spared = stack.pop()
        threat = hazards.threat(problem.k, tuple(event for event in events if event < first_element))
        lost = np.union1d(threat.lost, as_ints([event - first_element for event in events if event >= first_element]))
        if events and not spans(problem, selection, lost, threat.causes):
            yield Failure(lost, threat)
        elif len(events) < problem.k:
            duty, left = problem.duty.after(threat.causes), without(selection, lost)
            left = left[np.argsort(~np.isin(left + first_element, spared), kind="stable")]
            support = duty.support(problem.matroid, left)
            elements = duty.suspects(problem, left, lost, support) if len(events) == problem.k - 1 else support
            hitting = hazards.hitting(support, problem.size)
            options = without(join([hitting, first_element + elements]), spared)
            stack += [
                ((*events, int(options[at])), join([spared, options[: at + 1]])) for at in reversed(range(len(options)))
            ]
