"""The one entry to the heuristics: from a point of the LP to an offer to the incumbent."""

import math
import time

import numpy as np

from ftb_opt.methods.mip.cores.core import Core
from ftb_opt.methods.mip.heuristics.rounding import rounded
from ftb_opt.problem.oracle.failures import first_failure
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.support.arrays import Floats, Ints, mask_of

_UNWANTED = 1e-3  # An element of a guess that x lacks is in the set, but is the first to be shed.
_FIRST_CHARGE, _CHARGE_GROWTH, _STEERING_ROUNDS = 0.05, 1.5, 12  # The charge is a share of a chosen element's cost.
_DOUBTED = 0.3  # The x of a chosen element that is charged, so that the search starts from it.
_BESIDE_SECONDS = 0.3  # For which an idle worker searches, before it is given a newer point.
_RANK_PER_KICK = 12  # At each node of the tree, where more kicks would outweigh the node's LP.


class PrimalHeuristic:
    """Heuristics over a core's columns, which have these `costs` in the units of its duals."""

    def __init__(self, incumbent: Incumbent, core: Core, costs: Floats) -> None:
        self.incumbent, self.core, self.costs = incumbent, core, costs
        kind = Structure.of(core.problem).local_search()
        self._search_at = (lambda costs: kind(core.problem, costs, core.appeal, core.first_duals)) if kind else None
        self.local_search = self._search_at(costs) if self._search_at else None
        self._own_model = incumbent.own_model_on(core.kept)
        self._last = self.best
        self._fruitless_nodes = 0

    @property
    def best(self) -> Ints:
        """The best set so far, as columns."""
        return self.core.apply(self.incumbent.best)

    def round(self, x: Floats, descend: bool = True) -> None:
        if self.local_search:
            self._last = self.local_search.rounded(x, self.best, descend)
            self._offer(self._last)
            return
        for guess in Structure.of(self.core.problem).guesses(x, self.costs, self.incumbent.context.rng):
            self._offer_rounded(np.where(mask_of(guess, len(x)), np.maximum(x, _UNWANTED), 0))
        self._offer_rounded(x)

    def _offer_rounded(self, x: Floats) -> None:
        found = rounded(self.core.problem, x, self.costs, self.core.rows, self.incumbent.context.rng)
        self.incumbent.insist(self.core.lift(found))

    def _offer(self, selection: Ints) -> None:
        """A local search vouches only for the failures of single elements, so with others its set may need mending."""
        problem, incumbent = self.core.problem, self.incumbent
        selection = self._steered(selection)
        elements = self.core.lift(selection)
        if not problem.has_joint_failures:
            incumbent.insist(elements)
        elif incumbent.could_gain(elements) and not incumbent.offer(elements) and first_failure(problem, selection):
            self._offer_rounded(mask_of(selection, problem.size).astype(np.float64))

    def _steered(self, selection: Ints) -> Ints:
        """While a set breaks a user's rows on elements alone, charge more and more for that, and search again."""
        model, size = self._own_model, len(self.costs)
        if not (model and self._search_at and len(selection)):
            return selection
        self.incumbent.offer(self.core.lift(selection))  # The model's other sets may complete it as it is.
        is_plain = model.rows_within(size) & self.incumbent.could_gain(self.core.lift(selection))
        typical = model.by_row(np.abs(model.values)) / np.maximum(model.by_row(model.values != 0), 1)
        costs, charge = self.costs, _FIRST_CHARGE * (np.abs(self.costs[selection]).mean() or 1)
        for _ in range(_STEERING_ROUNDS):
            chosen = mask_of(selection, len(model)).astype(np.float64)
            if not (breaches := model.breaches(chosen) * is_plain).any():
                break
            reward = model.load(charge * breaches / np.where(typical > 0, typical, 1))[:size]
            costs, charge = costs - reward, charge * _CHARGE_GROWTH
            x = np.where(reward < 0, _DOUBTED, 1.0) * chosen[:size]
            selection = self._search_at(costs).rounded(x, selection, descend=True)
        return selection

    def kick(self, x: Floats, count: int) -> None:
        """Go on from the last rounding with this many kicks of the local search, where there is one."""
        if self.local_search and count:
            found = self._last = self.local_search.kicked(self._last, x, count, self.incumbent.context.rng)
            self._offer(Structure.of(self.core.problem).crossed(self.costs, found, self.best))

    def at_node(self, x: Floats) -> bool:
        """Try for a better set at a node of the tree. Generic rounding is dear, so while it fails, it runs
        only at every square number of nodes.
        """
        cost = self.incumbent.cost
        if self.local_search or math.isqrt(self._fruitless_nodes) ** 2 == self._fruitless_nodes:
            self.round(x)
            self.kick(x, self.core.problem.rank // _RANK_PER_KICK)
        self._fruitless_nodes = self._fruitless_nodes + 1 if self.incumbent.cost == cost else 0
        return self.incumbent.cost < cost

    def beside(self, x: Floats) -> bool:
        """Set idle workers to search from x. Says whether they have found a better set since the last call."""
        incumbent, context, cost = self.incumbent, self.incumbent.context, self.incumbent.cost
        while self.local_search and (team := context.idle_team):
            arguments = self.core.on_its_own(), self.costs, self.best, x, context.next_seed()
            team.send(_searched, arguments, self._take_back)
        context.collect()
        return incumbent.cost < cost

    def _take_back(self, found: Ints | None) -> None:
        if found is not None:
            self.incumbent.insist(self.core.lift(found))


def _searched(core: Core, costs: Floats, best: Ints, x: Floats, seed: int) -> Ints:
    end, incumbent = time.monotonic() + _BESIDE_SECONDS, Incumbent(core.problem, SolveContext.of(None, seed), best)
    heuristic = PrimalHeuristic(incumbent, core, costs)
    heuristic.round(x)
    while time.monotonic() < end:
        heuristic.kick(x, core.problem.rank // _RANK_PER_KICK + 1)
    return incumbent.best
