"""MATPOWER cases. The file is MATLAB code, of which only the tables of numbers are read; nothing is run."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from ftb_opt.formats.grids.case_fields import Fields
from ftb_opt.formats.grids.numeric_table import NumericTable
from ftb_opt.formats.options import UNUSED
from ftb_opt.formats.text.json_values import plain_number
from ftb_opt.formats.text.numbers import number
from ftb_opt.formats.text.source import Source
from ftb_opt.problem.weights import Number
from ftb_opt.support.arrays import Ints, join, places_in_group
from ftb_opt.support.errors import InputError
from ftb_opt.support.lazy import Deferred
from ftb_opt.support.text import counted, some

_ISOLATED, _REFERENCE = 4, 3
_OUT_OF_SERVICE = -1
_BUS_COLUMNS = 2, 3, 4, 5, 6  # The type, the two loads, and the two parts of the shunt.
_BRANCH_COLUMNS = 3, 4, 5, 9, 10  # In the order of a `Branch`.
_COLUMNS = {
    "switch": "f_bus t_bus psw qsw state thermal_rating status",
    "ne_branch": "f_bus t_bus br_r br_x br_b rate_a rate_b rate_c tap shift br_status angmin angmax construction_cost",
}
"""The tables that PowerModels adds, with their columns unless the file names others."""
_WEIGHTS = {"cost": "construction_cost", "r": "br_r", "x": "br_x"}
_STORAGE_STATUS = 17
_NOT_ABOUT_THE_GRID = ("gencost", "dclinecost", "areas", "bus_name", "gentype", "genfuel")


class Bus(NamedTuple):
    number: int
    is_reference: bool
    injects: bool
    conductance: Fraction
    susceptance: Fraction
    load: Fraction
    feeds: bool


class Branch(NamedTuple):
    """Its ends are positions among the buses. The `shift` is in degrees."""

    place: str
    tail: int
    head: int
    resistance: Fraction
    reactance: Fraction
    charging: Fraction
    ratio: Fraction
    shift: Fraction


class Link(NamedTuple):
    """A closed switch, or a line that could be built. `weights` has its cost, r and x, as far as they are stated."""

    place: str
    tail: int
    head: int
    weights: dict[str, Number]


@dataclass(frozen=True)
class Case:
    """What is in service, in per-unit values. Exact numbers take long to make, so a question that needs only the
    `numbers` of the buses and the `ends` of the branches does not read `buses` or `branches`.
    """

    numbers: list[int]
    ends: tuple[Ints, Ints]
    branch_names: Sequence[str]
    buses: Sequence[Bus]
    branches: Sequence[Branch]
    names: dict[int, str]
    switches: list[Link]
    candidates: list[Link]
    merged: dict[int, int] = field(default_factory=dict)
    """By its number, the position of the bus that another has become a part of."""


class _Buses:
    """The `table` of buses, the rows that are `live`, and their `numbers`."""

    def __init__(self, table: NumericTable) -> None:
        self.table, stated = table, table.rough(1)
        numbers = list(map(int, stated))
        if numbers != stated or len(set(numbers)) < len(numbers):
            first = {bus: row for row, bus in reversed(list(enumerate(stated)))}
            row = next(row for row, bus in enumerate(stated) if bus != numbers[row] or first[bus] != row)
            raise InputError(f"{table.place(row)}: bus {table.text(row, 1)} is defined twice, or is not a whole number")
        self.live = np.flatnonzero([kind != _ISOLATED for kind in table.rough(2)])
        self.numbers = [numbers[row] for row in self.live.tolist()]
        self._positions: dict[float | Fraction, int] = dict.fromkeys(numbers, _OUT_OF_SERVICE)
        self._positions.update(zip(self.numbers, itertools.count()))

    def positions(self, table: NumericTable, column: int, rows: Ints) -> Ints:
        """Of the buses that these rows name in a column."""
        found = list(map(self._positions.get, table.rough(column, rows)))
        if None in found:
            row = rows[found.index(None)]
            raise InputError(f"{table.place(row)}: {table.text(row, column)} is not a bus")
        return np.array(found, dtype=np.int64)

    def links(self, table: NumericTable, tail: int, head: int, statuses: list[int]) -> tuple[Ints, Ints, Ints]:
        """The rows that are in service between buses that are, with their ends. The arguments are columns."""
        rows = table.rows
        tails, heads = self.positions(table, tail, rows), self.positions(table, head, rows)
        for status in statuses:
            rows = table.nonzero(status, rows)
        rows = rows[(tails[rows] != _OUT_OF_SERVICE) & (heads[rows] != _OUT_OF_SERVICE)]
        return rows, tails[rows], heads[rows]


def parse_case(source: Source) -> Case:
    fields = Fields(source)
    bus_table, branch_table = fields.table("bus", needed=True), fields.table("branch", needed=True)
    known = _Buses(bus_table)
    feeding = _feeding(fields, known)
    stated_base = fields.values["baseMVA"].value if "baseMVA" in fields.values else "0"
    if (base := Fraction(number(stated_base, "baseMVA, column 1", exact=True))) <= 0:
        raise InputError("needs a positive baseMVA")
    bus_table.check(_BUS_COLUMNS, known.live)
    rows, tails, heads = known.links(branch_table, 1, 2, [11])
    branch_table.check(_BRANCH_COLUMNS, rows)
    if (len(known.live), len(rows)) != (len(bus_table), len(branch_table)):
        source.notes.append(
            f"left out as not in service: {len(bus_table) - len(known.live):,} of the buses and "
            f"{len(branch_table) - len(rows):,} of the branches"
        )
    if others := [f"mpc.{name}" for name in fields.other_tables() if name not in _NOT_ABOUT_THE_GRID]:
        source.notes.append(f"tables that are {UNUSED} {some(others, 30)}")
    texts = fields.texts("bus_name")
    names = [texts[row] for row in known.live.tolist()] if len(texts) == len(bus_table) else []
    return Case(
        numbers=known.numbers,
        ends=(tails, heads),
        branch_names=Deferred(len(rows), partial(_branch_names, known.numbers, tails, heads)),
        buses=Deferred(len(known.live), partial(_buses, known, base, feeding)),
        branches=Deferred(len(rows), partial(_branches, branch_table, rows, tails, heads)),
        names=dict(zip(known.numbers, names, strict=False)),
        switches=_added_links(fields, known, "switch", ("state", "status")),
        candidates=_added_links(fields, known, "ne_branch", ("br_status",)),
    )


def _buses(known: _Buses, base: Fraction, feeding: set[int]) -> list[Bus]:
    columns = (known.table.exact(column, known.live) for column in _BUS_COLUMNS)
    return [
        Bus(
            number=known.numbers[at],
            is_reference=kind == _REFERENCE,
            injects=bool(load or reactive_load) or at in feeding,
            conductance=conductance and conductance / base,
            susceptance=susceptance and susceptance / base,
            load=load,
            feeds=at in feeding,
        )
        for at, (kind, load, reactive_load, conductance, susceptance) in enumerate(zip(*columns, strict=True))
    ]


def _branches(table: NumericTable, rows: Ints, tails: Ints, heads: Ints) -> list[Branch]:
    resistances, reactances, chargings, ratios, shifts = (table.exact(column, rows) for column in _BRANCH_COLUMNS)
    ratios = [ratio or Fraction(1) for ratio in ratios]
    places = map(table.place, rows.tolist())
    return list(map(Branch, places, tails.tolist(), heads.tolist(), resistances, reactances, chargings, ratios, shifts))


def _branch_names(numbers: list[int], tails: Ints, heads: Ints) -> list[str]:
    """Such as 4-5, and 4-5[1] for a second one between those buses."""
    keys = places_in_group(np.minimum(tails, heads) * len(numbers) + np.maximum(tails, heads))
    links = zip(tails.tolist(), heads.tolist(), keys.tolist(), strict=True)
    return [f"{numbers[tail]}-{numbers[head]}" + (f"[{key}]" if key else "") for tail, head, key in links]


def _feeding(fields: Fields, known: _Buses) -> set[int]:
    """The buses at which a generator, a store or a DC line is in service."""
    generators = fields.table("gen", needed=True)
    feeding = [known.positions(generators, 1, np.flatnonzero([status > 0 for status in generators.rough(8)]))]
    stores = fields.table("storage")
    rows = stores.rows if stores.width < _STORAGE_STATUS else stores.nonzero(_STORAGE_STATUS)
    feeding.append(known.positions(stores, 1, rows))
    converters = fields.table("dcline")
    if len(rows := converters.nonzero(3)):
        feeding += [known.positions(converters, column, rows) for column in (1, 2)]
        fields.source.notes.append(
            f"not taken as branches, but as injections at their ends: {counted(len(rows), 'DC line')}"
        )
    return set(join(feeding).tolist())


def _added_links(fields: Fields, known: _Buses, table: str, statuses: tuple[str, ...]) -> list[Link]:
    """The rows of one of PowerModels' tables whose `statuses` are all on, unless --ignore names the table."""
    source, spellings = fields.source, (table, f"mpc.{table}")
    if set(spellings) & set(ignored := source.options.ignore or ()):
        source.options = replace(source.options, ignore=[name for name in ignored if name not in spellings])
        source.used |= set() if source.options.ignore else {"ignore"}
        return []
    if not len(stated := fields.table(table)):
        return []
    column = {name: at for at, name in enumerate(fields.column_names(table) or _COLUMNS[table].split(), 1)}
    if lacking := [name for name in ("f_bus", "t_bus", *statuses) if name not in column]:
        raise InputError(f"mpc.{table} has no column {lacking[0]}; --ignore {table} leaves the table out")
    rows, tails, heads = known.links(stated, column["f_bus"], column["t_bus"], [column[name] for name in statuses])
    weights = {name: stated.exact(column[own], rows) for name, own in _WEIGHTS.items() if own in column}
    links = [
        Link(stated.place(row), tail, head, {name: plain_number(values[at]) for name, values in weights.items()})
        for at, (row, tail, head) in enumerate(zip(rows.tolist(), tails.tolist(), heads.tolist(), strict=True))
    ]
    if count := len(stated) - len(links):
        source.notes.append(f"left out as open or not in service: {counted(count, 'row')} of mpc.{table}")
    return links
