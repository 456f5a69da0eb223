"""The cells of a sheet: .xlsx through openpyxl, and .xls and .ods through calamine.

Neither tells a formula without a value from a blank, and each misses some merged cells, so the XML is looked at too.
"""

import copy
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from ftb_opt.formats.tables.cells.sheet import Cell, Rows, tidy
from ftb_opt.formats.tables.roles.headers import NODES, is_about
from ftb_opt.formats.text.binary import refuse_binary
from ftb_opt.formats.text.excel_text import unescaped
from ftb_opt.formats.text.limits import within_limit
from ftb_opt.formats.text.source import Source
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import quoted

_NO_VALUE = "a formula without a stored value; open the workbook in a spreadsheet program and save it"
_ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


@dataclass
class _Sheet:
    """Rows and columns count from 0. A merged range is (top, left, bottom, right), all inclusive."""

    rows: dict[int, list[str]] = field(default_factory=dict)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    faults: dict[tuple[int, int], str] = field(default_factory=dict)

    def fill(self, values: Iterable[Iterable[Any]]) -> None:
        count = 0
        for number, row in enumerate(values):
            cells = list(map(_cell, row))
            count = within_limit(count + len(cells) + 25, "entries")
            if any(cells):
                self.rows[number] = cells

    def finished(self) -> Rows:
        width = max([*map(len, self.rows.values()), *(column + 1 for _, column in self.faults)], default=0)
        within_limit(width * (len(self.rows) + len(self.faults)), "entries")
        rows = {number: cells + [""] * (width - len(cells)) for number, cells in self.rows.items()}
        for (row, column), fault in self.faults.items():
            rows.setdefault(row, [""] * width)[column] = cell = Cell("#")
            cell.fault = fault
        spans = [(bottom - top + 1, right - left + 1) for top, left, bottom, right in self.merged]
        within_limit(sum(min(down, len(rows)) * min(across, width) for down, across in spans), "entries")
        last = max(rows, default=0)
        for top, left, bottom, right in self.merged:
            if top in rows and left < width and (first := rows[top][left]):
                spill = copy.copy(first) if isinstance(first, Cell) else Cell(first)
                spill.is_spill = True
                for row in filter(rows.__contains__, range(top, min(bottom, last) + 1)):
                    rows[row][left : right + 1] = [first] + [spill] * (min(right, width - 1) - left)
        return [(number + 1, rows[number]) for number in sorted(rows)]


def _cell(value: Any) -> str:
    if type(value) not in (int, float):
        return "" if value is None else tidy(str(value))
    cell = Cell(value)
    cell.number = value
    return cell


def workbook_rows(source: Source) -> Rows:
    asked = source.use("sheet")
    if asked is None or asked in (source.sheets or ()):
        sheets = all_sheets(source)
        names, rows = list(sheets), [each for name, each in sheets.items() if asked in (None, name)]
    else:
        names, rows = _sheets(source, asked)
        for name in (name for name in names if name != asked and is_about(name, NODES) and not source.places_of):
            source.notes.append(f"the sheet {name!r} is not used; if it lists the nodes, pass it to --nodes")
    if len(filled := list(filter(None, rows))) > 1 or not rows:
        raise InputError(f"has the sheets {quoted(names, 30)}; name one of them with --sheet")
    return [(line, list(cells)) for line, cells in filled[0]] if filled else []  # A reader may edit its copy.


def all_sheets(source: Source) -> Mapping[str, Rows]:
    if source.sheets is None:
        source.sheets = dict(zip(*_sheets(source, None), strict=True))
    return source.sheets


