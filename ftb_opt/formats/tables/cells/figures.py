"""The numbers in a table's cells: with either decimal mark, a currency sign or unit, or in hexadecimal."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal

from ftb_opt.formats.tables.cells.packed import PackedRows
from ftb_opt.formats.text.numbers import number, to_number
from ftb_opt.formats.text.source import Source
from ftb_opt.formats.text.units import split_unit
from ftb_opt.problem.weights import Number
from ftb_opt.support.arrays import Array
from ftb_opt.support.errors import InputError

_AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_PREFIXED = re.compile(r"0[xX][0-9a-fA-F]{1,16}|0[bB][01]{3,64}")
_BARE_HEX = re.compile(r"(?:[0-9a-fA-F]{2}){1,8}")
MISSING = ("", "na", "n/a", "#n/a", "null", "none", "nan", "?", "tbd")


def looks_numeric(cell: str) -> bool:
    if (
        (cell.isascii() and cell.isdigit())
        or to_number(cell) is not None
        or to_number(cell, ",") is not None
        or _PREFIXED.fullmatch(cell)
    ):
        return True
    figure, unit = split_unit(cell)
    return bool(unit) and looks_numeric(figure)


def is_mostly_numeric(filled: Sequence[str]) -> bool:
    """The other cells are then mistakes, which get an error."""
    return bool(filled) and 2 * sum(map(looks_numeric, filled)) >= len(filled)


def looks_hexadecimal(cells: Sequence[str]) -> bool:
    """Bytes such as 8e and 01. Labels such as d1 and d2 are not, as none starts with a digit."""
    return (
        all(map(_BARE_HEX.fullmatch, cells)) and len(set(map(len, cells))) == 1 and any(c[0].isdigit() for c in cells)
    )


def parse_columns(
    source: Source, columns: list[list[str]], place: Callable[[int, int], str], delimiter: str, blank: int | None
) -> list[list[Number]]:
    """The numbers, by column. `place` takes a row and a position in `columns`."""
    exact = source.use("exact")
    columns = [_without_unit(source, cells, at, place) for at, cells in enumerate(columns)]
    mark = source.use("decimal") or _decimal_mark(columns, place, delimiter)

    def parse(cell: str, row: int, at: int) -> Number:
        if (stored := getattr(cell, "number", None)) is not None:
            return Decimal(cell) if exact and isinstance(stored, float) else stored
        value = to_number(cell, mark, exact) if cell else blank
        if value is None and _PREFIXED.fullmatch(cell):
            if source.options.field is None:
                raise InputError(f"{place(row, at)}: {cell!r} looks like an entry of a finite field; name its --field")
            return int(cell, 0)
        return number(cell, place(row, at), mark) if value is None else value

    return [[parse(cell, row, at) for row, cell in enumerate(cells)] for at, cells in enumerate(columns)]


def plain_numbers(source: Source, rows: PackedRows, column: int, delimiter: str) -> Array | None:
    """What `parse_columns` gives, where a column has only digits and one decimal mark, which is not in doubt."""
    exact, stated = source.use("exact"), source.use("decimal")
    for mark in stated or ".,":
        if found := rows.numbers(column, mark):
            values, places = found
            is_sure = stated or (mark == "." and delimiter != ";") or ((places >= 0) & (places != 3)).any()
            return values if values.dtype.kind == "i" or (is_sure and not exact) else None
    return None


def _is_stored(cell: str) -> bool:
    """A workbook's number, which is never parsed as text."""
    return getattr(cell, "number", None) is not None


def _without_unit(source: Source, cells: list[str], at: int, place: Callable[[int, int], str]) -> list[str]:
    first = next((cell for cell in cells if cell and cell != "0" and not _is_stored(cell)), "")
    unit = split_unit(first)[1]
    if not unit:
        return cells
    parts = [(cell, "") if _is_stored(cell) else split_unit(cell) for cell in cells]
    for row, (figure, own) in enumerate(parts):
        if own != unit and looks_numeric(figure) and to_number(figure) != 0:
            raise InputError(
                f"{place(row, at)}: {cells[row]!r} is not in {unit!r}, as {first!r} is; use one unit throughout"
            )
    source.notes.append(f"{first!r} and the like are taken as numbers, all in {unit!r}")
    return [figure for figure, _ in parts]


def _decimal_mark(columns: list[list[str]], place: Callable[[int, int], str], delimiter: str) -> str:
    doubtful = None
    for row, cells in enumerate(zip(*columns, strict=True)):
        for at, cell in enumerate(cells):
            if ("," not in cell and "." not in cell) or _is_stored(cell):
                continue
            if _AMBIGUOUS.fullmatch(cell):
                doubtful = doubtful or ((row, at, cell) if "," in cell or delimiter == ";" else None)
            elif len(marks := [mark for mark in ".," if to_number(cell, mark) is not None]) == 1:
                return marks[0]
    if doubtful:
        raise InputError(
            f"{place(*doubtful[:2])}: {doubtful[2]!r} could be a decimal or thousands; pass --decimal , or --decimal ."
        )
    return "."
