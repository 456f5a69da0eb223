"""LP-guided networks: round a point, then improve it by exchanges among the edges the LP likes."""

from typing import cast

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.oracle.rows import EPSILON
from ftb_opt.problem.problem import Problem
from ftb_opt.structures.networks.search.exchange import Blows, Exchanges, Network
from ftb_opt.support.arrays import Floats, Ints, distinct, join, mask_of, places_in_group
from ftb_opt.support.sets import Sets

_DOUBTED = 0.4  # A descent starts from the chosen edges whose x is lower.
_EXTRA_CANDIDATES = 5  # Moves use each node's k + 1 most appealing edges, and so many more.


class NetworkSearch:
    """`appeal` ranks the edges, lowest first. The dual of a node's row is roughly what its degree is worth."""

    def __init__(self, problem: Problem, costs: Floats, appeal: Floats, duals: Floats) -> None:
        self.problem, self.graph = problem, cast(GraphicMatroid, problem.matroid)
        self.costs, self.potential, self.blows = costs, duals, _blows(problem)
        self.order = np.argsort(appeal, kind="stable")
        ends = np.stack([self.graph.tails[self.order], self.graph.heads[self.order]], axis=1)
        near = places_in_group(ends.ravel()).reshape(-1, 2).min(axis=1) <= problem.k + _EXTRA_CANDIDATES
        self.near = mask_of(self.order[near], problem.size)

    def rounded(self, x: Floats, feasible: Ints, descend: bool) -> Ints:
        """Take the support of x and a feasible set, and shed edges, those that x wants least first."""
        start = np.flatnonzero((x > EPSILON) | mask_of(feasible, len(x)))
        drops = start[np.lexsort((-self.costs[start], x[start].round(6)))]
        network, edges, local = self._network(start)
        network.shed(local[drops])
        start = edges[network.selection()]
        doubted = start[x[start] < _DOUBTED]
        if not descend or not len(doubted):
            return start
        network, edges, _ = self._network(start)
        origins = distinct(join([self.graph.tails[doubted], self.graph.heads[doubted]]))
        Exchanges(network, self.costs[edges], self.potential).descend(origins)
        return edges[network.selection()]

    def kicked(self, selection: Ints, x: Floats, count: int, rng: np.random.Generator) -> Ints:
        """Ban up to `count` edges in turn, most likely those that x wants least."""
        doubt = 1 - x[selection]
        doubted = np.flatnonzero(doubt > EPSILON)
        drawn = doubted[np.argsort(rng.exponential(size=len(doubted)) / doubt[doubted])[:count]]
        network, edges, local = self._network(selection)
        Exchanges(network, self.costs[edges], self.potential).kick(local[selection[drawn]])
        return edges[network.selection()]

    def _network(self, selection: Ints) -> tuple[Network, Ints, Ints]:
        """The network of `selection` among the near edges, its edges, and each element's number in it."""
        graph, problem = self.graph, self.problem
        edges = self.order[(self.near | mask_of(selection, problem.size))[self.order]]
        local = np.full(problem.size, -1)
        local[edges] = np.arange(len(edges))
        ends, strength = (graph.tails[edges], graph.heads[edges]), problem.strength(problem.outages[0])[edges]
        blows = self.blows._replace(lost=self.blows.lost.on(edges, problem.size))
        return Network(len(graph.nodes), *ends, strength, problem.k + 1, local[selection], blows), edges, local


def _blows(problem: Problem) -> Blows:
    """A group may carry one path and a scenario all but one. A path through a node takes two of its edges."""
    risks, scenarios = problem.risks, Sets.of([outage.lost for outage in problem.outages[1:]])
    harmless = join([1 + (np.arange(len(risks)) >= risks.group_count), [problem.k] * len(scenarios)])
    kinds, most = join([risks.kinds, [len(risks.most)] * len(scenarios)]), join([risks.most, [1]])
    return Blows(risks.lost + scenarios, harmless, np.arange(len(harmless)) >= len(risks), kinds, most)
