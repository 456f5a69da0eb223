"""The one problem type that every method solves: positions and arrays, with no labels."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.blame import blame
from ftb_opt.problem.jobs import WHOLE_SPAN, Job
from ftb_opt.problem.outages import NO_RISKS, Outage, Risks
from ftb_opt.problem.protection import FULL_RANK, Protection
from ftb_opt.support.arrays import Array, Floats, Ints, Mask, as_ints, distinct, join, stable_order, without
from ftb_opt.support.deadline import checkpoint

_HEAVY_GROUPS = 20  # Each costs a pass of separation.


@dataclass(frozen=True, eq=False)
class Problem:
    """Find the cheapest set, by `costs`, that does its `job` as far as the `protection` asks, after any k failures of
    elements or `risks` and after each scenario. Scenarios and groups hold no safe elements.

    It `is_hopeless` if even all elements fall short with nothing lost. `kind` is the subclass of `Structure` that
    knows this kind of matroid; `Structure.of` applies it.

    Where parts of the job have a k of their own, k is the highest, and the problem is the sum of its `tiers`.
    """

    matroid: Matroid
    kind: Any
    k: int
    costs: Array
    safe: Mask
    scenarios: tuple[Outage, ...] = ()
    protection: Protection = FULL_RANK
    risks: Risks = NO_RISKS
    job: Job = WHOLE_SPAN
    is_hopeless: bool = False
    places: Ints | None = None  # Of the elements in the whole question, if this is a part of that.

    @property
    def keeps_full_rank(self) -> bool:
        return self.protection.keeps_full_rank

    @property
    def size(self) -> int:
        return len(self.costs)

    @cached_property
    def elements(self) -> Ints:
        return np.arange(self.size)

    @property
    def origin(self) -> Ints:
        """Each element's position in the whole question."""
        return self.elements if self.places is None else self.places

    @cached_property
    def rank(self) -> int:
        return self.matroid.rank_at(self.elements)

    @cached_property
    def sketch(self) -> Matroid:
        """The matroid's sketch, where it has the same rank. It can vouch for the full rank, but for no lower one."""
        sketch = self.matroid.sketch() if self.keeps_full_rank else self.matroid
        return sketch if sketch is self.matroid or sketch.rank() == self.rank else self.matroid

    @cached_property
    def by_cost(self) -> Ints:
        """All elements, cheapest first, and in ground order among equals."""
        return stable_order(self.costs) if self.costs.dtype == np.int64 else np.argsort(self.costs, kind="stable")

    @cached_property
    def outages(self) -> tuple[Outage, ...]:
        return Outage(self.k, as_ints()), *(outage for outage in self.scenarios if not outage.is_bare)

    @cached_property
    def variants(self) -> tuple[Outage, ...]:
        """The scenarios that change the matroid: one for each of its variants, or none. They come last."""
        return tuple(outage for outage in self.scenarios if outage.variant is not None)

    @property
    def losses(self) -> tuple[Outage, ...]:
        """The outages that only take elements."""
        return self.outages[: len(self.outages) - len(self.variants)]

    def at_k(self, k: int) -> "Problem":
        """The problem when the call's k is this."""
        job = self.job.at_k(k)
        return replace(self, k=max(job.tier_ks(), default=k), job=job, kind=self.kind(self).for_job(job))

    def facing(self, count: int) -> "Problem":
        """The problem that so many failures pose. All of its job has that k."""
        job = self.job.facing(count)
        return replace(self, k=count, job=job, kind=self.kind(self).for_job(job))

    @property
    def is_graded(self) -> bool:
        """Whether parts of the job must survive different numbers of failures."""
        return len(self.job.tier_ks()) > 1

    @property
    def tiers(self) -> tuple["Problem", ...]:
        """Problems with one k each, the lowest first. A set solves this one if it solves them all.

        The first has the whole job, and the scenarios.
        """
        return self._graded_tiers if self.is_graded else (self,)

    @cached_property
    def _graded_tiers(self) -> tuple["Problem", ...]:
        lowest, *higher = self.job.tier_ks()
        return self.facing(lowest), *map(replace(self, scenarios=()).facing, higher)

    def every_outage(self) -> Iterator[Outage]:
        """The outages, and each allowed choice of up to k risks: for the definition and the written-out model."""
        yield from self.outages
        for count in range(1, min(self.k, len(self.risks)) + 1):
            for causes in itertools.combinations(range(len(self.risks)), count):
                checkpoint()
                if self.risks.allow(causes):
                    yield self.risks.outage(self.k, causes)

    def losses_at(self, x: Floats) -> list[Outage]:
        """Those of the `losses` whose rows x may violate although it meets those against any k failures.

        That takes a scenario which holds more than k of x, or else safe elements, which count for more in those rows.
        """
        first, *scenarios = self.losses
        if not scenarios or self.safe.any():
            return [first, *scenarios]
        return [first, *(outage for outage in scenarios if x[outage.lost].sum() > self.k + 1e-6)]

    def outages_at(self, x: Floats) -> list[Outage]:
        """The `losses_at` x, and those of the groups on which x leans most: each alone, and the heaviest together.

        A group that holds no more than 1 of x takes no more than an element does.
        """
        if not (self.k and self.risks.group_count):
            return self.losses_at(x)
        loads = self.risks.lost.totals(x)[: self.risks.group_count]
        heavy = np.argsort(-loads, kind="stable")[: min(np.count_nonzero(loads > 1 + 1e-6), _HEAVY_GROUPS)].tolist()
        choices = [(group,) for group in heavy]
        for count in range(2, self.k + 1):
            choices += [(*heavy[: count - 1], group) for group in heavy[count - 1 : 2 * count]]
        struck = (self.risks.outage(self.k, causes) for causes in filter(self.risks.allow, choices))
        return [*self.losses_at(x), *struck]

    @property
    def has_joint_failures(self) -> bool:
        """Whether a scenario, a group or a node can take several elements at once."""
        return len(self.outages) > 1 or bool(self.k and len(self.risks))

    @property
    def is_plain(self) -> bool:
        """Whether the only outage is any k failures of elements, which must leave a matroid's full rank."""
        return not self.has_joint_failures and self.keeps_full_rank and self.job.needs_basis

    @property
    def least_size(self) -> int:
        """No feasible set has fewer elements."""
        return self.rank if self.job.needs_basis else 0

    @property
    def has_exact_costs(self) -> bool:
        return self.costs.dtype.kind != "f"

    def cost(self, selection: Ints) -> float:
        return sum(self.costs[selection].tolist()) if self.has_exact_costs else math.fsum(self.costs[selection])

    def strength(self, outage: Outage) -> Ints:
        """How many of the k + 1 elements that a cocircuit needs each element stands for."""
        strength = np.where(self.safe, outage.k + 1, 1)
        strength[outage.lost] = 0
        return strength

    def sparse_subset(self, order: Ints) -> Ints:
        """A subset of `order` that spans whatever `order` spans after any k elements fail, or a scenario.

        It holds a basis of the safe elements, k + 1 disjoint greedy bases of the others (one of which escapes
        any k failures, and spans all that was left out), and a basis that avoids each scenario.
        """
        matroid, safe = self.matroid, self.safe[order]
        if self.sketch is not matroid:
            # The sketch's bases are independent in truth, so those of full rank are true bases.
            layers = self.sketch.layers_at(order[~safe], self.k + 1, self.rank)
            if len(self.outages) == 1 and len(layers) == (self.k + 1) * self.rank:
                return np.sort(join([layers, matroid.basis_at(order[safe], self.rank)]))
            if len(order) <= 2 * (self.k + 1) * self.rank:  # Too little to gain from exact elimination.
                return np.sort(order)
        parts = [
            matroid.basis_at(order[safe], self.rank),
            matroid.layers_at(order[~safe], self.k + 1, self.rank),
            *(matroid.basis_at(without(order, outage.lost), self.rank) for outage in self.losses[1:]),
        ]
        return distinct(join(parts))

    def restrict(self, positions: Ints) -> "Problem":
        """The problem on these elements alone, renumbered in this order."""
        scenarios = [replace(each, lost=np.flatnonzero(np.isin(positions, each.lost))) for each in self.losses[1:]]
        matroid = self.matroid.restrict_at(positions)
        return replace(
            self,
            matroid=matroid,
            kind=self.kind.for_part(matroid),
            costs=self.costs[positions],
            safe=self.safe[positions],
            scenarios=(*scenarios, *self.variants),
            risks=self.risks.on(positions, self.size),
            job=self.job.restricted(self.matroid, positions, matroid),
            places=positions if self.places is None else self.places[positions],
        )

    def contradiction(self, detail: str) -> Exception:
        """The error for an outcome that matroid theory rules out."""
        return blame(self.matroid, detail)
