"""The shifts that each row of a table of workers is about."""

import itertools
import re
from collections.abc import Sequence
from typing import Any

from ftb_opt.formats.tables.roles import headers
from ftb_opt.formats.tables.roles.post_lists import posts_by_row
from ftb_opt.formats.tables.table import Table
from ftb_opt.formats.text.words import listed_names
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import counted, some

NO_SHIFT = None
"""The one shift of a table that names none."""
_EVERY = frozenset({"all", "any", "both", "either", "every", "*", "all shifts", "any shift"})
_NONE = frozenset({"off", "day off", "none", "leave", "on leave", "holiday", "rest", "-", "–"})
_WEEKDAY = r"(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?"
_RANGE = re.compile(rf"{_WEEKDAY}\s*(?:-|–|to)\s*{_WEEKDAY}", re.IGNORECASE)
_USUAL_NAME = re.compile(rf"(?:early|late|day|night|morning|afternoon|evening|{_WEEKDAY})s?(?: shift)?", re.IGNORECASE)
_DAYS = headers.vocabulary("day days date weekday week")


def post_in(shift: str | None, post: str) -> Any:
    return post if shift is NO_SHIFT else (shift, post)


def claim_shifts(table: Table) -> list[int]:
    """The columns that tell shifts apart. A day does so too, since Monday's early shift is not Tuesday's."""
    named = [at for at in table.free(headers.is_shift) if _holds_names(table, at)]
    days = table.free(lambda header: headers.is_about(header, _DAYS)) if named else []
    columns = [at for at in sorted({*named, *days}) if not _is_the_same_throughout(table, at)]
    for column in columns[::-1]:
        others = [at for at in columns if at != column]
        if others and _count_of_forms(table, others) == _count_of_forms(table, columns):
            columns = others
    if named:
        table.source.use("all_shifts")
    return table.claim("shift", columns)


def note_shifts_among_posts(table: Table, columns: list[int]) -> None:
    found = [at for at in columns if _USUAL_NAME.fullmatch(table.header[at])]
    if 1 < len(found) < len(columns):
        table.source.notes.append(
            f"{table.titles(found)} are taken as posts; if they are shifts, list each worker's in a column called shift"
        )


def _holds_names(table: Table, column: int) -> bool:
    """A column of marks, such as Night shift, is a post or says yes or no. But shifts may be numbered 0 and 1."""
    is_numbered = headers.is_about(table.header[column], ("shift",)) and set(table.sample(column)) == {"0", "1"}
    return is_numbered or not table.is_marks(column)


def _is_the_same_throughout(table: Table, column: int) -> bool:
    cells = set(filter(None, table.cells(column)))
    return len(cells) <= 1 and not any(len(listed_names(cell)) > 1 or "," in cell for cell in cells)


def _count_of_forms(table: Table, columns: list[int]) -> int:
    return len({tuple(cells[at] for at in columns) for _, cells in table.rows})


class Shifts:
    """The shifts `by_row`, and `all` of them in the order in which they first come."""

    def __init__(self, table: Table, columns: list[int]) -> None:
        self.table, self.columns = table, columns
        listed = [self._names_by_row(column) for column in columns]
        if idle := next((name for own in listed for row in own for name in row if _is_none(name)), None):
            table.source.notes.append(f"{idle!r} under {table.titles(columns)} is taken as no shift")
        self._known = [
            list(dict.fromkeys(name for row in own for name in row if not (_is_every(name) or _is_none(name))))
            for own in listed
        ]
        self.by_row: list[list[str | None]] = [[NO_SHIFT]] * len(table.rows)
        if columns:
            self.by_row = list(map(self._joined, zip(*listed, strict=True)))
        self.all = list(dict.fromkeys(itertools.chain(*self.by_row)))
        if every := next((name for own in listed for row in own for name in row if _is_every(name)), None):
            table.source.notes.append(f"{every!r} under {table.titles(columns)} is taken as every one that is named")

    def _names_by_row(self, column: int) -> list[list[str]]:
        table = self.table
        by_row = posts_by_row(table, column, "shift") if all(cells := table.cells(column)) else []
        by_row = [[_without_midnight(name) for name in own] for own in by_row]
        if blank := [row for row, cell in enumerate(cells) if not (by_row[row] if by_row else cell)]:
            raise InputError(f"{table.place(blank[0], column)}: names no shift; write all for every one")
        names = set(itertools.chain(*by_row))
        if doubtful := sorted(name for name in names if _could_be_several(name, names)):
            row = next(row for row, own in enumerate(by_row) if doubtful[0] in own)
            raise InputError(
                f"{table.place(row, column)}: {doubtful[0]!r} could be one shift or several; write ; between several"
            )
        return by_row

    def _joined(self, names: Sequence[Sequence[str]]) -> list[str | None]:
        """Given the names under each column. To name none is to name all."""
        pairs = zip(names, self._known, strict=True)
        own = [listed if listed and not any(map(_is_every, listed)) else known for listed, known in pairs]
        return [" ".join(parts) for parts in itertools.product(*own) if not any(map(_is_none, parts))]

    def of_rule(self, cells: Sequence[str]) -> list[str | None] | None:
        """Those that a row of headcounts or of levels names, or None if it is about all."""
        names = [self._split(str(cells[at]), known) for at, known in zip(self.columns, self._known, strict=True)]
        return None if all(_is_every(name) for own in names for name in own) else self._joined(names)

    def _split(self, cell: str, known: list[str]) -> list[str]:
        cell = _without_midnight(cell)
        parts = [cell] if cell in known else [part.strip() for part in re.split("[;|,]", cell) if part.strip()]
        self.table.note_look_alike(parts)
        return parts

    def describe(self, shifts: Sequence[str | None]) -> None:
        if self.columns:
            rule = "each worker fills one post in all; --all-shifts lets them fill one in each shift that they list"
            if self.table.source.options.all_shifts:
                rule = "each worker fills one post in each shift that they list, and is paid once"
            names = some(list(map(str, shifts)), 12)
            self.table.source.notes.append(f"there are {counted(len(shifts), 'shift')} ({names}), and {rule}")


def _is_every(name: str) -> bool:
    return name.lower() in _EVERY


def _is_none(name: str) -> bool:
    return name.lower() in _NONE


def _could_be_several(name: str, names: set[str]) -> bool:
    """Such as Day/Night beside Day and Night, or Mon-Fri beside Mon."""
    parts = re.split(r"\s*(?:[/+&]| and )\s*", name)
    is_range = _RANGE.fullmatch(name) and any(re.fullmatch(_WEEKDAY, other, re.IGNORECASE) for other in names)
    return bool(is_range) or (len(parts) > 1 and names.issuperset(parts))


def _without_midnight(name: str) -> str:
    """A workbook's date has a time too."""
    return re.sub(r"(?<=^\d{4}-\d\d-\d\d) 00:00:00$", "", name)