def _sheets(source: Source, asked: str | None) -> tuple[list[str], list[Rows]]:
    """The names of all sheets, and the rows of those that are asked for."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and extensions, which are not read.
            names, sheets = _read(source.data, asked)
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # A damaged workbook can fail anywhere, and a panic in calamine is no Exception.
        raise InputError(f"is not a valid xlsx, xls or ods workbook: {str(error)[:200]}") from None
    return names, [sheet.finished() for sheet in sheets]


def _read(data: bytes, asked: str | None) -> tuple[list[str], list[_Sheet]]:
    if not data.startswith(b"PK"):
        refuse_binary(data)
        from ftb_opt.support.processes.isolation import call_isolated

        # A damaged size in an .xls file can make calamine abort its whole process.
        return call_isolated(_xls_sheets, (data, asked), lambda: None)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        within_limit(sum(member.file_size for member in archive.infolist()), "bytes")
        if "content.xml" in archive.namelist():
            return _by_calamine(data, asked, _survey_ods(archive.open("content.xml")))
        if "[Content_Types].xml" not in archive.namelist():
            raise InputError(f"is a ZIP archive of {quoted(archive.namelist())}, and no workbook; unpack it first")
        return _by_openpyxl(data, asked, archive)


def _xls_sheets(data: bytes, asked: str | None) -> tuple[list[str], list[_Sheet]]:
    try:
        return _by_calamine(data, asked, None)
    except InputError:
        raise
    except BaseException as error:  # Calamine's own errors cannot be pickled.
        raise ValueError(str(error)) from None


def _by_openpyxl(data: bytes, asked: str | None, archive: zipfile.ZipFile) -> tuple[list[str], list[_Sheet]]:
    book = _load_xlsx(data)
    settings = archive.read("xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
    sheets = []
    for own in book.worksheets:
        if asked in (None, own.title, unescaped(own.title)):
            sheets.append(_survey_xlsx(archive.read(own._worksheet_path), b'fullCalcOnLoad="1"' in settings))
            own.reset_dimensions()  # The declared size is often wrong, and may be huge.
            sheets[-1].fill(map(_decoded, row) for row in own.iter_rows(values_only=True))
    return [unescaped(own.title) for own in book.worksheets], sheets


def _load_xlsx(data: bytes) -> Any:
    """`load_workbook` drops each x005F_, after which an escape and a name that looks like one are the same."""
    from openpyxl.cell.text import Text
    from openpyxl.reader.excel import ExcelReader
    from openpyxl.xml.constants import SHARED_STRINGS

    class Reader(ExcelReader):
        def read_strings(self) -> None:
            part = self.package.find(SHARED_STRINGS)
            for tag, element in _ended(self.archive.open(part.PartName[1:])) if part else ():
                if tag == "si":
                    self.shared_strings.append(Text.from_tree(element).content)
                    element.clear()

    reader = Reader(io.BytesIO(data), read_only=True, data_only=True)
    reader.read()
    return reader.wb


def _decoded(value: Any) -> Any:
    return unescaped(value) if isinstance(value, str) else value


def _by_calamine(data: bytes, asked: str | None, surveyed: dict[str, _Sheet] | None) -> tuple[list[str], list[_Sheet]]:
    """An .ods file comes `surveyed`, since calamine knows the merged cells of an .xls file only."""
    import python_calamine

    book, sheets = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(data)), []
    # Newer versions want to be told whether to load merged cells, and older ones cannot be told.
    options = {"load_merged_cells": surveyed is None} if hasattr(python_calamine, "MergedCellsNotLoaded") else {}
    for name in book.sheet_names:
        if asked in (None, name):
            own = book.get_sheet_by_name(name, **options)
            if surveyed is None:
                sheet = _Sheet(merged=[(*first, *last) for first, last in own.merged_cell_ranges or ()])
            else:
                sheet = surveyed.get(name, _Sheet())
            sheet.fill(map(_whole, row) for row in own.to_python(skip_empty_area=False))
            sheets.append(sheet)
    return book.sheet_names, sheets


def _whole(value: Any) -> Any:
    """These formats store every number as a float."""
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 2**53 else value


def _ended(stream: Any) -> Iterator[tuple[str, Any]]:
    from defusedxml.ElementTree import iterparse

    return ((element.tag.rpartition("}")[2], element) for _, element in iterparse(stream))


def _survey_xlsx(xml: bytes, is_uncalculated: bool) -> _Sheet:
    from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

    sheet, row, zeros, has_results = _Sheet(), 0, [], False
    for tag, element in _ended(io.BytesIO(xml)) if re.search(rb'[<:]f[ >/]|mergeCell|t="e"', xml) else ():
        if tag == "mergeCell":
            left, top, right, bottom = range_boundaries(element.get("ref"))
            sheet.merged.append((top - 1, left - 1, bottom - 1, right - 1))
        elif tag == "row":
            row, column = int(element.get("r", row + 1)), 0
            for cell in element.iterfind("{*}c"):
                column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
                place, value = (row - 1, column - 1), cell.findtext("{*}v")
                if cell.get("t") == "e":
                    sheet.faults[place] = f"the error {value}"
                elif cell.find("{*}f") is None:
                    continue
                elif value is None or not (value or cell.get("t") == "str"):
                    sheet.faults[place] = _NO_VALUE
                elif value == "0":
                    zeros.append(place)
                else:
                    has_results = True
            element.clear()
    if is_uncalculated and not has_results:  # XlsxWriter stores 0 for every formula, and asks for a recalculation.
        sheet.faults |= dict.fromkeys(zeros, _NO_VALUE)
    return sheet


def _survey_ods(stream: Any) -> dict[str, _Sheet]:
    """This also checks the size, which repeated rows and columns could make huge."""
    sheets, sheet, row, width = {}, _Sheet(), 0, 0

    def count(element: Any, what: str) -> int:
        return int(element.get(f"{_ODS_TABLE}number-{what}", 1))

    for tag, element in _ended(stream):
        if tag == "table":
            sheets[element.get(f"{_ODS_TABLE}name")], sheet, row, width = sheet, _Sheet(), 0, 0
        elif tag == "table-row":
            column, next_row = 0, row + count(element, "rows-repeated")
            for cell in element:
                types = [value for name, value in cell.attrib.items() if name.endswith("}value-type")]
                if "error" in types:
                    sheet.faults[row, column] = f"the error {''.join(cell.itertext())}"
                elif f"{_ODS_TABLE}formula" in cell.attrib and not types and not len(cell):
                    sheet.faults[row, column] = _NO_VALUE
                down, across = count(cell, "rows-spanned"), count(cell, "columns-spanned")
                if down * across > 1:
                    sheet.merged.append((row, column, row + down - 1, column + across - 1))
                column += count(cell, "columns-repeated")
                if types or len(cell):
                    width = max(width, column)
                    within_limit(width * next_row, "entries")
            row = next_row
            element.clear()
    return sheets
