"""Every small failure that breaks a set, from the searches that find one."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from ftb_opt.problem.oracle.failures import failures, first_failure, rest_after, spans
from ftb_opt.problem.oracle.interface import Oracle
from ftb_opt.problem.outages import NO_RISKS, Failure, Outage
from ftb_opt.problem.problem import Problem
from ftb_opt.support.arrays import Ints, Mask, as_ints, join, without
from ftb_opt.support.deadline import checkpoint


def some_failure(problem: Problem, selection: Ints) -> Failure | None:
    """As `first_failure`, for a set that does the job, in a problem without scenarios."""
    is_simple = problem.rank and problem.k and not (len(problem.risks) or problem.is_graded)
    if not is_simple or (listed := Oracle.of(problem).listed_failures(selection)) is None:
        return first_failure(problem, selection)
    return next((Failure(np.sort(lost), problem.outages[0]) for lost in listed), None)


def shrinking_failures(problem: Problem, selection: Ints) -> Iterator[Failure]:
    """Lose every element that can fail, and restore runs of them while the set stays broken. One for each test."""
    lost = selection[~problem.safe[selection]]
    runs = [] if spans(problem, selection, lost) else [lost]
    for run in runs:
        if not spans(problem, selection, rest := without(lost, run)):
            lost = rest
        elif len(run) > 1:
            runs += np.array_split(run, 2)
        yield Failure(lost, problem.outages[0])


class MinimalFailures:
    """The failures that break a set and hold no smaller one. Ask for the sizes in turn, from the smallest that has any.

    An event is the number of a risk, or that of an element after all risks.
    """

    def __init__(self, problem: Problem, selection: Ints) -> None:
        self.risks = problem.risks
        self.rest = rest_after(problem, selection, problem.outages[0])
        self.problem, self.selection = self.rest.problem, self.rest.apply(selection)
        self._by_first_event: dict[int, list[frozenset[int]]] = {}
        self._spared = self.problem.safe.copy()  # An element that is fatal alone is in no larger minimal failure,
        self._spared_risks: list[int] = []  # nor is such a risk.

    @cached_property
    def largest_size(self) -> int:
        """Each event of a minimal failure takes an element of its own from a cocircuit.

        That lies in one component of the set, and misses all but one element of some basis.
        """
        if not self.problem.job.needs_basis:
            return len(self.selection) + len(self.problem.risks)
        matroid, everything = self.problem.matroid.restrict_at(self.selection), np.arange(len(self.selection))
        spare = matroid.component_ids()[without(everything, matroid.basis_at(everything))]
        return int(np.bincount(spare[spare >= 0]).max(initial=0)) + 1

    def at_once(self) -> tuple[Ints, Ints] | None:
        """In place of size 1, where the structure has `lone_failures`."""
        if not (found := Oracle.of(self.problem.facing(1)).lone_failures(self.selection)):
            return None
        self._spared[found[0]] = True
        return self.rest.lift(found[0]), found[1]

    def of_size(self, size: int) -> Iterator[Failure]:
        problem, seen = self.problem.facing(size), set[frozenset[int]]()
        for outage, alone in self._candidates(problem):
            checkpoint()
            events = frozenset([*outage.causes, *(alone + len(problem.risks)).tolist()])
            smaller = (other for event in events for other in self._by_first_event.get(event, ()))
            if len(events) == size and events not in seen and not any(map(events.issuperset, smaller)):
                seen.add(events)
                whole = self.risks.outage(size, outage.causes) if outage.causes else outage
                yield Failure(np.sort(join([whole.lost, self.rest.lift(alone)])), whole)
        for events in seen:
            self._by_first_event.setdefault(first := min(events), []).append(events)
            if size == 1 and first >= len(problem.risks):
                self._spared[first - len(problem.risks)] = True
            elif size == 1:
                self._spared_risks.append(first)

    def _candidates(self, problem: Problem) -> Iterator[tuple[Outage, Ints]]:
        structure = Oracle.of(replace(problem, safe=self._spared))
        if (listed := structure.listed_joint_failures(self.selection, as_ints(self._spared_risks))) is None:
            return self._searched(problem)
        found = ((tuple(causes.tolist()), alone) for causes, alone in listed)
        return ((problem.risks.outage(problem.k, causes), alone) for causes, alone in found if self.risks.allow(causes))

    def _searched(self, problem: Problem) -> Iterator[tuple[Outage, Ints]]:
        """Take risks in rising order, as long as the failures that are left can still break the set."""
        stack: list[tuple[int, ...]] = [()]
        while stack:
            causes = stack.pop()
            outage = problem.risks.outage(problem.k, causes)
            if causes and not spans(problem, self.selection, outage.lost, outage):
                yield outage, as_ints()
            elif outage.k:
                rest = rest_after(problem, self.selection, outage)
                part, selection = rest.problem, rest.apply(self.selection)
                if causes and outage.k > 1 and not first_failure(part, selection):
                    continue
                alone = replace(part, risks=NO_RISKS, safe=self._spared[rest.kept])
                yield from ((outage, rest.lift(lost)) for lost in _element_failures(alone, selection))
                later = _suspect_risks(part, selection)
                later = later[problem.risks.can_follow(causes)[later]]
                stack += [(*causes, at) for at in later[later > max(causes, default=-1)][::-1].tolist()]


def _suspect_risks(problem: Problem, selection: Ints) -> Ints:
    """A risk that misses the set does it no harm, and the last one must hit whatever part of it does the job."""
    if not len(problem.risks):
        return as_ints()
    if problem.k == 1:
        return problem.job.suspect_risks(problem, selection)
    return problem.risks.hitting(selection, problem.size)


def _element_failures(problem: Problem, selection: Ints) -> Iterator[Ints]:
    """Take an element of some failure, list all failures that hold it, and spare it from then on.

    Each branch so ends in a failure, and the searches number at most k + 1 for each that is listed.
    """

    def steps(lost: Ints, safe: Mask, known: Ints) -> Iterator[Ints | tuple[Ints, Mask, Ints]]:
        """Failures that hold `lost`, and branches to take. `known` is a failure of what is left, or empty."""
        if len(known):
            if not spans(problem, selection, lost):
                yield lost
                return
            yield step(lost, safe, known)
        while True:
            rest = rest_after(replace(problem, safe=safe.copy()), selection, Outage(problem.k - len(lost), lost))
            part, left = rest.problem, rest.apply(selection)
            if not part.rank or part.safe[left].all():
                return
            if (listed := Oracle.of(part).listed_failures(left)) is not None:
                yield from (join([lost, rest.lift(more)]) for more in listed)
                return
            failure = None
            for failure in failures(part, left):
                if not safe[more := rest.lift(failure.elements)].any():
                    yield step(lost, safe, more)
            if failure is None:
                return

    def step(lost: Ints, safe: Mask, failure: Ints) -> Ints | tuple[Ints, Mask, Ints]:
        safe[failure[0]] = True
        return (join([lost, failure[:1]]), safe.copy(), failure[1:]) if len(failure) > 1 else join([lost, failure])

    stack = [steps(as_ints(), problem.safe.copy(), as_ints())]
    while stack:
        if (found := next(stack[-1], None)) is None:
            stack.pop()
        elif isinstance(found, tuple):
            stack.append(steps(*found))
        else:
            yield found
