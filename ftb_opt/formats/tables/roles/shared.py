"""The roles that all kinds of table share: the label, the weight, and what is stated of each element."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ftb_opt.formats.stating.names import name_elements
from ftb_opt.formats.tables.cells.figures import MISSING
from ftb_opt.formats.tables.roles import headers
from ftb_opt.formats.tables.table import Table
from ftb_opt.formats.text.numbers import ParsedNumbers
from ftb_opt.formats.text.units import split_unit
from ftb_opt.formats.text.words import (
    COST_NAMES,
    DEVICE_NAMES,
    LENGTH_NAMES,
    MARK_NAMES,
    SAFE_NAMES,
    SCENARIO_NAMES,
    SET_NAMES,
    is_of_a_result,
    listed_names,
    makes_devices,
    mostly_marks,
    only_flags_risks,
    plain_name,
)
from ftb_opt.matroids.ground import Ground
from ftb_opt.support.errors import InputError

WORKER_NAMES = ("worker", "person", "employee", "staff")
LABEL_NAMES = ("id", "name", "label", "element", "rownames", "sensor", "node", "city", "site", *WORKER_NAMES)
_MAY_REPEAT = ("name", "label", "node", "city", "site")
_COUNTER_NAMES = ("no", "nr", "number", "index", "row", "#")


def question_columns(table: Table, kind: str) -> dict[int, str]:
    """The free columns that say what is installed, required or forbidden, or give groups or devices, with their roles.

    Among workers, a column of marks that is called group or device is a post.
    """
    found: dict[int, str] = {}
    for role, names in (*list(MARK_NAMES.items())[1:], ("groups", SET_NAMES["groups"]), ("devices", DEVICE_NAMES)):
        for column in table.free(lambda header: "".join(headers.words(header)) in names):  # noqa: B023
            cells = table.cells(column)
            if role in MARK_NAMES:
                fits = mostly_marks(cells)
            else:
                fits = not (kind == "staff" and table.is_marks(column)) and (role == "groups" or makes_devices(cells))
                fits = fits and not only_flags_risks(table.header[column], cells)
            found |= {column: role} if fits else {}
    return found


def claim_attributes(table: Table, kind: str, passed_over: Collection[int] = ()) -> dict[str, Sequence[Any]]:
    """The weight as checked numbers, and the other columns that state something under their usual names."""
    found: dict[str, Sequence[Any]] = {}
    weight = table.claim("weight", _weight_column(table, kind))
    roles = dict.fromkeys(table.free(headers.is_safe), "safe") | dict.fromkeys(
        table.free(headers.is_scenario), "scenarios"
    )
    roles |= {column: role for column, role in question_columns(table, kind).items() if column not in passed_over}
    needs_weight = [True] * len(table.rows)
    for column, role in roles.items():
        table.claim(role, [column])
        values: list[Any] = table.texts(column)
        if role in MARK_NAMES:
            values = [mark for (mark,) in table.marks([column], f"; {table.flag('ignore', [column])} leaves it out")]
        found[_usual(table, column, (MARK_NAMES | SET_NAMES).get(role, DEVICE_NAMES), found)] = values
        if role in ("installed", "forbidden", "devices"):
            needs_weight = [
                needs and not (listed_names(value) if role == "devices" else value)
                for needs, value in zip(needs_weight, values, strict=True)
            ]
    for column in weight:
        name = str(table.header[column] or column + 1)
        found[name] = _weights(table, column, needs_weight)
        table.source.options = replace(table.source.options, weight=name)
    return found


def _weights(table: Table, column: int, is_needed: list[bool]) -> Sequence[Any]:
    if (plain := table.plain_numbers(column)) is not None:
        table.source.unit = ""
        return ParsedNumbers(plain)
    table.unpack()
    for (_, row_cells), needed in zip(table.rows, is_needed, strict=True):
        if not needed and row_cells[column].lower() in (*MISSING, "-", "–", "—"):
            row_cells[column] = ""
    cells, (weights,) = table.cells(column), table.numbers([column], blank=0)
    table.source.unit = split_unit(next((cell for cell in cells if cell not in ("", "0")), ""))[1]
    for row, value in enumerate(weights):
        if value < 0:
            raise InputError(f"{table.place(row, column)}: the weight {value} is negative")
        if is_needed[row] and not cells[row]:
            raise InputError(f"{table.place(row, column)}: missing value ''")
    return [value if cell else None for value, cell in zip(weights, cells, strict=True)]


def _usual(table: Table, column: int, names: Sequence[str], taken: Collection[str]) -> str:
    name = str(table.header[column]) if plain_name(table.header[column]) in names else names[0]
    return f"{name} ({column + 1})" if name in taken else name


def _weight_column(table: Table, kind: str) -> list[int]:
    """A whole name such as cost goes before one that only has such a word in it."""
    if table.source.options.unweighted or table.source.options.weight is not None:
        return [column for column, option in table.spoken_for.items() if option == "weight"]
    if kind == "graph" and table.source.options.metric:
        return []
    if is_of_a_result(table.header) and (written := table.free(lambda header: header == "weight")):
        return written
    whole = [at for at in table.called(COST_NAMES + LENGTH_NAMES * (kind == "graph")) if not _is_rate(table, at, kind)]
    found = whole or priced_columns(table, kind)
    if len(whole) == 1 and (others := [at for at in priced_columns(table, kind) if at not in whole]):
        table.source.notes.append(
            f"{table.titles(whole)} is the weight; {table.flag('weight', others[:1])} takes another"
        )
    if len(found) > 1:
        raise InputError(
            f"{table.titles(found)} could each be the weight; name one with --weight, or pass --unweighted"
        )
    return found


def priced_columns(table: Table, kind: str) -> list[int]:
    def is_priced(header: str) -> bool:
        return headers.is_cost(header, kind == "staff") or (kind == "graph" and headers.is_length(header))

    worded = [column for column in table.free(is_priced) if not _is_rate(table, column, kind)]
    return [column for column in worded if table.is_numeric(column) or _has_faults(table, column)]


def _is_rate(table: Table, column: int, kind: str) -> bool:
    """A price for each kilometre is not the cost of a link."""
    header = table.header[column]
    return kind == "graph" and (headers.is_per_length(header) or headers.words(header)[:1] == ("unit",))


def _has_faults(table: Table, column: int) -> bool:
    return any(getattr(cell, "fault", None) for cell in table.sample(column))


@dataclass(frozen=True)
class Labels:
    """What the rows are called. `were_numbered` says that release 0.1 labelled them 0, 1, 2, ... instead."""

    labels: Sequence[Any]
    names: dict[Any, str]
    were_numbered: bool

    def attach(self, table: Table, ground: Ground) -> None:
        name_elements(table.source, ground, self.names)
        if self.were_numbered:
            ground.former = Ground(range(len(ground)))


def label_column(table: Table, nouns: Collection[str]) -> int | None:
    """The column that names the rows, which are `nouns`. One with blanks or repeats does so only if it must."""
    if stated := table.named_by("label") or table.named_by("worker"):
        return stated[0]
    whole, own = table.called(LABEL_NAMES), table.free(lambda header: _is_own(header, nouns) and bool(header))
    ids = [column for column in own if headers.is_id(table.header[column], nouns)]
    places = table.free(lambda header: headers.is_id(header) or headers.ends_in(header, headers.PLACES))
    worded = [column for column in (*ids, *own, *{0} & set(places)) if _could_be_names(table, column)]
    distinct = [column for column in (*whole, *_first_column(table), *worded) if table.is_distinct(column)]
    must = [column for column in (*whole, *{0} & set(ids)) if column not in table.called(_MAY_REPEAT)]
    return next(iter(distinct + must), None)


def _could_be_names(table: Table, column: int) -> bool:
    return not table.is_numeric(column) or (table.is_whole(column) and not table.is_marks(column))


def _is_own(header: str, nouns: Collection[str]) -> bool:
    """Whether an id or a name is that of the row, and not that of its bus or its manager."""
    return headers.is_about(header, nouns) or not set(headers.words(header)) - {*headers.IDS, *headers.NAMES, "full"}


def _first_column(table: Table) -> list[int]:
    if 0 not in table.free() or 0 in table.called(COST_NAMES + SAFE_NAMES + SCENARIO_NAMES):
        return []
    if 0 in question_columns(table, "vectors") and not table.is_distinct(0):
        return []
    counts_rows = 0 in table.called(_COUNTER_NAMES) and all(map(str.isdigit, table.cells(0)))
    return [0] if not table.header[0] or counts_rows or not table.is_numeric(0) else []


def claim_labels(table: Table, nouns: Collection[str], role: str = "label") -> Labels:
    table.source.use("label")
    column = label_column(table, nouns)
    were_numbered = not table.called(LABEL_NAMES) and not _first_column(table) and not table.named_by("label")
    if column is None:
        if repeating := table.called(LABEL_NAMES) or _first_column(table):
            table.source.notes.append(
                f"{table.titles(repeating[:1])} has blanks or repeats, so the rows are labelled 0, 1, 2, ..."
            )
        return Labels(range(len(table.rows)), {}, False)
    table.claim(role, [column])
    labels = table.names(column, distinct=True)
    return Labels(labels, claim_names(table, labels, nouns), were_numbered)


def claim_names(table: Table, labels: Sequence[Any], nouns: Collection[str]) -> dict[Any, str]:
    """The names that a further column gives the labels, one each."""
    are_ids = any(headers.is_id(table.header[column], nouns) for column in table.roles)
    for column in table.free(lambda header: _is_own(header, nouns) and not headers.is_id(header, nouns)):
        cells = table.texts(column)
        is_text = all(cells) and not table.is_numeric(column) and not table.is_marks(column)
        is_one_each = len(set(zip(labels, cells, strict=True))) == len(set(labels))
        if is_text and is_one_each and (are_ids or headers.is_name(table.header[column])):
            table.claim("name", [column])
            return dict(zip(labels, cells, strict=True))
    return {}
