"""Rows of text as a table: its header, its cells, and the role that each column has been given."""

import shlex
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any

from ftb_opt.formats.options import ROLES_NOTE, UNUSED
from ftb_opt.formats.tables import layout, totals
from ftb_opt.formats.tables.cells.figures import (
    is_mostly_numeric,
    looks_hexadecimal,
    looks_numeric,
    parse_columns,
    plain_numbers,
)
from ftb_opt.formats.tables.cells.packed import PackedRows
from ftb_opt.formats.tables.cells.sheet import Rows
from ftb_opt.formats.tables.roles.ends import end_pairs
from ftb_opt.formats.tables.roles.headers import has_role, is_length, is_total, words
from ftb_opt.formats.text.limits import within_limit
from ftb_opt.formats.text.source import Source
from ftb_opt.formats.text.words import DITTO_MARKS, any_look_alike, ditto_error, look_alike, plain_name, read_marks
from ftb_opt.problem.weights import Number
from ftb_opt.support.arrays import Array, Ints, as_ints
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import quoted, some

_SAMPLE_ROWS = 1000
_ROLE_OPTIONS = ("ends", "label", "worker", "post", "coordinates", "ignore", "weight", "demand")


class Table:
    """A reader claims columns for roles, and `describe` then says what became of each. `total` is a row left out."""

    def __init__(self, source: Source, rows: Rows, delimiter: str, turned: bool = False) -> None:
        self.source, self.delimiter, self.turned = source, delimiter, turned
        self.roles: dict[int, str] = {}
        self.total: tuple[int, list[str]] | None = None
        self._is_numeric: dict[tuple[int, int], bool] = {}
        self._spellings: dict[str, str] = {}
        rows = rows if turned else layout.from_header_on(source, rows)
        self.header, self.rows = rows[0][1], rows[1:]
        within_limit(len(rows) * len(self.header), "entries")
        stated = turned or bool(source.frame) or source.use("header")
        self.has_header = self._starts_with_header() if stated is None else stated
        if not self.has_header:
            self.header, self.rows = [str(column) for column in range(1, len(self.header) + 1)], rows
        elif repeated := [name for name, count in Counter(self.header).items() if name and count > 1]:
            raise InputError(f"line {rows[0][0]}: two columns are called {repeated[0]!r}")
        elif not turned:
            self._drop_other_headers(rows[0][0])
        if not self.rows:
            raise InputError("has a header but no rows")
        self.take_total()

    def take_total(self) -> None:
        if not self.total and totals.looks_like_total(self.rows) and totals.adds_up(self.rows):
            self.total, self.rows = self.rows[-1], self.rows[:-1]

    def _starts_with_header(self) -> bool:
        first = self.header
        named = [name for option in _ROLE_OPTIONS for name in self._stated(option) if not str(name).isdigit()]
        if not first[0] or self.end_pairs or {plain_name(name) for name in named} & set(map(plain_name, first)):
            return True
        is_all_words = not any(map(looks_numeric, first))
        if any(has_role(name) and (is_all_words or (len(words(name)) == 1 and not is_length(name))) for name in first):
            return True
        if any(plain_name(name) in ("node", "city", "site") for name in first):
            return True
        numeric = [column for column in range(len(first)) if self.is_numeric(column)]
        if first[1:] == self.cells(0) and len(first) > 3 and not looks_numeric(first[0]):
            return True
        if len(self.rows) == len(first) > 2 and first == [str(at) for at in range(len(first))]:
            return not any(cells[at].strip("0.") for at, (_, cells) in enumerate(self.rows))  # Distances from pandas.
        if numeric:
            return not any(looks_numeric(first[at]) or self.is_hexadecimal(at, first[at]) for at in numeric)
        if any(self.is_marks(column) and not layout.is_mark(name) for column, name in enumerate(first)):
            return True
        cells = some([cell[:20] for cell in first])
        raise InputError(
            f"cannot tell whether the first row ({cells}) is a header; pass --header or --no-header, with --kind"
        )

    def _drop_other_headers(self, line: int) -> None:
        if faults := [fault for cell in self.header if (fault := getattr(cell, "fault", None))]:
            raise InputError(f"line {line}: the header holds {faults[0]}")
        extras = layout.possible_extras(self.header, self.rows)
        again = [number for number, cells in extras if cells == self.header]
        if again and (self.end_pairs or any(map(has_role, self.header))):
            self.source.notes.append(f"line {again[0]} repeats the header, and is left out with any others that do")
            extras = self.rows = [row for row in self.rows if row[1] != self.header]
        if between := [number for number, cells in extras if layout.is_between_rows(cells)]:
            self.source.notes.append(f"headings and subtotals are left out: line {some(list(map(str, between)))}")
            self.rows = [row for row in self.rows if not layout.is_between_rows(row[1])]
        if len(self.rows) > 1 and layout.is_units_row(self.header, self.rows[0][1], self.rows[1:-1] or self.rows[1:]):
            (number, cells), self.rows = self.rows[0], self.rows[1:]
            self.source.notes.append(f"line {number} is taken as units ({some(list(filter(None, cells)))})")

    @cached_property
    def end_pairs(self) -> list[list[int]]:
        others = [row for row in self.rows[:_SAMPLE_ROWS] if row[1] != self.header]
        return end_pairs(self.header, layout.sampler(others))

    def _stated(self, option: str) -> Sequence[Any]:
        value = getattr(self.source.options, option)
        return [] if value is None else [value] if isinstance(value, str | int) else value

    def position(self, name: Any) -> int | None:
        """The column with this header, however it is spaced or capitalised, or else with this number."""
        if name in self.header:
            return self.header.index(name)
        if len(alike := [at for at, own in enumerate(self.header) if plain_name(own) == plain_name(name)]) == 1:
            return alike[0]
        numbers = {str(at + 1 - self.turned): at for at in range(self.turned, len(self.header))}
        return numbers.get(str(name))

    def named_by(self, option: str) -> list[int]:
        """The columns that an option names. A name that is no column is split at its commas."""
        columns = []
        for given in self._stated(option):
            if option == "ignore" and given in self.source.ignored_elsewhere and self.position(given) is None:
                continue
            for name in [given] if self.position(given) is not None else str(given).split(","):
                if (column := self.position(name)) is None:
                    noun = "row" if self.turned else "column"
                    wanted = "weight" if option == "weight" else f"{noun} for --{option}"
                    raise InputError(
                        f"has no {wanted} called {name!r}; it has {quoted(self.header[self.turned :], 20)}"
                    )
                columns.append(column)
        return list(dict.fromkeys(columns))

    @cached_property
    def spoken_for(self) -> dict[int, str]:
        """The columns that options name, which no guess may take."""
        options: dict[int, str] = {}
        for option in _ROLE_OPTIONS:
            for column in self.named_by(option):
                if options.setdefault(column, option) != option:
                    raise InputError(f"--{options[column]} and --{option} both name {self.header[column]!r}")
        self.source.use("ignore")
        return options

    def stated(self, option: str) -> list[int]:
        self.source.use(option)
        return self.named_by(option)

    def free(self, test: Callable[[str], object] = lambda header: True) -> list[int]:
        """The columns without a role so far, whose headers pass the test."""
        taken = self.roles.keys() | self.spoken_for.keys()
        return [column for column, name in enumerate(self.header) if column not in taken and test(name)]

    def called(self, names: Sequence[str]) -> list[int]:
        """The free columns with any of these whole names, in the order of `names`."""
        plain = {column: plain_name(self.header[column]) for column in self.free()}
        return [column for wanted in names for column, name in plain.items() if name == wanted]

    def claim(self, role: str, columns: Iterable[int]) -> list[int]:
        columns = list(columns)
        self.check_values(columns)
        self.roles |= dict.fromkeys(columns, role)
        return columns

    def check_values(self, columns: Sequence[int]) -> None:
        if isinstance(self.rows, PackedRows):  # Only a workbook's cells have faults.
            return
        for row, (_, cells) in enumerate(self.rows):
            for column in columns:
                if type(cells[column]) is not str and (fault := getattr(cells[column], "fault", None)):
                    raise InputError(f"{self.place(row, column)}: holds {fault}")

    def describe(self) -> None:
        by_role: dict[str, list[int]] = {}
        for column, role in self.roles.items():
            by_role.setdefault(role, []).append(column)
        if self.turned:
            by_role.pop(self.roles.get(0, ""), None)
        by_role[UNUSED] = [column for column in range(len(self.header)) if column not in self.roles]
        parts = [f"{role} {self.titles(own, 30 if role == UNUSED else 8)}" for role, own in by_role.items() if own]
        if self.total:
            name = next((repr(cell) for cell in self.total[1] if is_total(cell)), f"line {self.total[0]}")
            self.source.notes.append(
                f"the last {'column' if self.turned else 'row'}, {name}, adds up the others, and is left out"
            )
        self.source.notes.append(ROLES_NOTE[self.turned] + "; ".join(parts))

    def titles(self, columns: Iterable[int], most: int = 8) -> str:
        titles = [repr(self.header[at]) if self.has_header and self.header[at] else str(at + 1) for at in columns]
        return some(titles, most)

    def flag(self, option: str, columns: Sequence[int]) -> str:
        """The flag that names these columns, as it is typed."""
        names = [self.header[at] if self.header[at][:1] not in ("", "-") else str(at + 1) for at in columns]
        return shlex.join([f"--{option}", *names])

    def place(self, row: int, column: int) -> str:
        if self.turned:
            return f"column {self.rows[row][0]}, {self.header[column]!r}"
        return f"line {self.rows[row][0]}, column {self.header[column] or column + 1!r}"

    def cells(self, column: int) -> list[str]:
        rows = self.rows
        return rows.column(column) if isinstance(rows, PackedRows) else [cells[column] for _, cells in rows]

    def texts(self, column: int) -> list[str]:
        """The cells, without what a workbook knows of them."""
        return self.cells(column) if isinstance(self.rows, PackedRows) else list(map(str, self.cells(column)))

    def unpack(self) -> None:
        """Call this before editing cells, or before going through the rows many times."""
        self.rows = list(self.rows)

    def sample(self, column: int) -> list[str]:
        """The filled cells of the first rows."""
        return [cells[column] for _, cells in self.rows[:_SAMPLE_ROWS] if cells[column]]

    def is_numeric(self, column: int) -> bool:
        if (key := (column, len(self.rows))) not in self._is_numeric:
            self._is_numeric[key] = is_mostly_numeric(self.sample(column)) or self.is_hexadecimal(column)
        return self._is_numeric[key]

    def is_hexadecimal(self, column: int, *more: str) -> bool:
        field = self.source.options.field
        has_large_digits = isinstance(field, int) and field > 10 and field % 2 == 0
        return has_large_digits and looks_hexadecimal([*self.sample(column), *more])

    def is_whole(self, column: int) -> bool:
        """Whether it holds what could be ids: whole numbers, 0 or more."""
        return all(cell.removesuffix(".0").isdigit() for cell in self.sample(column))

    def holds_amounts(self, column: int) -> bool:
        """Whether it holds only numbers, and some that no id would be."""
        return all(map(looks_numeric, self.sample(column))) and not self.is_whole(column)

    def is_marks(self, column: int) -> bool:
        return all(layout.is_mark(cells[column]) for _, cells in self.rows)

    def is_distinct(self, column: int) -> bool:
        cells = set(self.cells(column))
        return len(cells) == len(self.rows) and "" not in cells

    def names(self, column: int, distinct: bool = False) -> list[str]:
        """A column of labels, which stay text: 007 is not 7."""
        first_row: dict[str, int] = {}
        for row, cell in enumerate(cells := self.texts(column)):
            if not cell:
                is_sum = row == len(cells) - 1 and totals.looks_like_total(self.rows)
                hint = "; the row looks like a total, but is not the sum of the others" * is_sum
                raise InputError(f"{self.place(row, column)}: missing value{hint}")
            if cell in DITTO_MARKS:
                raise ditto_error(self.place(row, column), cell)
            if first_row.setdefault(cell, row) != row and distinct:
                raise InputError(
                    f"{self.place(row, column)}: duplicate label {cell!r}, "
                    f"first on line {self.rows[first_row[cell]][0]}"
                )
        if not isinstance(self.rows, PackedRows):
            self._note_respelling(self.cells(column))
        if not distinct:
            self.note_look_alike(first_row)
        if is_total(cells[-1]) and first_row[cells[-1]] == len(cells) - 1:
            self.source.notes.append(f"the last row, {cells[-1]!r}, is taken as an element; delete it if it is a sum")
        return cells

    def _note_respelling(self, names: list[str]) -> None:
        if name := next((name for name in names if getattr(name, "written", None)), None):
            self.source.notes.append(
                f"names such as {name!r} are given in another spelling than the file's, which looks the same: accents "
                "are composed (NFC), a no-break space is a space, and a line break is a line feed"
            )

    def numbered(self, columns: Sequence[int]) -> tuple[list[str], Ints]:
        """The distinct names in some columns, row by row, and each cell's place among them."""
        if isinstance(self.rows, PackedRows) and (found := self.rows.numbered(columns)):
            last = self.rows[-1][1]
            has_fault = "" in found[0] or not DITTO_MARKS.isdisjoint(found[0])
            if has_fault or any_look_alike(found[0]) or any(is_total(last[column]) for column in columns):
                for column in columns:  # For the error or the notes.
                    self.names(column)
            return found
        places: dict[str, int] = {}
        rows = zip(*map(self.names, columns), strict=True)
        numbers = as_ints([places.setdefault(name, len(places)) for row in rows for name in row])
        return list(places), numbers

    def note_look_alike(self, names: Iterable[str]) -> None:
        self.source.notes += look_alike(names, self._spellings)

    def numbers(self, columns: Sequence[int], blank: int | None = None) -> list[list[Number]]:
        """By column."""
        cells = [self.cells(column) for column in columns]
        return parse_columns(self.source, cells, lambda row, at: self.place(row, columns[at]), self.delimiter, blank)

    def plain_numbers(self, column: int) -> Array | None:
        """The numbers of a packed column at once, if each cell is plainly one, 0 or more."""
        rows = self.rows
        return plain_numbers(self.source, rows, column, self.delimiter) if isinstance(rows, PackedRows) else None

    def marks(self, columns: Sequence[int], advice: str = "") -> list[list[bool]]:
        """By row."""
        width, cells = len(columns), [cells[column] for _, cells in self.rows for column in columns]
        found = read_marks(cells, lambda at: self.place(at // width, columns[at % width]), advice)
        return [found[row * width : (row + 1) * width] for row in range(len(self.rows))]
