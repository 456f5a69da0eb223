"""The bound, the construction and the local search that settle most short codes before any LP."""

import numpy as np

from ftb_opt.matroids.linear import LinearMatroid
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.structures.codes.bounds import shortest_length_bound
from ftb_opt.structures.codes.codewords import field_of
from ftb_opt.structures.codes.geometry import cocircuit_table, copies_by_point, first_copies, is_whole_geometry
from ftb_opt.structures.codes.subspaces import geometry_less_subspaces
from ftb_opt.structures.codes.swaps import Swaps
from ftb_opt.support.arrays import lengths, mask_of

_STEPS_PER_POINT = 300
_STEPS_PER_TRY = 60  # And one for each element of the code.
_MOST_STEPS = 20_000
_MOST_ENTRIES_READ = 10**9


def bound_and_shorten(incumbent: Incumbent, vectors: LinearMatroid) -> None:
    problem = incumbent.problem
    length = shortest_length_bound(field_of(vectors).order, problem.rank, problem.k + 1)
    incumbent.raise_bound(problem.cost(problem.by_cost[:length]))
    if not incumbent.is_proven and is_whole_geometry(problem, vectors):
        incumbent.insist(geometry_less_subspaces(problem, vectors, incumbent.context.rng))
    if not incumbent.is_proven and (problem.costs == problem.costs[0]).all():
        _shorten(incumbent, vectors)


def _shorten(incumbent: Incumbent, vectors: LinearMatroid) -> None:
    """Swap points until every cocircuit is met k + 1 times, then try again with one point fewer.

    After a miss the search starts from a random set, since many short tries find far more than one long one.
    """
    problem, rng, copies = incumbent.problem, incumbent.context.rng, copies_by_point(vectors)
    table = cocircuit_table(problem, vectors, copies.members[copies.starts[:-1]])
    if table is None:
        return
    swaps = Swaps(table, lengths(copies.starts), problem.k + 1)
    steps_left = min(_STEPS_PER_POINT * len(copies), _MOST_ENTRIES_READ // table.size, _MOST_STEPS)
    points = copies.owners[mask_of(incumbent.best, problem.size)[copies.members]]
    while steps_left > 0 and not incumbent.is_proven:
        length = len(incumbent.best) - 1
        dice = rng.integers(len(copies), size=_STEPS_PER_TRY + length)
        counts = swaps.code_from(rng.choice(points, length, replace=False), dice)
        if counts is None:
            points = copies.owners
            steps_left -= len(dice)
        else:
            points = np.repeat(np.arange(len(copies)), counts)
            incumbent.insist(first_copies(copies, counts))
