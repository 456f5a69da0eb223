"""A power grid's voltages, and the phasor measurement units that could observe them."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from ftb_opt.matroids.devices import Devices
from ftb_opt.matroids.ground import Ground, Label
from ftb_opt.matroids.unknowns import Equation, Unknowns, residues_of
from ftb_opt.support.arrays import Ints, as_ints, groups_of, join, ranges
from ftb_opt.support.errors import InputError
from ftb_opt.support.sets import Sets

_MOST_KEPT = 64  # Systems without one line. Each works out its rank once.


class Lines(NamedTuple):
    """The ends are positions among the buses."""

    names: Sequence[str]
    tails: Ints
    heads: Ints


class Grid(Unknowns):
    """The voltages of the buses, with an equation for each bus of zero injection.

    If lines can be lost, `outages` has the equations that each loss changes, by line and then by their numbers.
    """

    def __init__(
        self,
        buses: Iterable[Label],
        equations: Sequence[Equation],
        lines: Lines,
        outages: Mapping[int, Mapping[int, Equation]] | None = None,
    ) -> None:
        super().__init__(buses, equations)
        self.lines, self.outages = lines, outages
        self._kept: dict[int, Unknowns] = {}

    def without(self, line: int) -> Unknowns:
        if not (changed := (self.outages or {}).get(line)):
            return self
        if (system := self._kept.get(line)) is None:
            self._kept = self._kept if len(self._kept) < _MOST_KEPT else {}
            self._kept[line] = system = self.with_equations(changed)
        return system

    @cached_property
    def _changes_by_row(self) -> dict[int, list[Equation]]:
        found: dict[int, list[Equation]] = {}
        for changed in (self.outages or {}).values():
            for row, equation in changed.items():
                found.setdefault(row, []).append(equation)
        return found

    def possible_unknowns(self, row: int) -> list[int]:
        """Terms that cancel may cease to do so once a line is lost."""
        forms = self.equations[row], *self._changes_by_row.get(row, ())
        return list(dict.fromkeys(at for equation in forms for at in equation))

    @cached_property
    def changed_residues(self) -> tuple[Sets, Ints]:
        """For each line, the entries of `small_residues` that its loss rewrites, and what they become."""
        unknowns = self.small_residues[0]
        changes = [(line, *each) for line, rows in sorted((self.outages or {}).items()) for each in rows.items()]
        residues = join(residues_of(equation, unknowns[row].tolist()) for _, row, equation in changes)
        lines, rows = as_ints([line for line, *_ in changes]), as_ints([row for _, row, _ in changes])
        sizes = unknowns.starts[rows + 1] - unknowns.starts[rows]
        return Sets(len(self.lines.names), np.repeat(lines, sizes), ranges(unknowns.starts[rows], sizes)), residues


class Units(Devices):
    """Each unit stands at one of the `buses`, and measures the currents of some lines there.

    So it sees the voltage of its bus, and those at the far ends of the lines that it has `measured`.
    """

    base: Grid

    def __init__(self, labels: Iterable[Label], grid: Grid, buses: Ints, measured: Sets) -> None:
        self.buses, self.measured = buses, measured
        units, far_ends = measured.owners, self._far_ends(grid)
        sights = Sets.from_pairs(len(buses), join([np.arange(len(buses)), units]), join([buses, far_ends]))
        self._assign(Ground.of(labels), grid, sights)

    def _far_ends(self, grid: Grid) -> Ints:
        lines = self.measured.members
        return grid.lines.tails[lines] + grid.lines.heads[lines] - self.buses[self.measured.owners]

    @property
    def has_channels(self) -> bool:
        """Whether some unit leaves a line at its bus unmeasured."""
        tails, heads = self.base.lines[1:]
        degrees = np.bincount(join([tails[tails != heads], heads[tails != heads]]), minlength=len(self.base))
        return bool((np.diff(self.measured.starts) < degrees[self.buses]).any())

    def name_by_bus(self) -> None:
        """Let a bus stand for its unit, or for all of its units, where their labels are others."""
        buses, choices = self.base.ground, dict[Any, tuple[Any, ...]]()
        for units in groups_of(self.buses):
            if (bus := buses[self.buses[units[0]]]) not in self.ground:
                choices[bus] = self.ground.labels(units)
        self.ground.choices = {bus: labels for bus, labels in choices.items() if len(labels) > 1}
        alone = {bus: self.ground.position(labels[0], "") for bus, labels in choices.items() if len(labels) == 1}
        self.ground.aliases += [partial(_by_bus, alone)] if alone else []

    @cached_property
    def variants(self) -> Sequence[str]:
        return [f"line {name}" for name in self.base.lines.names] if self.base.outages is not None else []

    @cached_property
    def lost_sights(self) -> Sets:
        """For each line, the entries of `members` that its loss takes. A parallel line that is measured keeps one."""
        width, sights = len(self.base), self.members
        keys = self.measured.owners * width + self._far_ends(self.base)
        entries = np.searchsorted(sights.owners * width + sights.members, keys)
        is_alone = np.bincount(entries, minlength=len(sights.members))[entries] == 1
        return Sets.from_pairs(len(self.base.lines.names), self.measured.members[is_alone], entries[is_alone])

    def variant(self, number: int) -> Devices:
        sights, lost = self.members, self.lost_sights[number]
        left = Sets(len(self), np.delete(sights.owners, lost), np.delete(sights.members, lost))
        return Devices._from_sets(self.ground, self.base.without(number), left)

    def restrict_at(self, positions: Ints) -> "Units":
        return Units(self.ground.take(positions), self.base, self.buses[positions], self.measured.take(positions))

    def delete(self, elements: Iterable[Label]) -> "Units":
        rest = self.restrict_at(np.delete(np.arange(len(self)), self.ground.all_positions(elements, "the elements")))
        if self.variants and len(np.unique(rest.buses)) < len(self.base):  # The job is then to observe every bus.
            raise InputError("under line outages every bus keeps a possible unit; forbid a unit instead of deleting it")
        rest.name_by_bus()
        return rest

    def parallel_ids(self) -> Ints:
        """Units that see the same may still lose different sights."""
        if not self.variants:
            return super().parallel_ids()
        owners = join([np.arange(len(self)), self.measured.owners])
        buses_and_lines = join([self.buses, len(self.base) + self.measured.members])
        return Sets.from_pairs(len(self), owners, buses_and_lines).first_equals()


def _by_bus(positions: Mapping[Any, int], label: Any) -> int | None:
    return positions.get(label) if isinstance(label, int | np.integer) else None
