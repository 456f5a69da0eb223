"""Separation in transversal matroids, by Hall's condition with a surplus of k."""

from collections.abc import Iterator

import numpy as np

from ftb_opt.arrays import Floats, Ints, Mask, as_ints
from ftb_opt.matroids.transversal import TransversalMatroid
from ftb_opt.problem import Problem
from ftb_opt.separation.hall import hall_rows
from ftb_opt.separation.rows import Row
from ftb_opt.separation.surplus import short_post_sets


def incidence(matroid: TransversalMatroid) -> Mask:
    """Which elements serve which posts, over the posts of one maximum matching: they present the same matroid."""
    table = np.zeros((len(matroid.slot_posts), len(matroid)), dtype=bool)
    workers = np.repeat(np.arange(len(matroid)), [len(posts) for posts in matroid.choices])
    table[as_ints([post for posts in matroid.choices for post in posts]), workers] = True
    return table[np.array(matroid.matching_at(np.arange(len(matroid))).holder) >= 0]


def failures(problem: Problem, matroid: TransversalMatroid, selection: Ints) -> Iterator[Ints]:
    serves = incidence(matroid.restrict_at(selection))  # type: ignore[arg-type]
    for posts in short_post_sets(serves, np.ones(len(selection)), problem.k):
        neighbours = selection[serves[posts].any(axis=0)]
        yield neighbours[len(posts) - 1 :]


class HallRows:
    """Posts T need len(T) + k of their neighbours, since the other elements lie in a flat of that corank."""

    def __init__(self, problem: Problem, matroid: TransversalMatroid) -> None:
        self.problem = problem
        self.serves = incidence(matroid)

    def __call__(self, x: Floats, rng: np.random.Generator) -> Iterator[Row]:
        for threat in self.problem.threats:
            serves = self.serves[rng.permutation(len(self.serves))]
            yield from hall_rows(self.problem, threat, serves, x * self.problem.strength(threat))
