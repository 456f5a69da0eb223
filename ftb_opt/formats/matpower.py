"""MATPOWER cases. The file is MATLAB code, of which only the tables of numbers are read; nothing is run."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ftb_opt.formats.numbers import number
from ftb_opt.formats.source import Source
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import counted

_COMMENT = re.compile(r"^[ \t]*%\{[ \t]*$.*?^[ \t]*%\}[ \t]*$|('[^'\n]*')|[%#][^\n]*", re.MULTILINE | re.DOTALL)
_CHANGE = re.compile(r"^[ \t]*(?:\w+\.)?(?:bus|gen|branch)[ \t]*\((.*?)\)[ \t]*=(.*)", re.MULTILINE)
_REPLACEMENT = re.compile(r"^[ \t]*mpc(\.(?:bus|gen|branch)|)[ \t]*=(?![ \t]*(?:\[|struct\b))(.*)", re.MULTILINE)
# Distribution feeders are listed in ohms and kilowatts, and then converted by such lines.
_RESCALING = re.compile(r"\s*:\s*,\s*\[?\s*(?:(?:BR_R|BR_X|PD|QD|3|4)[\s,]*)+\]?\s*")
_FACTOR = re.compile(r"\s*(?:\w+\.)?(?:bus|branch)\(\s*:[^)]*\)\s*[*/][^;]*;?\s*")
_ISOLATED, _REFERENCE = 4, 3


class Bus(NamedTuple):
    number: int
    is_reference: bool
    injects: bool
    conductance: Fraction
    susceptance: Fraction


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


@dataclass(frozen=True)
class Case:
    """What is in service, in per-unit values."""

    buses: list[Bus]
    branches: list[Branch]
    names: dict[int, str]


class _Row(NamedTuple):
    place: str
    cells: list[str]

    def __call__(self, column: int) -> Fraction:
        """Columns count from 1, as in the format's manual."""
        if column > len(self.cells):
            raise InputError(f"{self.place}: has {len(self.cells)} columns, but column {column} is needed")
        cell = self.cells[column - 1]
        return Fraction(int(cell) if cell == "0" else number(cell, f"{self.place}, column {column}", exact=True))

    def bus(self, column: int, known: dict[Fraction, int]) -> int:
        if (at := known.get(self(column))) is None:
            raise InputError(f"{self.place}: {self.cells[column - 1]} is not a bus")
        return at


def parse_case(source: Source) -> Case:
    code = _COMMENT.sub(lambda found: found[1] or "\n" * found[0].count("\n"), source.text)
    _check_changes(source, code)
    bus_rows, generators, branch_rows = (_table(code, name) for name in ("bus", "gen", "branch"))
    known: dict[Fraction, int] = {}
    for row in bus_rows:
        if row(1) in known or row(1).denominator != 1:
            raise InputError(f"{row.place}: bus {row.cells[0]} is defined twice, or is not a whole number")
        known[row(1)] = len(known)
    feeding = {row.bus(1, known) for row in generators if row(8) > 0}
    if converters := [row for row in _table(code, "dcline", needed=False) if row(3)]:
        feeding |= {row.bus(column, known) for row in converters for column in (1, 2)}
        source.notes.append(
            f"not taken as branches, but as injections at their ends: {counted(len(converters), 'DC line')}"
        )
    stated = re.search(r"\bbaseMVA\s*=\s*([^;\n]*)", code)
    if not stated or (base := _Row("baseMVA", [stated[1].strip()])(1)) <= 0:
        raise InputError("needs a positive baseMVA")
    live = {at: row for at, row in enumerate(bus_rows) if row(2) != _ISOLATED}
    place_of = {at: place for place, at in enumerate(live)}
    buses = [
        Bus(int(row(1)), row(2) == _REFERENCE, bool(row(3) or row(4)) or at in feeding, row(5) / base, row(6) / base)
        for at, row in live.items()
    ]
    branches = [
        Branch(row.place, place_of[u], place_of[v], row(3), row(4), row(5), row(9) or Fraction(1), row(10))
        for row in branch_rows
        for u, v in [(row.bus(1, known), row.bus(2, known))]
        if row(11) and u in live and v in live
    ]
    if (len(buses), len(branches)) != (len(bus_rows), len(branch_rows)):
        source.notes.append(
            f"left out as not in service: {len(bus_rows) - len(buses):,} of the buses and "
            f"{len(branch_rows) - len(branches):,} of the branches"
        )
    listed = re.search(r"\bbus_name\s*=\s*\{(.*?)\}\s*;", code, re.DOTALL)
    names = (
        [" ".join(name.split()).replace("''", "'") for name in re.findall(r"'((?:[^'\n]|'')*)'", listed[1])]
        if listed
        else []
    )
    return Case(buses, branches, {int(row(1)): names[at] for at, row in live.items() if len(names) == len(bus_rows)})


def _table(code: str, name: str, needed: bool = True) -> list[_Row]:
    starts = list(re.finditer(rf"^[ \t]*(?:\w+\.)?{name}\s*=\s*\[", code, re.MULTILINE))
    if not (starts or needed):
        return []
    if len(starts) != 1:
        raise InputError(f"is not a MATPOWER case: expected one table mpc.{name} = [ ... ], not {len(starts)}")
    line, end = code.count("\n", 0, starts[0].end()) + 1, code.find("]", starts[0].end())
    if end < 0 or not re.match(r"[ \t]*(;|\n|\Z)", code[end + 1 : end + 100]):
        raise InputError(f"line {line}: the table {name} must end with ]; and nothing else")
    rows, carried = [], ""
    for at, text in enumerate(code[starts[0].end() : end].split("\n"), line):
        text, goes_on, _ = (carried + text).partition("...")
        carried = text + " " if goes_on else ""
        for cells in [] if goes_on else [part.replace(",", " ").split() for part in text.split(";")]:
            rows += [_Row(f"line {at}", cells)] * bool(cells)
    for row in rows:
        if len(row.cells) != len(rows[0].cells):
            raise InputError(f"{row.place}: has {len(row.cells)} columns, but {rows[0].place} has {len(rows[0].cells)}")
    return rows


def _check_changes(source: Source, code: str) -> None:
    for change in (*_CHANGE.finditer(code), *_REPLACEMENT.finditer(code)):
        place = f"line {code.count(chr(10), 0, change.start()) + 1}"
        if not (_RESCALING.fullmatch(change[1]) and _FACTOR.fullmatch(change[2])):
            raise InputError(f"{place}: changes the case by code, which is not run; write it out with savecase first")
        source.notes.append("code that rescales all impedances or loads is not run; the tables are taken as they stand")
