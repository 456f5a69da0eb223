"""Solomon and Stiffler's codes: copies of a whole geometry, less some subspaces. Many meet Griesmer's bound.

Every word has weight q^(r-1) on one copy of all points, and at most q^(u-1) on a subspace of dimension u.
"""

import numpy as np

from ftb_opt.matroids.linear import LinearMatroid
from ftb_opt.problem.problem import Problem
from ftb_opt.structures.codes.codewords import field_of
from ftb_opt.structures.codes.geometry import copies_by_point, first_copies
from ftb_opt.support.arrays import Ints, Mask, as_ints
from ftb_opt.support.deadline import checkpoint

_MOST_MISSES = 30  # Points that fail to extend a subspace, after which it stays as it is.


def geometry_less_subspaces(problem: Problem, vectors: LinearMatroid, rng: np.random.Generator) -> Ints:
    """A feasible set of a whole geometry that has one. The largest subspaces that the distance can spare go first."""
    q, copies = field_of(vectors).order, copies_by_point(vectors)
    points, weight_of_copy = copies.members[copies.starts[:-1]], q ** (problem.rank - 1)
    layers = -(-(problem.k + 1) // weight_of_copy)
    counts, spare = np.full(len(points), layers), layers * weight_of_copy - (problem.k + 1)
    dimension = problem.rank - 1
    while dimension > 1:
        if q ** (dimension - 1) > spare:
            dimension -= 1
            continue
        dimension, is_inside = _subspace_among(vectors, points, counts > 0, dimension, rng)
        counts -= is_inside
        spare -= q ** (dimension - 1)
    return first_copies(copies, counts)[spare:]


def _subspace_among(
    vectors: LinearMatroid, points: Ints, is_left: Mask, wanted: int, rng: np.random.Generator
) -> tuple[int, Mask]:
    """The dimension and the points of a subspace of those that are left. It may be smaller than wanted."""
    basis: list[int] = []
    is_inside, is_untried, misses = np.zeros(len(points), dtype=bool), is_left.copy(), 0
    while len(basis) < wanted and misses < _MOST_MISSES and is_untried.any():
        checkpoint()
        point = int(rng.choice(points[is_untried]))
        is_spanned = vectors.spanned_at(as_ints([*basis, point]), points)
        is_untried &= ~is_spanned
        if is_left[is_spanned].all():
            basis.append(point)
            is_inside = is_spanned
        else:
            misses += 1
    return len(basis), is_inside
