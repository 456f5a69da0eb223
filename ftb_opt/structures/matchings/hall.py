"""Separation in transversal matroids, by Hall's condition with a surplus of k."""

import itertools
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ftb_opt.matroids.transversal import TransversalMatroid
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.problem import Problem
from ftb_opt.structures.default.flats import FlatRows
from ftb_opt.structures.default.hall import hall_rows
from ftb_opt.structures.default.surplus import short_post_sets
from ftb_opt.support.arrays import Floats, Ints, as_ints, without


def surplus_failures(problem: Problem, matroid: TransversalMatroid, selection: Ints) -> Iterator[Ints]:
    serves, needs = matroid.restrict_at(selection).incidence()
    for posts in short_post_sets(serves, needs, np.ones(len(selection)), problem.k):
        neighbours = selection[serves[posts].any(axis=0)]
        yield neighbours[needs[posts].sum() - 1 :]


def smallest_failures(problem: Problem, matroid: TransversalMatroid, selection: Ints) -> Iterator[Ints] | None:
    """Every failure of k workers; or None if fewer, safe or not, would leave a post open.

    Posts with k - 1 workers to spare are then tight, and any k of their workers are a failure. Tight sets that meet
    have a tight union. Its workers are those who cannot be spared once k - 1 of them are gone.
    """
    serves, needs = matroid.restrict_at(selection).incidence()
    ones = np.ones(len(selection))
    if short_post_sets(serves, needs, ones, problem.k - 1):
        return None

    def pools() -> Iterator[Ints]:
        posts, found = np.arange(len(serves)), list[set[int]]()
        while short := short_post_sets(serves[posts], needs[posts], ones, problem.k):
            tight = posts[short[0]]
            posts, failure = without(posts, tight), selection[serves[tight].any(axis=0)][-problem.k :]
            if not any(pool.issuperset(failure.tolist()) for pool in found):
                basis, cocircuits = matroid.cocircuits_at(without(selection, failure[1:]))
                pool = np.union1d(failure, basis[cocircuits.sum(axis=1) == 1])
                found.append(set(pool.tolist()))
                yield pool[~problem.safe[pool]]

    return (as_ints(failure) for pool in pools() for failure in itertools.combinations(pool.tolist(), problem.k))


class HallRows:
    """Posts for c people need c + k of their neighbours, since the other elements lie in a flat of that corank."""

    is_exact = False

    def __init__(self, problem: Problem, matroid: TransversalMatroid) -> None:
        self.problem = problem
        self.serves, self.needs = matroid.incidence()

    def __call__(self, x: Floats, rng: np.random.Generator) -> Iterator[Row]:
        rows: list[Row] = []
        for outage in self.problem.outages_at(x):
            order, supply = rng.permutation(len(self.serves)), x * self.problem.strength(outage)
            rows += hall_rows(self.problem, outage, self.serves[order], supply, self.needs[order])
        yield from rows
        # Posts may be short and yet have all that is asked for. The search cannot see past those.
        if any(row.violation(x) <= 0 for row in rows):
            yield from self._flat_rows(x, rng)

    @cached_property
    def _flat_rows(self) -> FlatRows:
        return FlatRows(self.problem)
