"""The one problem type that every method solves: positions and arrays, with no labels."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.blame import blame
from ftb_opt.problem.duties import WHOLE_SPAN, Duty
from ftb_opt.problem.goals import FULL_RANK, Goal
from ftb_opt.problem.threats import NO_HAZARDS, Hazards, Threat
from ftb_opt.support.arrays import Array, Floats, Ints, Mask, as_ints, distinct, join, without
from ftb_opt.support.deadline import checkpoint

if TYPE_CHECKING:
    from ftb_opt.problem.solve.structure import Structure


_HEAVY_GROUPS = 20  # Each costs a pass of separation.


@dataclass(frozen=True, eq=False)
class Problem:
    """Find the cheapest set, by `costs`, that does its `duty` as far as the `goal` asks, after any k failures of
    elements or `hazards` and after each scenario. Scenarios and groups hold no safe elements.

    It `is_hopeless` if even all elements fall short with nothing lost.
    """

    matroid: Matroid
    kind: "type[Structure]"
    k: int
    costs: Array
    safe: Mask
    scenarios: tuple[Threat, ...] = ()
    goal: Goal = FULL_RANK
    hazards: Hazards = NO_HAZARDS
    duty: Duty = WHOLE_SPAN
    is_hopeless: bool = False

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

    def every_threat(self) -> Iterator[Threat]:
        """The threats, and every choice of up to k hazards: for the definition and the written-out model alone."""
        yield from self.threats
        for count in range(1, min(self.k, len(self.hazards)) + 1):
            for causes in itertools.combinations(range(len(self.hazards)), count):
                checkpoint()
                yield self.hazards.threat(self.k, causes)

    def threats_at(self, x: Floats) -> list[Threat]:
        """The threats, and those of the groups on which x leans most: each alone, and the heaviest together.

        A group that holds no more than 1 of x takes no more than an element does.
        """
        if not (self.k and self.hazards.group_count):
            return list(self.threats)
        loads = self.hazards.lost.totals(x)[: self.hazards.group_count]
        heavy = np.argsort(-loads, kind="stable")[: min(np.count_nonzero(loads > 1 + 1e-6), _HEAVY_GROUPS)].tolist()
        choices = [(group,) for group in heavy]
        for count in range(2, self.k + 1):
            choices += [(*heavy[: count - 1], group) for group in heavy[count - 1 : 2 * count]]
        return [*self.threats, *(self.hazards.threat(self.k, causes) for causes in choices)]

    @property
    def has_joint_failures(self) -> bool:
        """Whether a scenario, a group or a node can take several elements at once."""
        return len(self.threats) > 1 or bool(self.k and len(self.hazards))

    @property
    def is_plain(self) -> bool:
        """Whether the only threat is any k failures of elements, which must leave a matroid's full rank."""
        return not self.has_joint_failures and self.goal.keeps_full_rank and self.duty.needs_basis

    @property
    def least_size(self) -> int:
        """No feasible set has fewer elements."""
        return self.rank if self.duty.needs_basis else 0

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
        """A subset of `order` that spans whatever `order` spans after any k elements fail, or a scenario.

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
        return distinct(join(parts))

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
            hazards=self.hazards.on(positions, self.size),
            duty=self.duty.restricted(self.matroid, positions, matroid),
        )

    def contradiction(self, detail: str) -> Exception:
        """The error for an outcome that matroid theory rules out."""
        return blame(self.matroid, detail)
