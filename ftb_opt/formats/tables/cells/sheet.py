"""The cells of a table, as text, and those of a CSV file."""

import contextlib
import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from ftb_opt.formats.tables.cells.packed import PackedRows, Row
from ftb_opt.formats.tables.cells.quotes import Span, check_spans
from ftb_opt.formats.text.source import Source
from ftb_opt.formats.text.words import composed
from ftb_opt.support.errors import InputError

Rows: TypeAlias = Sequence[Row]

_DELIMITERS = "\t;|, "
_SAMPLE_ROWS = 200
_SMALLEST_PACKED, _WIDEST_PACKED = 50_000, 40  # In characters, and in columns.


class Cell(str):
    """The text of a cell, with what else its file says about it."""

    written: str | None = None
    """Its spelling in the file, if that is another."""
    number: int | float | None = None
    fault: str | None = None
    """Why it has no value."""
    is_spill = False
    """Whether it only continues a merged cell on its left."""


def csv_rows(source: Source) -> tuple[Rows, str]:
    """The rows that hold anything, with their line numbers, and the delimiter."""
    text = source.text
    if source.frame:
        delimiter = ","
    elif stated := re.match(r"sep=([^\n\"])\n", text, re.IGNORECASE):
        text, delimiter = text[stated.end() - 1 :], stated[1]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(text, candidate))
    if packed := _packed(text, delimiter):
        return packed, delimiter
    spans: list[Span] = []
    rows = list(_split(text, delimiter, spans))
    if spans and not source.frame:  # A DataFrame leaves no doubt where a cell ends.
        check_spans(text, delimiter, spans, rows)
    return rows, delimiter


def _packed(text: str, delimiter: str) -> PackedRows | None:
    # The first row is only a guess at the width, which packing then checks.
    first = len(text) >= _SMALLEST_PACKED and re.search(r"[^\n]+", text)
    width = first[0].count(delimiter) + 1 if first else 0
    return PackedRows.of(text, delimiter, width) if 1 < width <= _WIDEST_PACKED else None


def _split(text: str, delimiter: str, spans: list[Span]) -> Iterator[Row]:
    """The rows. Those that do not end on their first line are added to `spans` too."""
    has_ended = False

    def lines() -> Iterator[str]:
        nonlocal has_ended
        for line in io.StringIO(text):
            yield line.strip() + "\n" if delimiter == " " else line
        has_ended = True

    reader, first = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True), 1
    try:
        for row in reader:
            if reader.line_num > first or has_ended:
                spans.append(Span(first, reader.line_num, has_ended))
            if any(cells := [tidy(cell) for cell in row]):
                yield reader.line_num, cells
            first = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {first}: {error}; is a quotation mark left open?") from None


def tidy(cell: str) -> str:
    cell = cell.strip()
    if (cell.isascii() and "\r" not in cell) or (text := composed(cell)) == cell:
        return cell
    respelt = Cell(text)
    respelt.written = cell
    return respelt


def as_in_file(cell: str) -> str:
    return getattr(cell, "written", None) or str(cell)


def _fit(text: str, delimiter: str) -> float:
    """The share of rows that this delimiter splits into the usual number of cells."""
    widths = Counter[int]()
    with contextlib.suppress(InputError):  # The rows before an open quotation mark still count.
        for _, cells in itertools.islice(_split(text[: 2**20], delimiter, []), _SAMPLE_ROWS):
            widths[len(cells)] += 1
    usual = max((count for width, count in widths.items() if width > 1), default=0)
    return usual / max(widths.total(), 1) / (3 if delimiter == " " else 1)  # Spaces also occur inside names.
