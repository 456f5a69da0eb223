"""LP-guided networks between terminals: route along a point, then rebuild where it is in doubt."""

from typing import cast

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.oracle.rows import EPSILON
from ftb_opt.problem.problem import Problem
from ftb_opt.structures.networks.cuts.sides import node_ks, terminal_groups
from ftb_opt.structures.networks.search.paths import Routes
from ftb_opt.support.arrays import Floats, Ints

_MOVES_PER_KICK = 4
_OTHER_PATHS, _NOISE = 3, 0.2  # What a kick's move drops beside its own path, and how far it misreads costs.
_DOUBTED = 0.9  # A descent tries the paths on which x is lower.
_LIKELY = 0.3


class TerminalSearch:
    """Under best effort, only `routed` may be used, and its set may fall short."""

    def __init__(self, problem: Problem, costs: Floats, appeal: Floats, duals: Floats) -> None:
        self.problem, self.graph = problem, cast(GraphicMatroid, problem.matroid)
        self.costs, self.needs = np.maximum(costs, 0), node_ks(problem, self.graph) + 1
        self.groups = list(map(self._neediest_first, terminal_groups(problem, self.graph)))
        self.rng = np.random.default_rng(problem.size)

    def routed(self, x: Floats, rng: np.random.Generator) -> Ints:
        """Routes for a random order of the terminals, on which an edge is the cheaper the more of it x has."""
        routes = self._routes(self.costs * (1.01 - np.clip(x, 0, 1)))
        for nodes in self.groups:
            routes.join(self._neediest_first(rng.permutation(nodes)))
        return routes.selection()

    def rounded(self, x: Floats, feasible: Ints, descend: bool) -> Ints:
        start = self.routed(x, self.rng)
        doubted = start[x[start] < _DOUBTED]
        return self._rebuilt(start, doubted[np.argsort(x[doubted], kind="stable")], 0, 0.0, self.rng)

    def kicked(self, selection: Ints, x: Floats, count: int, rng: np.random.Generator) -> Ints:
        """Each kick is a few moves, at edges on which the set and x differ."""
        doubt = x.copy()
        doubt[selection] = 1 - x[selection]
        if not len(doubted := np.flatnonzero(doubt > EPSILON)):
            return selection
        places = rng.choice(doubted, _MOVES_PER_KICK * count, p=doubt[doubted] / doubt[doubted].sum())
        return self._rebuilt(selection, places, _OTHER_PATHS, _NOISE, rng)

    def _rebuilt(self, selection: Ints, places: Ints, others: int, noise: float, rng: np.random.Generator) -> Ints:
        routes = self._routes(self.costs)
        routes.take(selection, self.groups)
        routes.rebuild(places, others, noise, int(rng.integers(2**30)))
        return routes.selection()

    def _neediest_first(self, nodes: Ints) -> Ints:
        return nodes[np.argsort(-self.needs[nodes], kind="stable")]

    def _routes(self, costs: Floats) -> Routes:
        graph, problem = self.graph, self.problem
        strength = problem.strength(problem.outages[0])
        return Routes(len(graph.nodes), graph.tails, graph.heads, costs, strength, self.needs)


class GradedSearch(TerminalSearch):
    """Where nodes differ in their k, routes for the neediest alone stray far from a point. So it starts from more."""

    def rounded(self, x: Floats, feasible: Ints, descend: bool) -> Ints:
        found = np.union1d(self.routed(x, self.rng), np.flatnonzero(x > _LIKELY))
        for _ in range(1 + descend):
            doubted = found[x[found] < _DOUBTED]
            found = self._rebuilt(found, doubted[np.lexsort((-self.costs[doubted], x[doubted]))], 0, 0.0, self.rng)
        return found
