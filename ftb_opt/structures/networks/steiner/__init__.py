"""Steiner trees: terminals that must be connected where nothing fails."""

import math
from dataclasses import replace
from fractions import Fraction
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
from ftb_opt.structures.networks.steiner.subsets import cheapest_tree, table_steps
from ftb_opt.support.arrays import Ints, Mask, mask_of

_WORTH_ANOTHER_ROOT = 0.95  # A root that leaves more than this share of the edges is idle,
_IDLE_ROOTS = 4  # and so many of those in a row end the reductions.
_TABLE_STEPS = 5 * 10**8  # Beyond this, the LP is mostly faster.
_MOST_KICKS = 200


def as_arborescence(incumbent: Incumbent) -> Incumbent:
    """A stand-in on the arcs that reductions leave; or the incumbent itself, if they prove it optimal."""
    part = _Part(incumbent, incumbent.reduce(Rule.UNFIXED, incumbent.problem.elements))
    idle_roots = 0
    while not part.is_solved_by_table(_TABLE_STEPS // 50):
        order = incumbent.context.rng.permutation(part.terminals)
        is_useful = part.useful_arcs(order)
        if incumbent.is_proven:
            break
        is_kept = is_useful.reshape(-1, 2).any(axis=1)
        idle_roots = idle_roots + 1 if is_kept.mean() > _WORTH_ANOTHER_ROOT else 0
        if idle_roots == _IDLE_ROOTS:
            return incumbent if part.is_solved_by_table(_TABLE_STEPS) else part.on_arcs(order, is_useful)
        part = _Part(incumbent, incumbent.reduce(Rule.DUAL_ASCENT, part.edges[is_kept], order))
    return incumbent


class _Part:
    """The problem on some `edges`, which hold the best set, and an optimal one if that is cheaper."""

    def __init__(self, incumbent: Incumbent, reduction: Reduction[Problem]) -> None:
        self.incumbent, self.reduction = incumbent, reduction
        self.problem, self.edges = reduction.problem, reduction.kept
        self.graph = cast(GraphicMatroid, self.problem.matroid)
        (self.terminals,) = terminal_groups(self.problem, self.graph)
        self.is_exact = self.problem.has_exact_costs and incumbent.cost < 2**50
        self.unit: float = 1 if self.is_exact else incumbent.cost
        self.costs = (np.minimum(self.problem.costs, incumbent.cost) / self.unit).astype(np.float64)
        self.links = len(self.graph.nodes), self.graph.tails, self.graph.heads

    def _report_bound(self, computed: float) -> float:
        """Sums of small whole costs are exact. Others are at most the best cost, and take each arc at most once."""
        bound = computed if self.is_exact else safe_bound(computed, 1 + computed, 2 * len(self.edges))
        self.incumbent.raise_bound(Fraction(bound) * Fraction(self.unit))
        return bound

    def is_solved_by_table(self, most_steps: int) -> bool:
        if table_steps(len(self.graph.nodes), len(self.edges), len(self.terminals)) > most_steps:
            return False
        tree = np.unique(cheapest_tree(*self.links, self.costs, self.terminals))
        self.incumbent.insist(self.reduction.lift(self.problem.job.support(self.graph, tree)))
        self._report_bound(math.fsum(self.costs[tree]))
        return self.incumbent.is_proven

    def useful_arcs(self, terminals: Ints) -> Mask:
        """Those of the best tree, and all that a cheaper one could have if it points away from the first terminal.

        The arcs that dual ascent has paid for in full also guide the search for such a tree.
        """
        incumbent, rng = self.incumbent, self.incumbent.context.rng
        ascent = Ascent(*self.links, np.repeat(self.costs, 2), terminals)
        bound = self._report_bound(ascent.bound())
        is_paid = (ascent.remainders() == 0).reshape(-1, 2).any(axis=1)
        search, x = TerminalSearch(self.problem, self.costs, self.costs, self.costs), 0.5 * is_paid
        tree = search.kicked(search.rounded(x, self._best, True), x, min(len(terminals), _MOST_KICKS), rng)
        incumbent.insist(self.reduction.lift(self.problem.job.support(self.graph, tree)))
        room = room_below(float(Fraction(incumbent.target) / Fraction(self.unit)), bound)
        return self._with_best(ascent.detours() <= room)

    def _with_best(self, arcs: Mask) -> Mask:
        return arcs | np.repeat(mask_of(self._best, len(self.edges)), 2)

    @property
    def _best(self) -> Ints:
        return self.reduction.apply(self.incumbent.best)

    def on_arcs(self, terminals: Ints, is_useful: Mask) -> Incumbent:
        ends = np.stack([self.graph.tails, self.graph.heads], axis=1).ravel()
        numbers = np.flatnonzero(self._with_best(is_useful))
        numbers = numbers[(ends[numbers ^ 1] != terminals[0]) & (ends[numbers] != ends[numbers ^ 1])]
        arcs = Arcs._from_arrays(self.graph.nodes, ends[numbers], ends[numbers ^ 1], Ground(range(len(numbers))))
        edges, job = numbers // 2, Reached(terminals)
        problem = replace(self.problem.restrict(edges), matroid=arcs, kind=Arborescences, job=job, places=None)
        kept = self.reduction.lift(edges)
        reduction = Reduction(problem, kept, self.reduction.size, self.incumbent.deduce(Rule.ORIENTED, kept, numbers))
        return self.incumbent.stand_in(reduction, job.support(arcs, reduction.apply(self.incumbent.best)))
