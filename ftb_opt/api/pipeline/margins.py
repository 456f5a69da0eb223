"""How many single failures a set survives beside some lost groups."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ftb_opt.problem.oracle.critical import some_failure
from ftb_opt.problem.oracle.failures import rest_after, spans
from ftb_opt.problem.outages import GROUP, NO_RISKS, NODE, Failure
from ftb_opt.problem.problem import Problem
from ftb_opt.support.arrays import Ints, join, without
from ftb_opt.support.deadline import Deadline
from ftb_opt.support.text import counted

_log = logging.getLogger(__name__)


class Margin(NamedTuple):
    """Beside up to so many lost `groups`, a set survives any so many `singles`: failures of one element or node.

    Those are None if the groups alone can break it, and the number of all that can fail if nothing more does.
    Unless the margin `is_exact`, its search was stopped: the set may survive more, and None says nothing.
    """

    groups: int
    singles: int | None
    is_exact: bool

    @property
    def record(self) -> dict[str, Any]:
        """As a row of a table."""
        if self.singles is None:
            words = "none: the groups alone can break it" if self.is_exact else "not decided"
        else:
            words = f"{self.singles:,}" if self.is_exact else f"at least {self.singles:,} (the search was stopped)"
        return {"lost_groups": self.groups, "single_failures_survived": words}


def margins_of(problem: Problem, selection: Ints, most_groups: int, deadline: Deadline) -> tuple[Margin, ...]:
    """For a set that does the job, beside 0 to `most_groups` groups, whatever the problem's own limit on those is."""
    problem = replace(problem, scenarios=())
    found = [Margin(groups, None, False) for groups in range(most_groups + 1)]
    nodes = int(np.count_nonzero(problem.risks.kinds == NODE))
    most: int | None = int(np.count_nonzero(~problem.safe[selection])) + min(nodes, problem.risks.most[NODE])
    if not problem.keeps_full_rank and len(selection) == problem.size:  # Best effort is what all elements keep.
        return tuple(Margin(groups, most, True) for groups in range(most_groups + 1))
    with deadline.stopping():
        for groups in range(most_groups + 1):
            _log.info("counting the single failures that are survived beside %s", counted(groups, "group"))
            for singles in () if most is None else _rising_margins(problem, selection, groups, most):
                found[groups] = Margin(groups, singles, False)
            found[groups] = found[groups]._replace(is_exact=True)
            most = found[groups].singles
    return tuple(found)


def _rising_margins(problem: Problem, selection: Ints, groups: int, most: int) -> Iterator[int]:
    """As in an audit, one failure more each time at first, since a search can take much longer with each."""
    low, high = -1, most + 1
    while low + 1 < high:
        singles = low + max(1, min(low // 16, (high - low) // 2))
        if _can_break(problem.at_k(groups + singles), selection, groups, singles):
            high = singles
        else:
            yield (low := singles)


def _can_break(problem: Problem, selection: Ints, groups: int, singles: int, first_group: int = 0) -> bool:
    """Whether up to so many groups and so many single failures can, given that fewer groups cannot.

    The usual search lets single failures take the place of groups. Only where it does so are the groups branched on.
    """
    risks = replace(problem.risks, most=(groups, problem.risks.most[NODE]))
    problem = replace(problem.facing(groups + singles), risks=risks if risks.can_follow(()).any() else NO_RISKS)
    if not (failure := some_failure(problem, selection)) or _singles_in(problem, failure) <= singles:
        return failure is not None
    suspects = risks.hitting(selection, problem.size)
    suspects = suspects[(risks.kinds[suspects] == GROUP) & (suspects >= first_group)]
    likely = np.intersect1d(suspects, risks.hitting(failure.elements, problem.size))
    for group in join([likely, without(suspects, likely)]).tolist():
        outage = risks.outage(problem.k, (group,))
        if not spans(problem, selection, outage.lost, outage):
            return True
        rest = rest_after(problem, selection, outage)
        if _can_break(rest.problem, rest.apply(selection), groups - 1, singles, 0 if group in likely else group + 1):
            return True
    return False


def _singles_in(problem: Problem, failure: Failure) -> int:
    kinds = problem.risks.kinds
    return failure.size - sum(kinds[cause] == GROUP for cause in failure.outage.causes)
