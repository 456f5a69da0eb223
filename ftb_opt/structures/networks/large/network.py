"""A bound and a good set for a network that is too large to wait for the simplex."""

from fractions import Fraction
from typing import cast

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reasons import Rule
from ftb_opt.problem.solve.bounds import room_below
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.structures.networks.cuts.flows import light_sides
from ftb_opt.structures.networks.large.cut_program import CutProgram
from ftb_opt.structures.networks.large.shrinking import shrunk_sides
from ftb_opt.structures.networks.search.spanning import NetworkSearch
from ftb_opt.support.arrays import Floats, Ints, Mask, mask_of

LARGE_RANK = 25_000  # Below this, the simplex has its first point within seconds.

_DEAREST = 10**9  # In typical costs. To take a link as cheaper than it is keeps every bound true.
_WANTED = 0.05  # Rounding starts from the links whose x is higher.
_BY_X = 1e-3  # Among equal reduced costs, a higher x has more appeal.
_MOST_MENDINGS = 30  # Nested cuts may come one at a time. The best set then mends them all.
_MOST_ROUNDS, _PATIENCE = 100, 2
_EARLY_ROUNDINGS = 1, 7, 20, 50  # After these rounds, since a limit may come before the last.
_SETTLED = 1e-4  # The LP is left once its bound gains less than this share, and is about as near to the cost of x.
_NODES_PER_KICK = 10  # In one pass, after which the set is offered.
_TRUST = 0.98  # Of x, so that a kick may also strike a link that x has in full.


class LargeNetwork:
    """The plain problem on a connected graph without loops. `floor` is the bound of the program's present prices."""

    least_gain = 0.01  # Kicks go on while a pass closes this share of the gap,
    narrow_gap = 1e-4  # and the gap is wider than this, since the tree then does better.

    def __init__(self, incumbent: Incumbent) -> None:
        self.incumbent, self.rng = incumbent, incumbent.context.rng
        self.problem: Problem = incumbent.problem.restrict(incumbent.problem.elements)  # Less nodes without links.
        paid = np.sort(self.problem.costs[incumbent.best])
        self.unit = paid.item((np.count_nonzero(paid == 0) + len(paid)) // 2)
        self.program = CutProgram(*self._links(), self.problem.k + 1)
        self.floor = 0.0

    def _links(self) -> tuple[GraphicMatroid, Floats, Ints]:
        problem = self.problem
        costs = problem.costs if problem.costs.dtype == object else problem.costs.astype(np.float64)
        costs = (np.minimum(costs, _DEAREST * self.unit) / self.unit).astype(np.float64)
        return cast(GraphicMatroid, problem.matroid), costs, problem.strength(problem.outages[0])

    def solve(self) -> None:
        self._raise_bound()
        if not self.incumbent.is_proven:
            self._kick(self._round(descend=True))

    @property
    def room(self) -> float:
        """A set that holds a link costs its reduced cost more than the floor. So no better set has one above this."""
        return room_below(float(Fraction(self.incumbent.target) / Fraction(self.unit)), self.floor)

    @property
    def _gap(self) -> float:
        return 0 if self.incumbent.is_proven else 1 - self.incumbent.bound / self.incumbent.cost

    def restated(self) -> Incumbent:
        """A stand-in without the links that no better set has."""
        incumbent, program = self.incumbent, self.program
        kept = np.flatnonzero(mask_of(incumbent.best, self.problem.size) | (program.reduced_costs() <= self.room))
        if len(kept) == self.problem.size:
            return incumbent
        data = self.unit, program.prices, program.graph.nodes
        reduction = incumbent.reduce(Rule.CUT_PRICES, kept, *data, parts=program.pool.rows)
        return incumbent.stand_in(reduction, reduction.apply(incumbent.best))

    def price(self) -> float:
        """The bound that the program's prices prove."""
        return self.program.bound()

    def _raise_bound(self) -> None:
        program, slow_rounds = self.program, 0
        for number in range(_MOST_ROUNDS):
            if number:
                program.separate(self.rng)
            program.improve()
            before, self.floor = self.floor, self.price()
            self.incumbent.raise_bound(Fraction(max(self.floor, 0)) * Fraction(self.unit))
            doubt = max(abs(self.floor - before), abs(program.value - self.floor))
            slow_rounds = slow_rounds + 1 if doubt <= _SETTLED * self.floor else 0
            if self.incumbent.is_proven or slow_rounds == _PATIENCE:
                return
            if number in _EARLY_ROUNDINGS:
                self._round(descend=False)

    def _point(self) -> Floats:
        return np.where(self.program.x > _WANTED, self.program.x.round(2), 0)

    def _round(self, descend: bool) -> NetworkSearch:
        program, x = self.program, self._point()
        appeal = program.reduced_costs() - _BY_X * x
        search = NetworkSearch(self.problem, program.costs, appeal, program.prices[: program.node_count])
        self.incumbent.insist(search.rounded(x, np.flatnonzero(self._mended(x > 0, appeal)), descend))
        return search

    def _mended(self, chosen: Mask, appeal: Floats) -> Mask:
        """These links, and more across each cut that they leave light."""
        program, nodes = self.program, [np.arange(self.program.node_count)]
        graph, need = program.graph, program.need
        for _ in range(_MOST_MENDINGS):
            capacity = 1.0 * chosen * program.strength
            sides = shrunk_sides(graph, capacity, need, self.rng) or light_sides(graph, capacity, need, nodes)
            if not sides:
                return chosen
            chosen[program.best_leaving(sides, appeal)] = True
        chosen[self.incumbent.best] = True
        return chosen

    def _kick(self, search: NetworkSearch) -> None:
        incumbent, x, slow_passes = self.incumbent, _TRUST * self._point(), 0
        count = self.program.node_count // _NODES_PER_KICK + 1
        while slow_passes < _PATIENCE and (before := self._gap) > self.narrow_gap:
            incumbent.insist(search.kicked(incumbent.best, x, count, self.rng))
            slow_passes = slow_passes + 1 if self._gap >= (1 - self.least_gain) * before else 0
