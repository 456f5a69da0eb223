"""Quotation marks that swallow rows. A cell may span lines, so an open mark or two ditto marks are still valid CSV."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ftb_opt.formats.tables.cells.figures import MISSING, looks_numeric
from ftb_opt.formats.tables.cells.packed import Row
from ftb_opt.support.errors import InputError

_SAMPLE_ROWS = 200


class Span(NamedTuple):
    """A row that runs over several lines, or whose last cell `is_open` when the file ends."""

    first: int
    last: int
    is_open: bool


def check_spans(text: str, delimiter: str, spans: Sequence[Span], rows: Sequence[Row]) -> None:
    """Refuse a quoted cell that is never closed, or whose lines look like the table's own rows."""
    lines, ends = text.split("\n"), {span.last for span in spans}
    others = [row for row in rows if row[0] not in ends] or rows
    shape = _Shape([cells for _, cells in others[:_SAMPLE_ROWS]], lines[others[0][0] - 1] if others else "", delimiter)
    for first, last, is_open in spans:
        if is_open:
            raise InputError(f"line {first}: a quotation mark is left open, so its cell runs to the end of the file")
        opening, *later = (_cells_of_line(line, delimiter) for line in lines[first - 1 : last])
        # The last line holds the rest of the row's cells, unless the first has them all.
        inside = later if len(opening) >= shape.width else later[:-1]
        are_dittos = all(len(cells) > 1 and '"' in map(str.strip, cells) for cells in (opening, later[-1]))
        if are_dittos or any(map(shape.fits, inside)):
            raise InputError(
                f"lines {first} to {last} look like rows, but quotation marks make them one; write out what a ditto "
                "mark stands for, close a mark that is left open, or take the line breaks out of the cell"
            )


def _cells_of_line(line: str, delimiter: str) -> list[str]:
    """As if the line stood alone, and a mark that does not enclose a whole cell were plain text."""
    mark = re.escape(delimiter)
    quoted_cell = rf'(?:^|(?<={mark}))"[^"{mark}][^"]*"(?={mark}|$)'
    return re.sub(quoted_cell, lambda found: found[0].replace(delimiter, ""), line).split(delimiter)


class _Shape:
    """The usual number of cells in some rows, and the columns that hold numbers. One of them is on the `line`."""

    def __init__(self, rows: list[list[str]], line: str, delimiter: str) -> None:
        self.width = Counter(map(len, rows)).most_common(1)[0][0] if rows else 1
        self.has_spaces = f"{delimiter} " in line
        body = [cells for cells in rows if len(cells) == self.width][1:]
        self.numeric = [at for at in range(self.width) if body and all(looks_numeric(cells[at]) for cells in body)]

    def fits(self, cells: list[str]) -> bool:
        is_prose = not self.has_spaces and all(cell.startswith(" ") for cell in cells[1:])
        if len(cells) != self.width or self.width == 1 or is_prose:
            return False
        bare = [cells[at].strip().strip('"') for at in self.numeric]
        return all(cell.lower() in MISSING or looks_numeric(cell) for cell in bare)
