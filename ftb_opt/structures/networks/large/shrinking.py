"""Light cuts of a large graph, found in near-linear time by shrinking it. Some may be missed."""

import numpy as np

from ftb_opt.matroids.graph_loops import grow_forest
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.support.arrays import Floats, Ints, groups_of

_FIRM = 0.47  # A part with half its capacity towards one neighbour can join it, and no cut gets heavier.
_LEAST_SHARE = 0.2  # So many of the parts join a neighbour in each pass, firmly tied or not.
_JITTER = 0.02  # Breaks ties another way in each call.


def shrunk_sides(graph: GraphicMatroid, capacity: Floats, need: float, rng: np.random.Generator) -> list[Ints]:
    """Sets of two nodes or more, and at most half of all, with less than `need` leaving them."""
    from scipy import sparse

    used, count = np.flatnonzero(capacity), len(graph.nodes)
    tails, heads, weights = graph.tails[used], graph.heads[used], capacity[used]
    part_of, is_new, sides = np.arange(count), np.zeros(count, dtype=bool), []
    while True:
        apart = tails != heads
        ties = sparse.csr_matrix((weights[apart], (tails[apart], heads[apart])), (count, count))
        ties = (ties + ties.T).tocoo()
        leaving = np.bincount(ties.row, ties.data, count)
        is_light = is_new & (leaving < need) & (2 * np.bincount(part_of) <= len(part_of))
        members = np.flatnonzero(is_light[part_of])
        sides += [members[group] for group in groups_of(part_of[members])]
        if not ties.nnz:
            return sides
        shares = ties.data / leaving[ties.row] * (1 + _JITTER * rng.random(ties.nnz))
        most = np.zeros(count)
        np.maximum.at(most, ties.row, shares)
        joins = (shares == most[ties.row]) & (shares >= min(_FIRM, np.quantile(most[most > 0], 1 - _LEAST_SHARE)))
        roots = grow_forest(np.arange(count), ties.row[joins], ties.col[joins], count)[1]
        number = (np.cumsum(roots == np.arange(count)) - 1)[roots]
        part_of, is_new, once = number[part_of], np.bincount(number) > 1, ties.row < ties.col
        tails, heads, weights, count = number[ties.row[once]], number[ties.col[once]], ties.data[once], len(is_new)
