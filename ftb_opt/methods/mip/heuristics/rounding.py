"""Rounding in any matroid: take what the LP uses, mend it, and shed what it can spare."""

import copy
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ftb_opt.problem.oracle.failures import first_failure
from ftb_opt.problem.oracle.rows import EPSILON, Row, Slack
from ftb_opt.problem.oracle.separation import Separator
from ftb_opt.problem.problem import Problem
from ftb_opt.support.arrays import Floats, Ints, as_ints, join, mask_of, without
from ftb_opt.support.deadline import checkpoint


def rounded(problem: Problem, x: Floats, costs: Floats, known: Sequence[Row], rng: np.random.Generator) -> Ints:
    """A feasible set near x from which nothing can be dropped."""
    if problem.sketch is not problem.matroid and len(problem.outages) == 1:  # What survives there survives in truth.
        sketched = replace(problem, matroid=problem.sketch)
        problem = problem if first_failure(sketched, problem.elements) else sketched
    separator = Separator(problem, rng)
    chosen = (x > EPSILON).astype(np.float64)
    while rows := separator(chosen):
        for row in rows:
            options = row.elements[chosen[row.elements] == 0]
            if row.violation(chosen) > 0:
                if not len(options):
                    raise problem.contradiction("the ground set was feasible, and now it is not")
                chosen[options[np.argmin(costs[options])]] = 1
    members = np.flatnonzero(chosen)
    return _shed(problem, members[np.lexsort((-costs[members], x[members].round(6)))], known)


def _shed(problem: Problem, members: Ints, known: Sequence[Row]) -> Ints:
    """Drop each member in turn if the rest is feasible. One test serves several, and more while tests are passed.

    An element that a known row depends on need not be put to the test.
    """
    is_chosen = mask_of(members, problem.size)
    slack, count = Slack(known, is_chosen), 1
    while len(members := members[~slack.needed()[members]]):
        checkpoint()
        trial, tried, waiting = copy.copy(slack), as_ints(), members
        while len(tried) < count and len(waiting):
            trial.shed(waiting[:1])
            tried, waiting = join([tried, waiting[:1]]), waiting[1:]
            waiting = waiting[~trial.needed()[waiting]]
        if not first_failure(problem, without(np.flatnonzero(is_chosen), tried)):
            is_chosen[tried] = False
            slack, members, count = trial, waiting, 2 * count
        elif len(tried) > 1:
            count = len(tried) // 2
        else:
            members, count = members[1:], 1
    return np.flatnonzero(is_chosen)
