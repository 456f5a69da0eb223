"""Results as .xlsx workbooks."""

import contextlib
import io
from collections.abc import Sequence
from dataclasses import replace
from itertools import dropwhile
from typing import Any

from ftb_opt.formats.stored.result_tables import flat_cell, is_in_the_set, with_roles
from ftb_opt.formats.text.excel_text import escaped
from ftb_opt.formats.text.json_values import check_version
from ftb_opt.formats.text.source import Source
from ftb_opt.formats.text.words import plain_name
from ftb_opt.problem.element_tables import Table
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.result import Result
from ftb_opt.structures import presenter_of
from ftb_opt.support.errors import InputError

FORMAT, VERSION = "ftb-opt/result-workbook", 1
_WIDEST_COLUMN = 50
_MOST_ROWS, _LONGEST_CELL, _MOST_DIGITS = 1_048_576, 32_767, 15  # Excel's limits.
_MOST_COLUMNS = 16_384
_NAMES = ("element", "source", "target", "post")
_INSTEAD = "write .csv or .json instead"


def result_to_workbook(result: Result, instance: Instance | None) -> bytes:
    _, columns, summary = with_roles(result, instance, _MOST_ROWS - 1)
    further = {}
    if instance and result.assignment:
        further = presenter_of(instance.matroid).sheets(instance.matroid.ground.positions(result.elements))
    return workbook({"Elements": columns, **further}, summary | {"format": FORMAT, "version": VERSION})


def workbook(tables: dict[str, Table], summary: dict[str, Any]) -> bytes:
    """A sheet for each table, and then the summary."""
    sheets: dict[str, list[Any]] = {}
    _check_rows(max(len(cells) for table in tables.values() for cells in table.values()))
    for title, table in (tables | {"Summary": {"item": list(summary), "value": list(summary.values())}}).items():
        if len(table) > _MOST_COLUMNS:
            raise InputError(f"a sheet holds {_MOST_COLUMNS:,} columns, and the table has {len(table):,}; {_INSTEAD}")
        columns = [
            cells if name in _NAMES else [_shortened(flat_cell(c)) for c in cells] for name, cells in table.items()
        ]
        sheets[title] = [list(map(_storable, row)) for row in (table, *zip(*columns, strict=True))]
    return _saved(sheets)


def _check_rows(size: int) -> None:
    if size >= _MOST_ROWS:
        raise InputError(
            f"a sheet holds {_MOST_ROWS - 1:,} rows under its header, and the set has {size:,}; {_INSTEAD}"
        )


def _length(text: str) -> int:
    """Excel counts an emoji twice, and openpyxl cuts the text with its escapes."""
    return len(escaped(text).encode("utf-16-le")) // 2


def _shortened(value: Any) -> Any:
    """A sentence that says what it lacks. A name must not be cut, since it would no longer be the element's."""
    if not isinstance(value, str) or _length(value) <= _LONGEST_CELL:
        return value
    kept = _LONGEST_CELL // 8  # An escape has seven characters.
    return f"{value[:kept]} (and {len(value) - kept:,} more characters, which a cell cannot hold)"


def _storable(value: Any) -> Any:
    """A whole number that Excel would round becomes text."""
    if isinstance(value, int) and abs(value) >= 10**_MOST_DIGITS:
        value = str(value)
    if not isinstance(value, str):
        return value
    if _length(value) > _LONGEST_CELL:
        raise InputError(f"a cell holds {_LONGEST_CELL:,} characters, and {value[:40]!r}... has more; {_INSTEAD}")
    return escaped(value) or None


def _saved(sheets: dict[str, list[list[Any]]]) -> bytes:
    from openpyxl import Workbook

    book, stream = Workbook(write_only=True), io.BytesIO()
    try:
        for name, rows in sheets.items():
            _fill(book.create_sheet(name), rows)
        book.save(stream)
    except OSError as error:  # openpyxl drafts each sheet in a temporary file.
        for sheet in book.worksheets:
            _abandon(sheet)
        raise InputError(f"cannot be drafted in the folder for temporary files: {error.strerror}") from None
    return stream.getvalue()


def _fill(sheet: Any, rows: list[list[Any]]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    sheet.freeze_panes = "A2"
    for number, cells in enumerate(zip(*rows, strict=True), 1):
        width = min(_WIDEST_COLUMN, 3 + max(len(str(cell)) for cell in cells))
        sheet.column_dimensions[get_column_letter(number)].width = width
    for row in rows:
        written = [WriteOnlyCell(sheet, value) for value in row]
        for cell in written:
            if isinstance(cell.value, str):  # Or a label could become a formula.
                cell.data_type = "s"
            if row is rows[0]:
                cell.font = Font(bold=True)
        sheet.append(written)
    sheet.close()


def _abandon(sheet: Any) -> None:
    """Left to the garbage collector, a draft would try to finish itself, and print a traceback."""
    for draft in filter(None, (sheet._rows, sheet._writer)):
        with contextlib.suppress(Exception):
            draft.close()


def elements_in_workbook(source: Source) -> list[tuple[str, str]]:
    """The text and the place of each element of the set."""
    from ftb_opt.formats.tables.cells.sheet import as_in_file
    from ftb_opt.formats.tables.cells.workbooks import workbook_rows

    def rows(sheet: str) -> Sequence[tuple[int, list[str]]]:
        return workbook_rows(replace(source, options=replace(source.options, sheet=sheet)))

    try:
        summary = {plain_name(cells[0]): cells[-1] for _, cells in rows("Summary")}
        (_, header), *body = dropwhile(lambda row: "role" not in map(plain_name, row[1]), rows("Elements"))
        element, role = map(list(map(plain_name, header)).index, ("element", "role"))
    except ValueError:
        raise InputError("is not a result: it needs the sheets Summary, and Elements with element and role") from None
    check_version(summary | {"version": getattr(summary.get("version"), "number", None)}, FORMAT, VERSION)
    listed = [(as_in_file(cells[element]), cells[role], f"row {number}") for number, cells in body]
    return [(text, place) for text, role, place in listed if is_in_the_set(role, place)]
