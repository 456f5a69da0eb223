"""Devices that each measure a few unknowns of a sparse system, as phasor measurement units do in a power grid."""

from collections.abc import Iterator

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.devices import Devices
from ftb_opt.matroids.unknowns import Unknowns
from ftb_opt.problem.oracle.interface import RowFinder
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.outages import Failure
from ftb_opt.problem.solve.structure import LocalSearch, Tuning
from ftb_opt.structures.default import AnyMatroid
from ftb_opt.structures.default.risks import group_failures
from ftb_opt.structures.devices import AnyDevices
from ftb_opt.structures.devices.job import DeviceSpan
from ftb_opt.structures.grids.blind_spots import BlindSpotRows, Shedding, blind_spot_failures, nearest_rows, shed
from ftb_opt.structures.grids.presenter import UnitPresenter, VoltagePresenter
from ftb_opt.support.arrays import Ints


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

    def sparse_subset(self, order: Ints) -> Ints:
        return shed(self.problem, order)

    def job_failures(self, selection: Ints) -> Iterator[Failure]:
        if not self.is_local:
            yield from super().job_failures(selection)
            return
        yield from blind_spot_failures(self.problem, selection)
        yield from group_failures(self.problem, selection)

    def row_finder(self, minimal: bool) -> RowFinder:
        return BlindSpotRows(self.problem) if self.is_local else super().row_finder(minimal)

    def first_rows(self) -> list[Row]:
        return nearest_rows(self.problem) if self.is_local else []

    def local_search(self) -> type[LocalSearch] | None:
        return Shedding if isinstance(self.problem.job, DeviceSpan) else None

    def tuning(self) -> Tuning:
        return Tuning(prefers_mip=True, has_long_rows=False, core_per_rank=1e9, solves_in_rounds=True)


STRUCTURES = [Voltages, Grids]
