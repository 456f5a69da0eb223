"""Devices that each measure a few unknowns of a sparse system, as phasor measurement units do in a power grid."""

from collections.abc import Iterable, Iterator, Sequence
from typing import cast

import numpy as np

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.devices import Devices
from ftb_opt.matroids.grid import Units
from ftb_opt.matroids.unknowns import Unknowns
from ftb_opt.problem.oracle.interface import RowFinder
from ftb_opt.problem.oracle.rows import Row, joined_rows
from ftb_opt.problem.outages import Failure, Outage
from ftb_opt.problem.solve.structure import LocalSearch, Tuning
from ftb_opt.structures.default import AnyMatroid
from ftb_opt.structures.default.risks import group_failures
from ftb_opt.structures.devices import AnyDevices
from ftb_opt.structures.devices.job import DeviceSpan
from ftb_opt.structures.grids.blind_spots import BlindSpotRows, Shedding, blind_spot_failures, nearest_rows, shed
from ftb_opt.structures.grids.line_outages import fatal_outages, outage_rows, summed_rows
from ftb_opt.structures.grids.presenter import UnitPresenter, VoltagePresenter
from ftb_opt.support.arrays import Ints, mask_of


class Voltages(AnyMatroid):
    presenter = VoltagePresenter
    matroid_class = Unknowns


class Grids(AnyDevices):
    presenter = UnitPresenter

    @classmethod
    def claims(cls, matroid: Matroid) -> bool:
        return isinstance(matroid, Devices) and isinstance(matroid.base, Unknowns)

    @property
    def is_local(self) -> bool:
        """Whether each blind spot has a demand of its own. Under best effort for targets, it depends on the others."""
        return isinstance(self.problem.job, DeviceSpan) or self.problem.keeps_full_rank

    @property
    def has_local_outages(self) -> bool:
        """Whether there are line outages, and each matters just where it leaves a blind spot at one of its ends.

        That does not hold if all must be kept, while some bus is out of reach in any case.
        """
        problem = self.problem
        if not (problem.variants and self.is_local):
            return False
        if not (isinstance(problem.job, DeviceSpan) and problem.keeps_full_rank):
            return True
        is_seen = mask_of(self.matroid.members.members, len(self.matroid.base))
        return bool(is_seen.all()) or problem.rank == self.matroid.base.rank()

    def sparse_subset(self, order: Ints) -> Ints:
        return shed(self.problem, order)

    def job_failures(self, selection: Ints) -> Iterator[Failure]:
        if not self.is_local:
            yield from super().job_failures(selection)
            return
        yield from blind_spot_failures(self.problem, selection)
        yield from group_failures(self.problem, selection)

    def fatal_variants(self, selection: Ints) -> Iterable[Outage]:
        return fatal_outages(self.problem, selection) if self.has_local_outages else super().fatal_variants(selection)

    def row_finder(self, minimal: bool) -> RowFinder:
        if not self.is_local:
            return super().row_finder(minimal)
        return BlindSpotRows(self.problem, outage_rows if self.has_local_outages else None)

    def first_rows(self) -> Sequence[Row]:
        rows = nearest_rows(self.problem) if self.is_local else []
        if not self.has_local_outages:
            return rows
        summed = summed_rows(self.problem) if cast(Units, self.matroid).has_channels else []
        return joined_rows(rows, outage_rows(self.problem, np.zeros(self.problem.size)), summed)

    def local_search(self) -> type[LocalSearch] | None:
        return Shedding if isinstance(self.problem.job, DeviceSpan) else None

    def tuning(self) -> Tuning:
        return Tuning(prefers_mip=True, has_long_rows=False, core_per_rank=1e9, solves_in_rounds=True)


STRUCTURES = [Voltages, Grids]
