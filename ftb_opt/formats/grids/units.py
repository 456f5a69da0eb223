"""The phasor measurement units that a case could take."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from ftb_opt.formats.grids.admittances import balances
from ftb_opt.formats.grids.buses import quiet_buses
from ftb_opt.formats.grids.matpower import Case
from ftb_opt.formats.stating.assemble import assemble
from ftb_opt.formats.stating.names import add_aliases, name_elements
from ftb_opt.formats.text.source import Source
from ftb_opt.matroids.grid import Grid, Lines, Units
from ftb_opt.matroids.ground import Ground
from ftb_opt.problem.columns import Block
from ftb_opt.problem.instance import Instance
from ftb_opt.support.arrays import as_ints, join
from ftb_opt.support.checks import whole_number
from ftb_opt.support.errors import InputError
from ftb_opt.support.sets import Sets
from ftb_opt.support.text import counted

_MOST_UNITS = 1_000_000


def read_units(source: Source, case: Case) -> Instance:
    """A unit measures the voltage of its bus, and through the currents those of its neighbours."""
    numbers, lines = case.numbers, Lines(case.branch_names, *case.ends)
    (proper,) = np.nonzero(lines.tails != lines.heads)
    at_bus = Sets.from_pairs(len(numbers), join([lines.tails[proper], lines.heads[proper]]), join([proper, proper]))
    has_outages = bool(source.use("line_outages"))
    equations, outages = balances(case, quiet_buses(source, case), at_bus if has_outages else None)
    grid = Grid(numbers, equations, lines, outages if has_outages else None)
    name_elements(source, grid.ground, case.names)
    if case.merged:
        add_aliases(grid.ground, case.merged)
    if has_outages:
        source.notes.append(f"the loss of each of {counted(len(lines.names), 'line')} is a scenario, apart from the k")
    if (channels := source.use("channels")) is not None:
        return _with_channels(source, grid, at_bus.lists(), whole_number(channels, "--channels"))
    units = Units(Ground(numbers), grid, np.arange(len(numbers)), at_bus)
    units.ground.names, units.ground.aliases = grid.ground.names, list(grid.ground.aliases)
    return assemble(source, units)


def _with_channels(source: Source, grid: Grid, at_bus: list[list[int]], channels: int) -> Instance:
    """Each way to choose so many of a bus's lines is a unit of its own."""
    counts = [math.comb(len(lines), min(channels, len(lines))) for lines in at_bus]
    if sum(counts) > _MOST_UNITS:
        worst = counts.index(max(counts))
        raise InputError(
            f"--channels {channels} would make over {_MOST_UNITS:,} possible units, most of them at bus "
            f"{grid.ground[worst]}, which has {len(at_bus[worst])} lines; pass fewer channels, or none"
        )
    buses = np.repeat(np.arange(len(grid)), as_ints(counts))
    choices = [each for lines in at_bus for each in itertools.combinations(lines, min(channels, len(lines)))]
    labels = [_label(grid, bus, lines) for bus, lines in zip(buses.tolist(), choices, strict=True)]
    units = Units(labels, grid, buses, Sets.of(list(map(as_ints, choices))))
    units.name_by_bus()
    source.notes.append(
        f"a unit measures at most {counted(channels, 'line')}, and a bus may take several that differ in their lines, "
        "or with --copies equal ones too; a label such as "
        f"{max(labels, key=len, default='')} has the bus, and the far end of each line that is measured"
    )
    measured = ["; ".join(grid.lines.names[line] for line in lines) for lines in choices]
    return assemble(
        source, units, own=Block({"bus": grid.ground.labels(buses), "lines": measured}, np.arange(len(buses)))
    )


def _label(grid: Grid, bus: int, lines: Sequence[int]) -> str:
    """Such as 4:2+5[1], for the unit at bus 4 that measures its line to bus 2 and its second line to bus 5."""
    own = str(grid.ground[bus])

    def far_end(line: int) -> str:
        ends, bracket, key = grid.lines.names[line].partition("[")
        first, second = ends.split("-", 1)
        is_direct = own in (first, second)  # A closed switch may have made its end a part of this bus.
        return ((second if first == own else first) if is_direct else ends) + bracket + key

    return f"{own}:{'+'.join(map(far_end, lines))}".removesuffix(":")
