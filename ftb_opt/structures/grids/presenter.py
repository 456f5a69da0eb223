"""The voltages of a grid's buses, in words."""

from dataclasses import replace

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.unknowns import Unknowns
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.words.accounts import Loss, Plan, Step, loss_of
from ftb_opt.problem.words.maps import Map
from ftb_opt.problem.words.presenter import Presenter
from ftb_opt.structures.devices import DevicePresenter
from ftb_opt.structures.networks.display.layout import network_map
from ftb_opt.support.arrays import Ints, as_ints, mask_of
from ftb_opt.support.text import label_text


class VoltagePresenter(Presenter):
    matroid: Unknowns
    noun, job = "voltage", "observe every bus"

    def summary(self) -> str:
        equations = len(self.matroid.equations)
        return f"a grid, {self.size}" + f", {equations:,} with zero injection" * bool(equations)

    def _bus(self, position: int) -> str:
        return self.element(self.matroid.ground[position])

    def loss(self, left: Ints) -> Loss:
        loose = np.flatnonzero(~self.matroid.spanned_at(left, np.arange(len(self.matroid))))
        return loss_of("leaves {} unobserved", "bus", self.matroid.ground, loose, self._bus)

    def plan(self, left: Ints, lost: Ints) -> Plan:
        ground, is_seen = self.matroid.ground, mask_of(left, len(self.matroid))
        steps = []
        for at in np.flatnonzero(self.matroid.spanned_at(left, np.arange(len(ground)))).tolist():
            observers, words = ([at], "") if is_seen[at] else ([], "zero injection")
            steps.append(Step(ground[at], f"bus {self._bus(at)}", as_ints(observers), words))
        return Plan(left, "each bus is observed by", steps)


class UnitPresenter(DevicePresenter):
    def map(self, instance: Instance, chosen: Ints) -> Map | None:
        """Where each bus has a unit, the buses that it sees are its neighbours."""
        ground, sights = self.matroid.ground, self.matroid.members
        if ground != self.matroid.base.ground:
            return None
        once = sights.owners < sights.members
        grid = GraphicMatroid._from_arrays(ground, sights.owners[once], sights.members[once])
        plane = network_map(grid, instance, as_ints(), lambda at: label_text(ground[at]))
        return replace(plane, has_links_as_elements=False)
