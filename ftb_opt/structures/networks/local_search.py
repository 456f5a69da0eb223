"""LP-guided networks: round a point, then improve it by exchanges among the edges the LP likes."""

import numpy as np

from ftb_opt.matroids.graph_kernels import adjacency
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.rows import EPSILON
from ftb_opt.structures.networks.exchange import improve
from ftb_opt.support.arrays import Floats, Ints, as_ints, mask_of, places_in_group
from ftb_opt.support.deadline import checkpoint

_DOUBTED = 0.4
_EXTRA_CANDIDATES = 5
_WORK_PER_CALL = 200_000
_DROPS_PER_CALL = 2000


class NetworkSearch:
    """`appeal` ranks the edges, lowest first. `potential` is roughly what a unit of degree is worth at a node."""

    def __init__(self, problem: Problem, costs: Floats, appeal: Floats, potential: Floats) -> None:
        assert isinstance(problem.matroid, GraphicMatroid)
        self.problem, self.graph = problem, problem.matroid
        self.costs, self.potential = costs, potential
        self.order = np.argsort(appeal, kind="stable")
        ends = np.stack([self.graph.tails[self.order], self.graph.heads[self.order]], axis=1)
        near = places_in_group(ends.ravel()).reshape(-1, 2).min(axis=1) <= problem.k + _EXTRA_CANDIDATES
        self.near = mask_of(self.order[near], problem.size)

    @staticmethod
    def applies(problem: Problem) -> bool:
        return isinstance(problem.matroid, GraphicMatroid) and problem.is_plain

    def rounded(self, x: Floats, feasible: Ints, descend: bool = True) -> Ints:
        """Take the support of x and a feasible set, and shed edges, those that x wants least first."""
        start = np.flatnonzero((x > EPSILON) | mask_of(feasible, len(x)))
        drops = start[np.lexsort((-self.costs[start], x[start].round(6)))]
        for at in range(0, len(drops), _DROPS_PER_CALL):
            start = self._run(start, drops[at : at + _DROPS_PER_CALL], as_ints(), as_ints())
        if not descend:
            return start
        doubted = start[x[start] < _DOUBTED]
        return self._run(start, as_ints(), np.union1d(self.graph.tails[doubted], self.graph.heads[doubted]), as_ints())

    def kicked(self, selection: Ints, x: Floats, count: int, rng: np.random.Generator) -> Ints:
        """Ban up to `count` edges in turn, most likely those that x wants least."""
        doubt = 1 - x[selection]
        doubted = np.flatnonzero(doubt > EPSILON)
        drawn = doubted[np.argsort(rng.exponential(size=len(doubted)) / doubt[doubted])[:count]]
        return self._run(selection, as_ints(), as_ints(), selection[drawn])

    def _run(self, selection: Ints, drops: Ints, active: Ints, kicks: Ints) -> Ints:
        graph, problem = self.graph, self.problem
        edges = self.order[(self.near | mask_of(selection, problem.size))[self.order]]
        local = np.full(problem.size, -1)
        local[edges] = np.arange(len(edges))
        starts, _, arcs = adjacency(len(graph.nodes), graph.tails[edges], graph.heads[edges])
        ends = np.stack([graph.tails[edges], graph.heads[edges]], axis=1).ravel()
        network = (starts, arcs, ends, problem.strength(problem.threats[0])[edges], self.costs[edges], self.potential)
        chosen, drops, kicks = local[selection], local[drops], local[kicks]
        while len(drops) or len(active) or len(kicks):
            checkpoint()
            chosen, done = improve(problem.k + 1, *network, chosen, drops, active, kicks[:4096], _WORK_PER_CALL)
            drops, active, kicks = as_ints(), active[done:], kicks[max(0, done - len(active)) :]
        return edges[chosen]
