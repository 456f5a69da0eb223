"""Separation in transversal matroids, by Hall's condition with a surplus of k."""

import itertools
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ftb_opt.matroids.transversal import TransversalMatroid
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.problem import Problem
from ftb_opt.structures.default.flats import FlatRows
from ftb_opt.structures.default.hall import Hall
from ftb_opt.structures.default.known_flats import Flat, KnownFlats
from ftb_opt.structures.default.risks import QuickTest
from ftb_opt.structures.default.surplus import Staffing, short_post_sets
from ftb_opt.support.arrays import Floats, Ints, as_ints, mask_of, without


def surplus_failures(problem: Problem, matroid: TransversalMatroid, selection: Ints) -> Iterator[Ints]:
    serves, needs = matroid.incidence(selection)
    for posts in short_post_sets(serves, needs, np.ones(len(selection)), problem.k):
        neighbours = selection[serves[posts].any(axis=0)]
        yield neighbours[needs[posts].sum() - 1 :]


def surplus_test(problem: Problem, matroid: TransversalMatroid, selection: Ints) -> QuickTest:
    """It takes safe workers for vulnerable ones, so it may doubt a set that survives."""
    staffing = Staffing(*matroid.incidence(selection), np.ones(len(selection)))
    return lambda lost, k: staffing.has_surplus(mask_of(lost, problem.size)[selection].nonzero()[0], k)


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


def post_flats(matroid: TransversalMatroid) -> list[Flat]:
    """That of each post alone. Most rows that bind are theirs."""
    serves, needs = matroid.incidence()
    return list(map(Flat, serves, needs.tolist()))


class HallRows:
    """Posts for c people need c + k of their neighbours, since the other elements lie in a flat of that corank."""

    is_exact = False

    def __init__(self, problem: Problem, matroid: TransversalMatroid) -> None:
        self.problem = problem
        self.serves, self.needs = matroid.incidence()
        self.known = KnownFlats(problem)

    def __call__(self, x: Floats, rng: np.random.Generator) -> Iterator[Row]:
        problem, hall = self.problem, Hall(self.problem, x, self.serves, self.needs)
        rows = self.known.rows(x, rng, lambda outage: hall.short_flats(outage, rng.permutation(len(self.needs))))
        yield from rows
        # Posts may be short and yet have all that is asked for. The search cannot see past those.
        is_hidden = any(row.violation(x) <= 0 for row in rows)
        if is_hidden or (problem.has_joint_failures and not (rows or problem.keeps_full_rank)):
            yield from self._flat_rows(x, rng)

    @cached_property
    def _flat_rows(self) -> FlatRows:
        return FlatRows(self.problem)
