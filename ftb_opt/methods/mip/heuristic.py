"""The one entry to the heuristics: from a point of the LP to an offer to the incumbent."""

import math

import numpy as np

from ftb_opt.methods.mip.core import Core
from ftb_opt.methods.mip.rounding import rounded
from ftb_opt.problem.incumbent import Incumbent
from ftb_opt.support.arrays import Floats, Ints, mask_of

_UNWANTED = 1e-3  # An element of a guess that x lacks is in the set, but is the first to be shed.
_RANK_PER_KICK = 40  # At each node of the tree, where more kicks would outweigh the node's LP.


class PrimalHeuristic:
    """Heuristics over a core's columns, which have these `costs` in the units of its duals."""

    def __init__(self, incumbent: Incumbent, core: Core, costs: Floats) -> None:
        self.incumbent, self.core, self.costs = incumbent, core, costs
        kind = core.problem.structure.local_search()
        self.local_search = kind(core.problem, costs, core.appeal, core.first_duals) if kind else None
        self._last = self.best
        self._fruitless_nodes = 0

    @property
    def best(self) -> Ints:
        """The best set so far, as columns."""
        return np.flatnonzero(mask_of(self.incumbent.best, self.incumbent.problem.size)[self.core.columns])

    def round(self, x: Floats, descend: bool = True) -> None:
        if self.local_search:
            self._last = self.local_search.rounded(x, self.best, descend)
            self._offer(self._last)
            return
        for guess in self.core.problem.structure.guesses(x, self.costs, self.incumbent.context.rng):
            self._offer_rounded(np.where(mask_of(guess, len(x)), np.maximum(x, _UNWANTED), 0))
        self._offer_rounded(x)

    def _offer_rounded(self, x: Floats) -> None:
        found = rounded(self.core.problem, x, self.costs, self.core.rows, self.incumbent.context.rng)
        self.incumbent.insist(self.core.columns[found])

    def _offer(self, selection: Ints) -> None:
        """A local search vouches only for the failures of single elements, so with others its set may need mending."""
        problem, incumbent = self.core.problem, self.incumbent
        if not problem.has_joint_failures:
            incumbent.insist(self.core.columns[selection])
        elif problem.cost(selection) < incumbent.cost and not incumbent.offer(self.core.columns[selection]):
            self._offer_rounded(mask_of(selection, problem.size).astype(np.float64))

    def kick(self, x: Floats, count: int) -> None:
        """Go on from the last rounding with this many kicks of the local search, where there is one."""
        if self.local_search and count:
            self._offer(self.local_search.kicked(self._last, x, count, self.incumbent.context.rng))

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
