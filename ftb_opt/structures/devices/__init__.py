"""Devices, and any matroid of which only some targets must stay spanned."""

from typing import cast

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.devices import Devices
from ftb_opt.problem.presenter import Presenter
from ftb_opt.problem.rows import Row
from ftb_opt.problem.structure import RowFinder
from ftb_opt.structures.default import AnyMatroid
from ftb_opt.structures.devices.rows import DeviceRows, count_rows
from ftb_opt.support.arrays import Ints


class DevicePresenter(Presenter):
    matroid: Devices
    noun = "device"

    @property
    def parts(self) -> Presenter:
        return self.look_up(self.matroid.base)

    def summary(self) -> str:
        return f"{self.size} of {self.parts.summary()}"

    def loss(self, left: Ints) -> str:
        return self.parts.loss(self.matroid.members.union(left))


class AnyDevices(AnyMatroid):
    presenter = DevicePresenter

    @staticmethod
    def claims(matroid: Matroid) -> bool:
        return isinstance(matroid, Devices)

    @property
    def devices(self) -> Devices:
        return cast(Devices, self.problem.matroid)

    def row_finder(self, minimal: bool) -> RowFinder:
        return DeviceRows(self.problem, self.devices)

    def first_rows(self) -> list[Row]:
        return count_rows(self.problem, self.devices)


STRUCTURES = [AnyDevices]
