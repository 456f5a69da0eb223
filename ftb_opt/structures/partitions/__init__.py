"""Blocks with capacities, where counting and sorting settle nearly everything."""

from collections.abc import Iterator
from typing import cast

import numpy as np

from ftb_opt.matroids.base import Matroid, Truncation
from ftb_opt.matroids.partition import PartitionMatroid
from ftb_opt.problem.protection import Owed
from ftb_opt.problem.solve.structure import EasyCase
from ftb_opt.problem.words.accounts import Loss, Plan, Step
from ftb_opt.problem.words.presenter import Presenter
from ftb_opt.structures.default import AnyMatroid
from ftb_opt.structures.default.low_rank import cheapest_over_blocks
from ftb_opt.structures.partitions.counting import block_failures, cheapest_per_block, truncation_failures
from ftb_opt.support.arrays import Ints, groups_of
from ftb_opt.support.text import label_text, several


class PartitionPresenter(Presenter):
    matroid: PartitionMatroid
    job = "fill every block"

    def _filled(self, elements: Ints) -> Ints:
        counts = np.bincount(self.matroid.block_of[elements], minlength=len(self.matroid.capacities))
        return np.minimum(counts, self.matroid.capacities)

    def caveat(self, rank: int) -> str | None:
        short = np.flatnonzero(self._filled(np.arange(len(self.matroid))) < self.matroid.capacities)
        names = [label_text(self.matroid.block_names[at]) for at in short.tolist()]
        return f"there are too few elements to fill {several('block', names)}" if names else None

    def loss(self, left: Ints) -> Loss:
        missing = self._filled(np.arange(len(self.matroid))) - self._filled(left)
        if len(missing) == 1:
            return super().loss(left)
        blocks, total = [self.matroid.block_names[at] for at in np.flatnonzero(missing)], int(missing.sum())
        return Loss(f"leaves {several('block', list(map(label_text, blocks)))} short by {total:,}", blocks, total)

    def plan(self, left: Ints, lost: Ints) -> Plan:
        used, names, block_of = self.matroid.basis_at(left), self.matroid.block_names, self.matroid.block_of
        served = {names[block_of[used[places[0]]]]: used[places] for places in groups_of(block_of[used])}
        return Plan(used, "each block has", [Step(name, label_text(name), each) for name, each in served.items()])


class Partitions(AnyMatroid):
    presenter = PartitionPresenter
    matroid: PartitionMatroid
    matroid_class = PartitionMatroid

    def failures(self, selection: Ints, owed: Owed) -> Iterator[Ints]:
        return block_failures(self.problem, self.matroid, selection, owed)

    def easy_case(self) -> EasyCase:
        reason = "each block of a partition matroid is solved by sorting"
        return EasyCase(reason, lambda: cheapest_per_block(self.problem, self.matroid))


class TruncatedPartitions(AnyMatroid):
    """At most one element from each block, and at most r in all."""

    @classmethod
    def claims(cls, matroid: Matroid) -> bool:
        base = matroid.base if isinstance(matroid, Truncation) else None
        return isinstance(base, PartitionMatroid) and bool((base.capacities[base.block_of] <= 1).all())

    @property
    def blocks(self) -> Ints:
        """Each element's block, or -1 for a loop."""
        return cast(Truncation, self.problem.matroid).base.parallel_ids()

    def failures(self, selection: Ints, owed: Owed) -> Iterator[Ints]:
        if owed.is_everything:
            return truncation_failures(self.problem, self.blocks, selection)
        return super().failures(selection, owed)

    def easy_case(self) -> EasyCase | None:
        if self.problem.safe.any():
            return None
        reason = "it is a truncated partition matroid of unit capacities"
        return EasyCase(reason, lambda: cheapest_over_blocks(self.problem, self.blocks))


STRUCTURES = [Partitions, TruncatedPartitions]
