"""Rounding in any matroid: take what the LP uses, mend it, and shed what it can spare."""

from dataclasses import replace

import numpy as np

from ftb_opt.problem.oracle.failures import first_failure
from ftb_opt.problem.oracle.rows import EPSILON, Row, Slack
from ftb_opt.problem.oracle.separation import Separator
from ftb_opt.problem.problem import Problem
from ftb_opt.support.arrays import Floats, Ints, as_ints
from ftb_opt.support.deadline import checkpoint


def rounded(problem: Problem, x: Floats, costs: Floats, known: list[Row], rng: np.random.Generator) -> Ints:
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
    # An element that a known row depends on need not be put to the full test.
    slack = Slack(known, chosen > 0)
    is_needed = slack.needed()
    members = np.flatnonzero(chosen)
    for element in members[np.lexsort((-costs[members], x[members].round(6)))].tolist():
        checkpoint()
        if not is_needed[element]:
            chosen[element] = 0
            if first_failure(problem, np.flatnonzero(chosen)):
                chosen[element] = 1
            else:
                slack.shed(as_ints([element]))
                is_needed = slack.needed()
    return np.flatnonzero(chosen)
