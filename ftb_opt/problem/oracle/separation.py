"""The separation oracle: given a point, the rows that it violates."""

import itertools
from collections.abc import Iterator

import numpy as np

from ftb_opt.problem.jobs import Job
from ftb_opt.problem.oracle.failures import failures
from ftb_opt.problem.oracle.interface import Oracle, RowFinder
from ftb_opt.problem.oracle.rows import UNSATISFIABLE, Row, flat_row, is_integral, most_violated
from ftb_opt.problem.outages import Failure
from ftb_opt.problem.problem import Problem
from ftb_opt.support.arrays import Floats, Ints, join, mask_of, without

INTEGRAL = 1e-4
"""Wider than any solver's own tolerance, so that every point it takes as integral gets the exact test."""

_FAILURES_PER_CALL = 10


class Separator:
    """Rows that a point violates. On an integer point, none proves that the set is feasible."""

    def __init__(self, problem: Problem, rng: np.random.Generator, minimal: bool = False) -> None:
        self.problem = problem
        self.rng = rng
        self.limit = max(100, problem.rank)
        self._finders = [(tier, Oracle.of(tier).row_finder(minimal)) for tier in problem.tiers]

    def __call__(self, x: Floats) -> list[Row]:
        if self.problem.is_hopeless:
            return [UNSATISFIABLE]
        if not self.problem.rank:
            return []
        integral = is_integral(x, INTEGRAL)
        point = np.rint(x) if integral else np.clip(x, 0, 1)
        return [row for finder in self._finders for row in self._rows_in_tier(*finder, point, integral)]

    def _rows_in_tier(self, tier: Problem, find_rows: RowFinder, point: Floats, integral: bool) -> list[Row]:
        rows = most_violated(find_rows(point, self.rng), point, self.limit)
        if rows or not integral or find_rows.is_exact:
            return rows
        selection = np.flatnonzero(point)
        found = list(itertools.islice(failures(tier, selection), _FAILURES_PER_CALL))
        rows = most_violated((row for f in found for row in failure_rows(tier, selection, f)), point, self.limit)
        if found and not rows:
            raise tier.contradiction("a failure that breaks a set lies outside no hyperplane")
        return rows


def failure_rows(problem: Problem, selection: Ints, failure: Failure) -> Iterator[Row]:
    """Grow what a failure leaves of a set to hyperplanes, and give the row of each."""
    if problem.is_hopeless:
        yield UNSATISFIABLE
        return
    left, job = without(selection, failure.elements), problem.job.after(failure.outage)
    others = without(problem.by_cost, join([left, failure.elements]))
    if not job.needs_basis:
        level = problem.protection.level_after(problem, job, failure.elements)
        order = join([others, without(failure.elements, failure.outage.lost)])
        yield flat_row(problem, failure.outage, np.sort(left_out(problem, job, level, left, order)))
        return
    order = join([left, others, failure.elements])
    basis, cocircuits = problem.matroid.cocircuits_at(order)
    for cocircuit in cocircuits[~mask_of(left, problem.size)[basis]]:
        yield flat_row(problem, failure.outage, np.sort(order[cocircuit]))


def left_out(problem: Problem, job: Job, level: int, start: Ints, order: Ints) -> Ints:
    """Grow `start` by each element of `order` that keeps it below `level`, and give those that it cannot take.

    They act as a cocircuit: the grown set falls short, and any one of them makes it keep more.
    """
    refused, chunks = [], [order] if len(order) else []
    while chunks:
        chunk = chunks.pop()
        if job.level(problem.matroid, grown := join([start, chunk])) < level:
            start = grown
        elif len(chunk) == 1:
            refused.append(chunk)
        else:
            chunks += np.array_split(chunk, 2)[::-1]
    return join(refused)
