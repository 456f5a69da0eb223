"""Rows of text as a table: where its header is, what its columns are for, and how it writes numbers."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from ftb_opt.errors import InputError
from ftb_opt.formats.assemble import COST_NAMES, NO, SAFE_NAMES, SCENARIO_NAMES, YES, plain_name, weight_name
from ftb_opt.formats.limits import within_limit
from ftb_opt.formats.numbers import number, to_number
from ftb_opt.formats.source import Source
from ftb_opt.formats.tables.cells import Rows
from ftb_opt.weights import Number

WORKER_NAMES = ("worker", "person", "employee", "staff")
POST_NAMES = ("post", "position", "skill", "role", "task", "job")
LABEL_NAMES = ("id", "name", "label", "element", "rownames", "sensor", "node", "city", "site", *WORKER_NAMES)
_REMARK_NAMES = ("note", "notes", "remark", "remarks", "comment", "comments", "description")
_COUNTER_NAMES = ("no", "nr", "number", "index", "row", "#")
_DIRECTIONS = (("source", "target"), ("from", "to"), ("src", "dst"), ("origin", "destination"), ("start", "end"))
_NOUNS = ("node", "bus", "id", "vertex", "site", "city", "station")
_END_NAMES = (
    *_DIRECTIONS, ("u", "v"), ("tail", "head"), ("source", "destination"), ("fbus", "tbus"),
    *((first + noun, second + noun) for noun in _NOUNS for first, second in _DIRECTIONS),
    *((noun + first, noun + second) for noun in _NOUNS for first, second in (*_DIRECTIONS, "12", "ab", "01")),
)  # fmt: skip
_AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


class Table:
    def __init__(self, source: Source, rows: Rows, delimiter: str, turned: bool = False) -> None:
        self.source, self.delimiter, self.turned = source, delimiter, turned
        self._spellings: dict[str, str] = {}
        rows = _trimmed(_without_titles(source, rows))
        self.header, self.rows = rows[0][1], rows[1:]
        stated = turned or source.options.header
        self.has_header = self._starts_with_header() if stated is None else stated
        if not self.has_header:
            self.header, self.rows = [str(column) for column in range(1, len(self.header) + 1)], rows
        elif repeated := [name for name, count in Counter(self.header).items() if name and count > 1]:
            raise InputError(f"line {rows[0][0]}: two columns are called {repeated[0]!r}")
        if not self.rows:
            raise InputError("has a header but no rows")
        within_limit(len(self.rows) * len(self.header), "entries")

    def _starts_with_header(self) -> bool:
        if self.end_columns() or self.pair_columns() or self.find(LABEL_NAMES + COST_NAMES) or not self.header[0]:
            return True
        numeric = [column for column in range(len(self.header)) if self.is_numeric(column, mostly=True)]
        if not numeric:
            raise InputError(
                f"cannot tell whether the first row ({', '.join(self.header[:6])[:80]}) is a header; name the ends of "
                "links source and target, or pass --header or --no-header with --kind"
            )
        return not any(_looks_numeric(self.header[column]) for column in numeric)

    def find(self, names: Sequence[str]) -> list[int]:
        """The columns with any of these names, in the order of `names`."""
        plain = [plain_name(name) for name in self.header]
        return [column for wanted in names for column, name in enumerate(plain) if name == wanted]

    def end_columns(self) -> list[int]:
        for names in _END_NAMES:
            if len(self.find(names[:1])) == len(self.find(names[1:])) == 1:
                return self.find(names)
        return []

    def pair_columns(self) -> list[int]:
        workers, posts = self.find((*WORKER_NAMES, "element")), self.find(POST_NAMES)
        return workers + posts if len(workers) == len(posts) == 1 else []

    @cached_property
    def label_column(self) -> int | None:
        if found := self.find(LABEL_NAMES):
            return found[0]
        counts_rows = 0 in self.find(_COUNTER_NAMES) and all(map(str.isdigit, self.cells(0)))
        return 0 if not self.header[0] or counts_rows or not self.is_numeric(0, mostly=True) else None

    def attribute_columns(self) -> list[int]:
        """Columns that describe an element, and are not among its coordinates or posts."""
        asked = [plain_name(self.source.options.weight)] if self.source.options.weight else []
        return sorted(set(self.find([*COST_NAMES, *SAFE_NAMES, *SCENARIO_NAMES, *asked])) - {self.label_column})

    def data_columns(self) -> list[int]:
        others = {self.label_column, *self.attribute_columns()}
        names = [column for column in self.find(LABEL_NAMES) if not self.is_numeric(column, mostly=True)]
        others.update(column for column in self.find(_REMARK_NAMES) if self._is_prose(column))
        return [column for column in range(len(self.header)) if column not in others and column not in names]

    def _is_prose(self, column: int) -> bool:
        marks_only = all(cell.lower() in YES + NO for cell in self.cells(column))
        return not marks_only and not self.is_numeric(column, mostly=True)

    def place(self, row: int, column: int) -> str:
        if self.turned:
            return f"column {self.rows[row][0]}, {self.header[column]!r}"
        return f"line {self.rows[row][0]}, column {self.header[column] or column + 1!r}"

    def cells(self, column: int) -> list[str]:
        return [cells[column] for _, cells in self.rows]

    def is_numeric(self, column: int, mostly: bool = False) -> bool:
        filled = [cell for cell in self.cells(column)[:1000] if cell]
        count = sum(map(_looks_numeric, filled))
        return count > 0 and (2 * count >= len(filled) if mostly else count == len(filled))

    def names(self, column: int, distinct: bool = False) -> list[str]:
        """A column of labels, which stay text: 007 is not 7."""
        first_row: dict[str, int] = {}
        for row, cell in enumerate(cells := self.cells(column)):
            if not cell:
                raise InputError(f"{self.place(row, column)}: missing value")
            if first_row.setdefault(cell, row) != row and distinct:
                raise InputError(
                    f"{self.place(row, column)}: duplicate label {cell!r}, "
                    f"first on line {self.rows[first_row[cell]][0]}"
                )
        if not distinct:
            self._note_look_alike(first_row)
        elif cells[-1].lower().rstrip(":") in ("total", "totals", "sum"):
            self.source.notes.append(f"the last row, {cells[-1]!r}, is taken as an element; delete it if it is a sum")
        return cells

    def _note_look_alike(self, names: Iterable[str]) -> None:
        for name in names:
            first = self._spellings.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
            if first != name:
                self.source.notes.append(f"{first!r} and {name!r} look alike, but are taken as different names")
                return

    def labels(self) -> Sequence[Any]:
        return range(len(self.rows)) if self.label_column is None else self.names(self.label_column, distinct=True)

    def numbers(self, columns: Sequence[int], exact: bool = False, blank: int | None = None) -> list[list[Number]]:
        mark = self._decimal_mark(columns)
        rows = [[to_number(cells[c], mark, exact) if cells[c] else blank for c in columns] for _, cells in self.rows]
        for row, values in enumerate(rows):
            if None in values:
                column = columns[values.index(None)]
                number(self.rows[row][1][column], self.place(row, column), mark)
        return rows  # type: ignore[return-value]

    def attributes(self, columns: Sequence[int]) -> dict[str, list[Any]]:
        """The columns by name. The one that is the weight holds checked numbers, and the others text."""
        found: dict[str, list[Any]] = {self.header[column]: self.cells(column) for column in columns}
        for column in self.find(SCENARIO_NAMES):
            self._note_look_alike(self.cells(column))
        if (name := weight_name(self.source, list(found))) is not None:
            column = self.header.index(name)
            found[name] = [value for (value,) in self.numbers([column], self.source.options.exact)]
            for row, value in enumerate(found[name]):
                if value < 0:
                    raise InputError(f"{self.place(row, column)}: the weight {value} is negative")
        return found

    def _decimal_mark(self, columns: Sequence[int]) -> str:
        if self.source.options.decimal:
            return self.source.options.decimal
        marked = [
            (row, c, cells[c])
            for row, (_, cells) in enumerate(self.rows)
            for c in columns
            if "," in cells[c] or "." in cells[c]
        ]
        doubtful = None
        for row, column, cell in marked:
            if _AMBIGUOUS.fullmatch(cell):
                doubtful = doubtful or ((row, column, cell) if "," in cell or self.delimiter == ";" else None)
            elif len(marks := [mark for mark in ".," if to_number(cell, mark) is not None]) == 1:
                return marks[0]
        if doubtful:
            raise InputError(
                f"{self.place(*doubtful[:2])}: {doubtful[2]!r} could be a decimal or thousands; "
                "pass --decimal , or --decimal ."
            )
        return "."


def _looks_numeric(cell: str) -> bool:
    return to_number(cell) is not None or to_number(cell, ",") is not None


def _without_titles(source: Source, rows: Rows) -> Rows:
    """Drop the lines above the table, which fill fewer cells than its rows do."""
    if not rows:
        raise InputError("is empty")
    filled = [sum(map(bool, cells)) for _, cells in rows[:200]]
    widths = Counter(len(cells) for _, cells in rows[:200])
    width = max(widths, key=lambda count: (count > 1, widths[count], count))
    start = 0
    while start < min(len(rows) - 1, 50):
        cells = rows[start][1]
        is_comment = cells[0].startswith(("#", "%")) and len(cells) != width
        if not (
            is_comment or (filled[start] == 1 < max(filled) and bool(cells[0] or width > 2)) or 2 * len(cells) <= width
        ):
            break
        start += 1
    if start:
        source.notes.append(f"the table starts on line {rows[start][0]}; what stands above it is taken as a title")
    return rows[start:]


def _trimmed(rows: Rows) -> Rows:
    """Check that the rows line up, and drop the columns that are empty throughout."""
    first = rows[0][1]
    needed = max(column for column, cell in enumerate(first) if cell) + 1
    for line, cells in rows:
        if len(cells) < needed or any(cells[len(first) :]):
            raise InputError(f"line {line}: has {len(cells)} cells, but line {rows[0][0]} has {len(first)}")
    used = [column for column in range(len(first)) if any(column < len(cells) and cells[column] for _, cells in rows)]
    return [(line, [cells[column] if column < len(cells) else "" for column in used]) for line, cells in rows]
