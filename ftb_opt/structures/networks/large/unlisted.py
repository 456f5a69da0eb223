"""Networks on points whose links are not all listed. The list grows until it holds every link that can matter."""

import math
from dataclasses import replace
from typing import cast

import numpy as np

from ftb_opt.matroids.point_pairs import PointPairs, SomePairs, positions_of
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.structures.networks.large.network import LargeNetwork
from ftb_opt.structures.networks.large.pair_search import PairSearch
from ftb_opt.support.arrays import Ints, join
from ftb_opt.support.deadline import checkpoint
from ftb_opt.support.sets import Sets

_EXTRA_NEIGHBOURS = 5  # The first list has each point's k + 1 nearest, and so many more.
_THINNING = 8  # And then the nearest among one point in so many, and so on, which links clusters.
_ENTERING_BELOW = -1e-4  # In typical costs. A reduced cost nearer to zero is noise.
_POINTS_PER_ENTERING = 4  # More new links at once would mostly stay unused.
_CREDIBLE = 0.9  # Prices whose bound is below this share of the cost of x have overshot, and would list junk.
_MOST_CONTENDERS = 2_000_000  # Counted from both ends.


def list_contenders(incumbent: Incumbent) -> bool:
    """Look for a good set and a bound over all pairs. Says whether the list then holds an optimal set."""
    problem = incumbent.problem
    whole = cast(SomePairs, problem.matroid).whole
    if not problem.k:
        _list_more(incumbent, _cheapest_tree(whole))
        return True
    problem = _list_more(incumbent, _neighbours(whole, problem.k + 1 + _EXTRA_NEIGHBOURS))
    incumbent.insist(problem.sparse_subset(problem.by_cost))
    if incumbent.is_proven:
        return True
    network = _PointNetwork(incumbent, whole)
    network.solve()
    return incumbent.is_proven or network.list_all_within_room()


def _list_more(incumbent: Incumbent, positions: Ints) -> Problem:
    """Give the incumbent a problem with these links too. Those so far keep their places, so its set stays the same."""
    graph = cast(SomePairs, incumbent.problem.matroid)
    listed = positions_of(graph.tails, graph.heads)
    grown, costs = graph.whole.listing_at(join([listed, np.setdiff1d(positions, listed)]))
    incumbent.problem = replace(incumbent.problem, matroid=grown, costs=costs, safe=np.zeros(len(costs), dtype=bool))
    return incumbent.problem


def _neighbours(whole: PointPairs, count: int) -> Ints:
    from scipy.spatial import KDTree

    nodes, found = whole.order, []
    while len(nodes) > 1:
        checkpoint()
        places = whole.metric.places[nodes]
        nearest = KDTree(places).query(places, min(count + 1, len(nodes)), p=whole.metric.norm)[1]
        tails, heads = np.repeat(nodes, nearest.shape[1]), nodes[nearest.ravel()]
        found.append(positions_of(tails, heads)[tails != heads])
        nodes = nodes[::_THINNING]
    return join(found)


def _cheapest_tree(whole: PointPairs) -> Ints:
    """Prim's algorithm, which prices the pairs of one point at a time."""
    outside, node, links = np.arange(1, len(whole.nodes)), 0, []
    via = np.zeros(len(outside), dtype=np.int64)
    reach = whole.metric.lengths(via, outside)
    while len(outside):
        checkpoint()
        lengths = whole.metric.lengths(np.array([node]), outside)
        via[lengths < reach] = node
        at = np.minimum(reach, lengths, out=reach).argmin()
        links.append((via[at], node := outside[at]))
        outside[at], via[at], reach[at] = outside[-1], via[-1], reach[-1]
        outside, via, reach = outside[:-1], via[:-1], reach[:-1]
    return positions_of(*np.array(links).T)


class _PointNetwork(LargeNetwork):
    least_gain, narrow_gap = 0.002, 0  # No LP is likely to follow, so the kicks go on for longer.

    def __init__(self, incumbent: Incumbent, whole: PointPairs) -> None:
        super().__init__(incumbent)
        self.whole = whole

    def price(self) -> float:
        """A minimal set is k + 1 forests, so its links can be given to their ends with k + 1 at most for each.

        So the unlisted ones add no less than k + 1 times each point's lowest reduced cost. The lowest are listed.
        """
        bound = super().price()
        if bound < _CREDIBLE * self.program.value:
            return -math.inf
        others, lowest = self._search().cheapest()
        bound += self.program.need * float(lowest.sum())
        entering = np.argsort(lowest, kind="stable")[: len(lowest) // _POINTS_PER_ENTERING + 1]
        if len(entering := entering[lowest[entering] < _ENTERING_BELOW]):
            self.problem = self._list(entering, others[entering])
            self.program.take(*self._links())
        return bound

    def list_all_within_room(self) -> bool:
        pairs = self._search().below(self.room, _MOST_CONTENDERS)
        if pairs:
            self._list(*pairs)
        return pairs is not None

    def _list(self, leaves: Ints, others: Ints) -> Problem:
        return _list_more(self.incumbent, positions_of(self.whole.order[leaves], self.whole.order[others]))

    def _search(self) -> PairSearch:
        program, metric, order = self.program, self.whole.metric, self.whole.order
        leaf_of, is_priced = np.argsort(order), program.prices > 0
        table = program.sides[is_priced].tocoo()
        sides = Sets(table.shape[0], table.row.astype(np.int64), leaf_of[table.col])
        ends = leaf_of[program.graph.tails], leaf_of[program.graph.heads]
        return PairSearch(
            metric._replace(places=metric.places[order]), self.unit, sides, program.prices[is_priced], *ends
        )
