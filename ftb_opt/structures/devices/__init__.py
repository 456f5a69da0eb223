"""Devices, and any matroid of which only some targets must stay spanned."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.devices import Devices
from ftb_opt.problem.oracle.interface import RowFinder
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.outages import Outage
from ftb_opt.problem.words.accounts import Loss, Plan, in_devices
from ftb_opt.problem.words.presenter import Presenter, Reach
from ftb_opt.structures.default import AnyMatroid
from ftb_opt.structures.devices.rows import DeviceRows, count_rows
from ftb_opt.support.arrays import Ints, distinct, without
from ftb_opt.support.sets import Sets


class DevicePresenter(Presenter):
    matroid: Devices
    noun = "device"

    def __init__(self, matroid: Matroid, look_up: Callable[[Matroid], Presenter] | None = None) -> None:
        super().__init__(matroid, look_up)
        self.parts = self.look_up(self.matroid.base)
        self.job = self.parts.job

    @property
    def nodes(self) -> Sequence[Any]:
        return self.parts.nodes

    @property
    def has_variants(self) -> bool:
        return bool(self.matroid.variants)

    def summary(self) -> str:
        return f"{self.size} of {self.parts.summary()}"

    def inventory(self) -> str:
        return f"{self.size} made of {self.parts.inventory()}"

    def lost_name(self, label: Any) -> str:
        return self.parts.lost_name(label)

    def caveat(self, rank: int) -> str | None:
        return self.parts.caveat(rank)

    def after(self, outage: Outage) -> Presenter:
        return self if outage.variant is None else self.look_up(self.matroid.variant(outage.variant))

    def loss(self, left: Ints) -> Loss:
        """What no device can do is no loss, where the matroid of their elements still has its words."""
        base, held, left = self.matroid.base, distinct(self.matroid.members.members), self.matroid.members.union(left)
        if len(held) < len(base) and type(words := self.look_up(base.restrict_at(held))) is type(self.parts):
            return words.loss(np.searchsorted(held, left))
        return self.parts.loss(left)

    def plan(self, left: Ints, lost: Ints) -> Plan:
        parts, owners = self.matroid.parts_at(left)
        return in_devices(self.parts.plan(parts, without(self.matroid.members.union(lost), parts)), parts, owners)

    def reach(self) -> Reach:
        members, words = self.matroid.members, self.parts
        if (inner := words.reach()) is None:
            return Reach(words.noun, list(map(words.element, words.matroid.ground)), members)
        reached = inner.by_element.take(members.members)
        return inner._replace(by_element=Sets.from_pairs(len(members), members.owners[reached.owners], reached.members))


class AnyDevices(AnyMatroid):
    presenter = DevicePresenter
    matroid: Devices
    matroid_class: type = Devices

    def row_finder(self, minimal: bool) -> RowFinder:
        return DeviceRows(self.problem, self.matroid)

    def first_rows(self) -> Sequence[Row]:
        return count_rows(self.problem, self.matroid)


STRUCTURES = [AnyDevices]
