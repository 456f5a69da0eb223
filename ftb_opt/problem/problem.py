"""The one problem type that every method solves: positions and arrays, with no labels."""

import math
import warnings
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.blame import blame
from ftb_opt.problem.goals import FULL_RANK, Goal
from ftb_opt.support.arrays import Array, Ints, Mask, as_ints, join, without
from ftb_opt.support.errors import ModelWarning

if TYPE_CHECKING:
    from ftb_opt.problem.structure import Structure


@dataclass(frozen=True, eq=False)
class Threat:
    """The elements `lost` fail together, and then any `k` more. `scenario` is the name of `lost`."""

    k: int
    lost: Ints
    scenario: Any = None


@dataclass(frozen=True, eq=False)
class Problem:
    """Find the cheapest set, by `costs`, that meets the `goal` under every threat. Scenarios hold no safe elements."""

    matroid: Matroid
    kind: "type[Structure]"
    k: int
    costs: Array
    safe: Mask
    scenarios: tuple[Threat, ...] = ()
    goal: Goal = FULL_RANK

    @property
    def structure(self) -> "Structure":
        return self.kind(self)  # Not kept, since a cycle would hold large arrays until the collector runs.

    @property
    def size(self) -> int:
        return len(self.costs)

    @cached_property
    def elements(self) -> Ints:
        return np.arange(self.size)

    @cached_property
    def rank(self) -> int:
        return self.matroid.rank_at(self.elements)

    @cached_property
    def sketch(self) -> Matroid:
        """The matroid's sketch, where it has the same rank. It can vouch for the full rank, but for no lower one."""
        sketch = self.matroid.sketch() if self.goal.keeps_full_rank else self.matroid
        return sketch if sketch is self.matroid or sketch.rank() == self.rank else self.matroid

    @cached_property
    def by_cost(self) -> Ints:
        """All elements, cheapest first, and in ground order among equals."""
        if self.costs.dtype == np.int64 and int(self.costs.max(initial=0)) * self.size < 2**62:
            return np.sort(self.costs * self.size + np.arange(self.size)) % max(self.size, 1)  # Faster than argsort.
        return np.argsort(self.costs, kind="stable")

    @cached_property
    def threats(self) -> tuple[Threat, ...]:
        return Threat(self.k, as_ints()), *(threat for threat in self.scenarios if len(threat.lost))

    @property
    def is_plain(self) -> bool:
        """Whether the only threat is any k failures, which must leave the full rank."""
        return len(self.threats) == 1 and self.goal.keeps_full_rank

    @property
    def has_exact_costs(self) -> bool:
        return self.costs.dtype.kind != "f"

    def cost(self, selection: Ints) -> float:
        return sum(self.costs[selection].tolist()) if self.has_exact_costs else math.fsum(self.costs[selection])

    def strength(self, threat: Threat) -> Ints:
        """How many of the k + 1 elements that a cocircuit needs each element stands for."""
        strength = np.where(self.safe, threat.k + 1, 1)
        strength[threat.lost] = 0
        return strength

    def certificate(self, order: Ints) -> Ints:
        """A subset of `order` that spans whatever `order` spans after every allowed failure.

        It holds a basis of the safe elements, k + 1 disjoint greedy bases of the others (one of which escapes
        any k failures, and spans all that was left out), and a basis that avoids each scenario.
        """
        matroid, safe = self.matroid, self.safe[order]
        if self.sketch is not matroid:
            # The sketch's bases are independent in truth, so those of full rank are true bases.
            layers = self.sketch.layers_at(order[~safe], self.k + 1, self.rank)
            if len(self.threats) == 1 and len(layers) == (self.k + 1) * self.rank:
                return np.sort(join([layers, matroid.basis_at(order[safe], self.rank)]))
            if len(order) <= 2 * (self.k + 1) * self.rank:  # Too little to gain from exact elimination.
                return np.sort(order)
        parts = [
            matroid.basis_at(order[safe], self.rank),
            matroid.layers_at(order[~safe], self.k + 1, self.rank),
            *(matroid.basis_at(without(order, threat.lost), self.rank) for threat in self.threats[1:]),
        ]
        return np.unique(join(parts))

    def restrict(self, positions: Ints) -> "Problem":
        """The problem on these elements alone, renumbered in this order."""
        scenarios = tuple(
            replace(threat, lost=np.flatnonzero(np.isin(positions, threat.lost))) for threat in self.threats[1:]
        )
        matroid = self.matroid.restrict_at(positions)
        return replace(
            self,
            matroid=matroid,
            kind=self.kind.for_part(matroid),
            costs=self.costs[positions],
            safe=self.safe[positions],
            scenarios=scenarios,
        )

    def warn_of_shortfall(self) -> None:
        if message := self.matroid.shortfall():
            warnings.warn(message, ModelWarning, stacklevel=3)

    def contradiction(self, detail: str) -> Exception:
        """The error for an outcome that matroid theory rules out."""
        return blame(self.matroid, detail)
