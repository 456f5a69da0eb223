"""Dropping what a feasible set can spare."""

from collections.abc import Iterator

import numpy as np

from ftb_opt.problem.oracle.failures import first_failure
from ftb_opt.problem.oracle.rows import Slack
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.support.arrays import Ints, without


def trimmed(problem: Problem, feasible: Ints, candidates: Ints, first_runs: int = 1) -> Iterator[Ints]:
    """Ever smaller verified subsets, the last of which can spare none of the candidates.

    The dearest go first. They go in runs, since a check is slowest when it passes. It can also take far longer on a
    smaller set, so more `first_runs` give the first subset sooner.
    """
    if not len(candidates):
        return
    runs = np.array_split(candidates[np.argsort(problem.costs[candidates], kind="stable")], first_runs)
    start = feasible
    slack = Slack(Structure.of(problem.restrict(start)).first_rows(), np.ones(len(start), dtype=bool))
    while runs:
        # What is known to be needed takes no test.
        run = without(runs.pop(), start[slack.needed()])
        if len(run):
            run = without(run, Structure.of(problem).indispensable(feasible, run))
        if not len(run):
            continue
        if not first_failure(problem, rest := without(feasible, run)):
            feasible = rest
            slack.shed(np.flatnonzero(np.isin(start, run)))
            yield feasible
        elif len(run) > 1:
            runs += np.array_split(run, 2)
