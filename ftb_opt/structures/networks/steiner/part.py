"""What is left of a Steiner problem after some reductions, with its costs in floats."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import cast

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.ground import Ground
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reasons import Rule
from ftb_opt.problem.reduction import Reduction
from ftb_opt.problem.solve.bounds import room_below, safe_bound
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.structures.networks.cuts.sides import terminal_groups
from ftb_opt.structures.networks.search.terminals import TerminalSearch
from ftb_opt.structures.networks.steiner.arcs import Arborescences, Arcs, Reached
from ftb_opt.structures.networks.steiner.ascent import Ascent
from ftb_opt.structures.networks.steiner.bottlenecks import bypassed_edges
from ftb_opt.structures.networks.steiner.junctions import JunctionSearch
from ftb_opt.structures.networks.steiner.subsets import cheapest_tree, table_steps
from ftb_opt.support.arrays import Ints, Mask, mask_of

_MOST_KICKS = 200
_PASSES = 4  # Of the search over all nodes. Later ones still gain, since it also takes moves that cost nothing.
_STEPS_PER_PASS = 10**6  # A move takes a step for each edge of the tree, so in a large one few nodes are tried.


class Part:
    """The problem on some `edges`, which hold the best set, and an optimal one if that is cheaper.

    The edge e gives the arcs 2e, from its tail to its head, and 2e + 1.
    """

    def __init__(self, incumbent: Incumbent, reduction: Reduction[Problem]) -> None:
        self.incumbent, self.reduction = incumbent, reduction
        self.problem, self.edges = reduction.problem, reduction.kept
        self.graph = graph = cast(GraphicMatroid, self.problem.matroid)
        (self.terminals,) = terminal_groups(self.problem, graph)
        self.is_exact = self.problem.has_exact_costs and incumbent.cost < 2**50
        self.unit: float = 1 if self.is_exact else incumbent.cost
        self.costs = (np.minimum(self.problem.costs, incumbent.cost) / self.unit).astype(np.float64)
        self.node_count = len(graph.nodes)
        self.links = self.node_count, graph.tails, graph.heads
        self.arc_tails = np.stack([graph.tails, graph.heads], axis=1).ravel()
        self.arc_heads = np.stack([graph.heads, graph.tails], axis=1).ravel()
        self.arc_costs = np.repeat(self.costs, 2)

    def reduced(self, rule: Rule, is_kept: Mask, *data: object) -> "Part":
        kept = self.edges[is_kept | mask_of(self.best, len(self.edges))]
        return Part(self.incumbent, self.incumbent.reduce(rule, kept, *data))

    @property
    def best(self) -> Ints:
        return self.reduction.apply(self.incumbent.best)

    def offer(self, edges: Ints) -> None:
        """They must join the terminals."""
        self.incumbent.insist(self.reduction.lift(self.problem.job.support(self.graph, edges)))

    def safe(self, computed: float) -> float:
        """Sums of small whole costs are exact. Others are at most the best cost, and take each arc at most once."""
        return computed if self.is_exact else safe_bound(computed, 1 + computed, 2 * len(self.edges))

    def raise_bound(self, bound: float) -> None:
        self.incumbent.raise_bound(Fraction(bound) * Fraction(self.unit))

    def room(self, bound: float) -> float:
        """By how much a better tree may exceed a bound."""
        return room_below(float(Fraction(self.incumbent.target) / Fraction(self.unit)), bound)

    def is_solved_by_table(self, most_steps: int) -> bool:
        if table_steps(self.node_count, len(self.edges), len(self.terminals)) > most_steps:
            return False
        tree = np.unique(cheapest_tree(*self.links, self.costs, self.terminals))
        self.offer(tree)
        self.raise_bound(self.safe(math.fsum(self.costs[tree])))
        return self.incumbent.is_proven

    def without_bypassed_edges(self) -> "Part":
        margin = 1 - self.safe(1.0)
        return self.reduced(Rule.BYPASSED, ~bypassed_edges(*self.links, self.costs, self.terminals, margin))

    def ascent(self, arcs: Ints, terminals: Ints) -> Ascent:
        return Ascent(self.node_count, self.arc_tails[arcs], self.arc_heads[arcs], self.arc_costs[arcs], terminals)

    def useful_arcs(self, terminals: Ints) -> Mask:
        """All that a better tree could have if it points away from the first terminal.

        The arcs that dual ascent has paid for in full also guide the search for such a tree.
        """
        ascent = self.ascent(np.arange(len(self.arc_costs)), terminals)
        bound = self.safe(ascent.bound())
        self.raise_bound(bound)
        is_paid = ascent.remainders() == 0
        tree = self.search_along(np.flatnonzero(is_paid), terminals[0], _PASSES)
        if not self.incumbent.is_proven:
            search = TerminalSearch(self.problem, self.costs, self.costs, self.costs)
            x = 0.5 * is_paid.reshape(-1, 2).any(axis=1)
            self.offer(search.kicked(tree, x, min(len(terminals), _MOST_KICKS), self.incumbent.context.rng))
        return ascent.detours() <= self.room(bound)

    @cached_property
    def _search(self) -> JunctionSearch:
        return JunctionSearch(*self.links, self.costs, self.terminals)

    def search_along(self, arcs: Ints, root: int, passes: int) -> Ints:
        """Offer and give a tree that grows along these arcs, and is improved in so many passes over their nodes."""
        lengths = np.full(len(self.arc_costs), np.inf)
        lengths[arcs] = self.arc_costs[arcs]
        cost = self._search.grow(lengths, root)
        moves = _STEPS_PER_PASS // len(self.incumbent.best)
        for _ in range(passes):
            cost = self._search.walk(self.incumbent.context.rng.permutation(self.node_count)[:moves])
        tree = self._search.edges()
        if self.room(self.safe(cost)) >= 0:
            self.offer(tree)
        return tree

    def on_arcs(self, terminals: Ints, is_useful: Mask) -> Incumbent:
        is_kept = is_useful | np.repeat(mask_of(self.best, len(self.edges)), 2)
        numbers = np.flatnonzero(is_kept & (self.arc_heads != terminals[0]) & (self.arc_tails != self.arc_heads))
        ends = self.arc_tails[numbers], self.arc_heads[numbers]
        arcs = Arcs._from_arrays(self.graph.nodes, *ends, Ground(range(len(numbers))))
        edges, job = numbers // 2, Reached(terminals)
        problem = replace(self.problem.restrict(edges), matroid=arcs, kind=Arborescences, job=job, places=None)
        kept = self.reduction.lift(edges)
        reduction = Reduction(problem, kept, self.reduction.size, self.incumbent.deduce(Rule.ORIENTED, kept, numbers))
        return self.incumbent.stand_in(reduction, job.support(arcs, reduction.apply(self.incumbent.best)))
