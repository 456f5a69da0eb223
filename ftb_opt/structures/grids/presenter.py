"""A grid's units, buses and lines, in words and on a map."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.grid import Grid, Units
from ftb_opt.matroids.unknowns import Unknowns
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.words.accounts import Loss, Plan, Roster, Step, loss_of
from ftb_opt.problem.words.maps import Map, Sites
from ftb_opt.problem.words.presenter import Presenter
from ftb_opt.structures.devices import DevicePresenter
from ftb_opt.structures.networks.display.layout import network_map
from ftb_opt.support.arrays import Ints, as_ints, mask_of
from ftb_opt.support.text import counted


class VoltagePresenter(Presenter):
    matroid: Unknowns
    noun, job = "voltage", "observe every bus"

    def summary(self) -> str:
        return f"grid, {self.inventory()}"

    def lost_name(self, label: Any) -> str:
        return self.element(label)

    def inventory(self) -> str:
        grid, equations = self.matroid, len(self.matroid.equations)
        parts = [counted(len(grid), "bus"), *[f"{equations:,} with zero injection"] * bool(equations)]
        if isinstance(grid, Grid):
            parts.append(counted(len(grid.lines.names), "line") + " that can fail" * (grid.outages is not None))
        return ", ".join(parts)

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
    noun, variant_noun = "unit", "the loss of a line"
    has_roster = True

    def summary(self) -> str:
        return f"grid, {self.inventory()}"

    def inventory(self) -> str:
        return f"{self.parts.inventory()}, {counted(len(self.matroid), 'possible unit')}"

    @property
    def heading(self) -> str:
        return "Unit at bus" if self.matroid.ground == self.matroid.base.ground else "Unit"

    def loss(self, left: Ints) -> Loss:
        return self.parts.loss(self.matroid.members.union(left))

    def roster(self, selection: Ints, assignment: Mapping[Any, Sequence[Any]], most: int) -> list[Roster]:
        if not (isinstance(units := self.matroid, Units) and units.has_channels and len(selection)):
            return []
        names, buses = units.base.lines.names, units.base.ground.labels(units.buses[selection])
        lines = (", ".join(map(names.__getitem__, own)) or "none" for own in units.measured.take(selection).lists())
        rows = [(f"bus {self.parts.element(bus)}", own) for bus, own in zip(buses, lines, strict=True)]
        return [Roster("the lines that each unit measures", ("Unit at", "Lines"), rows)]

    def map(self, instance: Instance, chosen: Ints) -> Map | None:
        """A one-line diagram. Where only the sights are known, a unit's neighbours are the buses that it sees."""
        units, buses, sights = self.matroid, self.matroid.base.ground, self.matroid.members
        infers = bool(cast(Unknowns, units.base).equations)
        if isinstance(units, Units):
            tails, heads = units.base.lines[1:]
            measured = units.measured if units.has_channels else None
            layout = Sites(units.buses, infers, measured, units.variants, units.base.lines.names)
        elif units.ground == buses:
            once = sights.owners < sights.members
            tails, heads, layout = sights.owners[once], sights.members[once], Sites(np.arange(len(buses)), infers)
        else:
            return None
        grid = GraphicMatroid._from_arrays(buses, tails, heads)
        return replace(network_map(grid, instance, as_ints(), lambda at: self.parts.element(buses[at])), sites=layout)
