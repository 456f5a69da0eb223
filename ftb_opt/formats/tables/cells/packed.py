"""The rows of a large, regular CSV file, left in its bytes, so that a whole column is read at once."""

import csv
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np

from ftb_opt.formats.tables.cells.scanning import Cells
from ftb_opt.support.arrays import Array, Floats, Ints, as_ints, join

Row: TypeAlias = tuple[int, list[str]]
"""A line's number, and its cells."""

_ROWS_AT_ONCE = 256
_POWERS_OF_TEN = np.array([float(10**power) for power in (*range(23), 0)])
"""All that a float holds exactly, and 1 for the -1 places of an integer."""


class PackedRows(Sequence[Row]):
    """Rows of one width. Each is made anew when it is asked for, so a reader that edits cells needs a list."""

    def __init__(self, cells: Cells, lines: Ints, width: int, rows: range) -> None:
        self._cells, self._lines, self._width, self._rows = cells, lines, width, rows

    @classmethod
    def of(cls, text: str, delimiter: str, width: int) -> "PackedRows | None":
        """None unless the text is regular, and its cells need no more tidying than the loss of ASCII spaces."""
        if delimiter not in "\t;|," or not (text.isascii() or _is_tidy(text)):
            return None
        cells = Cells((text if text.endswith("\n") else text + "\n").encode(errors="surrogatepass"))
        lines = cells.split(ord(delimiter), width, csv.field_size_limit())
        return None if lines is None else cls(cells, lines, width, range(len(lines)))

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return PackedRows(self._cells, self._lines, self._width, self._rows[at])
        row = self._rows[at]
        return int(self._lines[row]), self._texts(row * self._width + np.arange(self._width))

    def __iter__(self) -> Iterator[Row]:
        width = self._width
        for start in range(0, len(self), _ROWS_AT_ONCE):
            part = self[start : start + _ROWS_AT_ONCE]
            texts = self._texts(part._cells_in(range(width)))
            for at, line in enumerate(self._lines[as_ints(part._rows)].tolist()):
                yield line, texts[at * width : (at + 1) * width]

    @property
    def lines(self) -> Ints:
        return self._lines[self._rows.start : self._rows.stop : self._rows.step]

    def _cells_in(self, columns: Sequence[int]) -> Ints:
        rows, width = self._rows, self._width
        runs = (np.arange(rows.start * width + at, rows.stop * width + at, rows.step * width) for at in columns)
        if len(columns) == 1:
            return next(runs)
        cells = np.empty((len(rows), len(columns)), np.int64)
        for at, run in enumerate(runs):
            cells[:, at] = run
        return cells.ravel()

    def _texts(self, cells: Ints) -> list[str]:
        return self._cells.joined(cells).decode(errors="surrogatepass").split("\n")[:-1]

    def column(self, column: int) -> list[str]:
        return self._texts(self._cells_in([column]))

    def led_by(self, prefixes: Iterable[str]) -> list[Row]:
        """At least the rows whose first cell is blank, or starts with a prefix in either case of its ASCII letters."""
        firsts, encoded = self._cells_in([0]), [each.encode(errors="surrogatepass") for each in prefixes]
        initials = b"".join(each[:1] for each in encoded) if all(encoded) else bytes(range(256))
        likely = self._cells.blank_or_first_in(firsts, initials)
        found = likely[join(self._cells.blank_or_led_by(firsts[likely], each) for each in encoded)]
        return [self[at] for at in sorted(set(found.tolist()))]

    def numbered(self, columns: Sequence[int]) -> tuple[list[str], Ints] | None:
        """The distinct texts in these columns, row by row, and each cell's place among them."""
        found = self._cells.numbered(self._cells_in(columns))
        return found and (self._texts(found[1]), found[0])

    def numbers(self, column: int, mark: str) -> tuple[Array, Ints] | None:
        """If the column holds only digits and decimal marks: its numbers, and their decimal places, -1 for integers."""
        if not (found := self._cells.figures(self._cells_in([column]), ord(mark))):
            return None
        digits, places = found
        if (is_whole := places < 0).all():
            return found
        values: Array = _quotients(digits, places)
        if is_whole.any():
            values = values.astype(object)
            values[is_whole] = digits[is_whole]
        return values, places


def _is_tidy(text: str) -> bool:
    spaces = filter(str.isspace, map(chr, range(0x80, 0x3001)))
    return not any(space in text for space in spaces) and unicodedata.is_normalized("NFC", text)


def _quotients(digits: Ints, places: Ints) -> Floats:
    """The floats nearest to digits / 10**places, as `float` reads them: one division of exact numbers gives that."""
    values = _POWERS_OF_TEN[places]
    np.divide(digits, values, out=values)
    doubtful = np.flatnonzero(digits > 2**53)
    if np.finfo(np.longdouble).nmant in (63, 112):  # Rounding twice errs only where the first lands halfway.
        wide = digits[doubtful].astype(np.longdouble) / _POWERS_OF_TEN[places[doubtful]]
        values[doubtful] = near = wide.astype(np.float64)
        step = 2 * (wide - near).astype(np.float64)
        doubtful = doubtful[(step != 0) & (near + step - near == step)]
    pairs = zip(digits[doubtful].tolist(), places[doubtful].tolist(), strict=True)
    values[doubtful] = [whole / 10 ** max(power, 0) for whole, power in pairs]
    return values
