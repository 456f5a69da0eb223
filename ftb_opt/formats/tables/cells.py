"""The cells of a CSV file or a sheet, as text."""

import csv
import io
import itertools
import re
import unicodedata
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator
from typing import Any, TypeAlias

from ftb_opt.errors import InputError
from ftb_opt.formats.limits import within_limit
from ftb_opt.formats.source import Source

Rows: TypeAlias = list[tuple[int, list[str]]]

_DELIMITERS = "\t;|, "
_SAMPLE_ROWS = 200


def csv_rows(source: Source) -> tuple[Rows, str]:
    """The rows that hold anything, with their line numbers, and the delimiter."""
    text = source.text
    if stated := re.match(r"sep=([^\n\"])\n", text, re.IGNORECASE):
        text, delimiter = text[stated.end() - 1 :], stated[1]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(text, candidate))
    return list(_split(text, delimiter)), delimiter


def _split(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    lines = (line.strip() + "\n" for line in io.StringIO(text)) if delimiter == " " else io.StringIO(text)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            if any(cells := [_tidy(cell) for cell in row]):
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}; is a quotation mark left open?") from None


def _tidy(cell: str) -> str:
    """One spelling for text that looks the same, or a pasted name would become a second node."""
    return cell.strip() if cell.isascii() else unicodedata.normalize("NFC", cell.replace("\xa0", " ")).strip()


def _fit(text: str, delimiter: str) -> float:
    """The share of rows that this delimiter splits into the usual number of cells."""
    try:
        widths = Counter(len(cells) for _, cells in itertools.islice(_split(text[: 2**20], delimiter), _SAMPLE_ROWS))
    except InputError:
        return 0
    usual = max((count for width, count in widths.items() if width > 1), default=0)
    return usual / max(widths.total(), 1) / (3 if delimiter == " " else 1)  # Spaces also occur inside names.


def xlsx_rows(source: Source) -> Rows:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            within_limit(sum(member.file_size for member in archive.infolist()), "bytes")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and extensions, which are not read.
            book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
            asked = source.options.sheet
            sheets = {sheet.title: _sheet_rows(sheet) for sheet in book.worksheets if asked in (None, sheet.title)}
    except InputError:
        raise
    except Exception as error:  # A damaged workbook can fail anywhere in zipfile, the XML parser or openpyxl.
        raise InputError(f"is not a valid xlsx workbook: {str(error)[:200]}") from None
    filled = [rows for rows in sheets.values() if rows]
    if len(filled) > 1 or not sheets:
        raise InputError(f"has the sheets {', '.join(map(repr, book.sheetnames))}; name one of them with --sheet")
    return filled[0] if filled else []


def _sheet_rows(sheet: Any) -> Rows:
    sheet.reset_dimensions()  # The declared size is often wrong, and may be huge.
    rows, count = [], 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        count = within_limit(count + len(values) + 25, "entries")
        if any(value is not None for value in values):
            rows.append((number, ["" if value is None else _tidy(str(value)) for value in values]))
    width = max((len(cells) for _, cells in rows), default=0)
    within_limit(width * len(rows), "entries")
    return [(number, cells + [""] * (width - len(cells))) for number, cells in rows if any(cells)]
