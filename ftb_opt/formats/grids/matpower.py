"""MATPOWER cases. The file is MATLAB code, of which only the tables of numbers are read; nothing is run."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

from ftb_opt.formats.grids.case_fields import Fields
from ftb_opt.formats.grids.matlab import Row
from ftb_opt.formats.options import UNUSED
from ftb_opt.formats.text.json_values import plain_number
from ftb_opt.formats.text.source import Source
from ftb_opt.problem.weights import Number
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import counted, some

_ISOLATED, _REFERENCE = 4, 3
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
    """Its ends are positions among the buses, and have these `numbers` in the file. The `shift` is in degrees."""

    place: str
    tail: int
    head: int
    resistance: Fraction
    reactance: Fraction
    charging: Fraction
    ratio: Fraction
    shift: Fraction
    numbers: tuple[int, int]


class Link(NamedTuple):
    """A closed switch, or a line that could be built. `weights` has its cost, r and x, as far as they are stated."""

    place: str
    tail: int
    head: int
    weights: dict[str, Number]


@dataclass(frozen=True)
class Case:
    """What is in service, in per-unit values."""

    buses: list[Bus]
    branches: list[Branch]
    names: dict[int, str]
    switches: list[Link]
    candidates: list[Link]
    merged: dict[int, int] = field(default_factory=dict)
    """By its number, the position of the bus that another has become a part of."""


class _Buses:
    """The rows of the table of buses, and the position of each that is in service."""

    def __init__(self, rows: list[Row]) -> None:
        self.positions: dict[Fraction, int | None] = {}
        self.live: list[Row] = []
        for row in rows:
            if (number := row(1)) in self.positions or number.denominator != 1:
                raise InputError(f"{row.place}: bus {row.cells[0]} is defined twice, or is not a whole number")
            if row(2) == _ISOLATED:
                self.positions[number] = None
            else:
                self.positions[number] = len(self.live)
                self.live.append(row)

    def position(self, row: Row, column: int) -> int | None:
        if (bus := row(column)) not in self.positions:
            raise InputError(f"{row.place}: {row.cells[column - 1]} is not a bus")
        return self.positions[bus]

    def links(self, rows: list[Row], tail: int, head: int, statuses: list[int]) -> Iterator[tuple[Row, int, int]]:
        """The rows that are in service between buses that are, with their ends. The arguments are columns."""
        for row in rows:
            u, v = self.position(row, tail), self.position(row, head)
            if all(row(status) for status in statuses) and u is not None and v is not None:
                yield row, u, v


def parse_case(source: Source) -> Case:
    fields = Fields(source)
    bus_rows, branch_rows = fields.rows("bus", needed=True), fields.rows("branch", needed=True)
    known = _Buses(bus_rows)
    feeding = _feeding(fields, known)
    if "baseMVA" not in fields.values or (base := Row("baseMVA", [fields.values["baseMVA"].value])(1)) <= 0:
        raise InputError("needs a positive baseMVA")
    buses = [
        Bus(
            number=int(row(1)),
            is_reference=row(2) == _REFERENCE,
            injects=bool(row(3) or row(4)) or at in feeding,
            conductance=row(5) / base,
            susceptance=row(6) / base,
            load=row(3),
            feeds=at in feeding,
        )
        for at, row in enumerate(known.live)
    ]
    numbers = [bus.number for bus in buses]
    branches = [
        Branch(row.place, u, v, row(3), row(4), row(5), row(9) or Fraction(1), row(10), (numbers[u], numbers[v]))
        for row, u, v in known.links(branch_rows, 1, 2, [11])
    ]
    if (len(buses), len(branches)) != (len(bus_rows), len(branch_rows)):
        source.notes.append(
            f"left out as not in service: {len(bus_rows) - len(buses):,} of the buses and "
            f"{len(branch_rows) - len(branches):,} of the branches"
        )
    if others := [f"mpc.{name}" for name in fields.other_tables() if name not in _NOT_ABOUT_THE_GRID]:
        source.notes.append(f"tables that are {UNUSED} {some(others, 30)}")
    texts = fields.texts("bus_name")
    names = {int(row(1)): text for row, text in zip(bus_rows, texts, strict=False) if row(2) != _ISOLATED}
    switches = _added_links(fields, known, "switch", ("state", "status"))
    candidates = _added_links(fields, known, "ne_branch", ("br_status",))
    return Case(buses, branches, names if len(texts) == len(bus_rows) else {}, switches, candidates)


def _feeding(fields: Fields, known: _Buses) -> set[int | None]:
    """The buses at which a generator, a store or a DC line is in service."""
    feeding = {known.position(row, 1) for row in fields.rows("gen", needed=True) if row(8) > 0}
    for row in fields.rows("storage"):
        if len(row.cells) < _STORAGE_STATUS or row(_STORAGE_STATUS):
            feeding.add(known.position(row, 1))
    if converters := [row for row in fields.rows("dcline") if row(3)]:
        feeding |= {known.position(row, column) for row in converters for column in (1, 2)}
        fields.source.notes.append(
            f"not taken as branches, but as injections at their ends: {counted(len(converters), 'DC line')}"
        )
    return feeding


def _added_links(fields: Fields, known: _Buses, table: str, statuses: tuple[str, ...]) -> list[Link]:
    """The rows of one of PowerModels' tables whose `statuses` are all on, unless --ignore names the table."""
    source, spellings = fields.source, (table, f"mpc.{table}")
    if set(spellings) & set(ignored := source.options.ignore or ()):
        source.options = replace(source.options, ignore=[name for name in ignored if name not in spellings])
        source.used |= set() if source.options.ignore else {"ignore"}
        return []
    if not (rows := fields.rows(table)):
        return []
    column = {name: at for at, name in enumerate(fields.column_names(table) or _COLUMNS[table].split(), 1)}
    if lacking := [name for name in ("f_bus", "t_bus", *statuses) if name not in column]:
        raise InputError(f"mpc.{table} has no column {lacking[0]}; --ignore {table} leaves the table out")
    links = []
    for row, u, v in known.links(rows, column["f_bus"], column["t_bus"], [column[name] for name in statuses]):
        weights = {name: plain_number(row(column[own])) for name, own in _WEIGHTS.items() if own in column}
        links.append(Link(row.place, u, v, weights))
    if count := len(rows) - len(links):
        source.notes.append(f"left out as open or not in service: {counted(count, 'row')} of mpc.{table}")
    return links
