"""A table's columns as they go back out beside an answer."""

import re
from typing import Any

import numpy as np

from ftb_opt.formats.tables.cells.packed import PackedRows
from ftb_opt.formats.tables.table import Table
from ftb_opt.problem.columns import Block, LazyCells
from ftb_opt.support.arrays import as_ints

_NAMING_ROLES = ("ends", "names of the ends", "label", "name", "worker", "post", "shift", "node")
_NUMBER = r"-?(?:0|[1-9][0-9]{0,14})(?:%s[0-9]+)?(?:[eE][+-]?[0-9]{1,2})?"
"""Only what a number can stand for without loss: not 007, nor an id of twenty digits."""


def own_block(table: Table) -> Block:
    """Call this once the columns have their roles. Without a header, only those that have none are worth keeping."""
    rows, roles, frame = table.rows, dict(table.roles), table.source.frame
    if frame and not table.turned:
        return frame.block(rows.lines if isinstance(rows, PackedRows) else as_ints([line for line, _ in rows]))
    kept = [at for at in range(len(table.header)) if table.has_header or at not in roles]
    column_of = {str((table.has_header and table.header[at]) or f"column {at + 1}"): at for at in kept}
    mark = table.source.options.decimal or ("," if table.delimiter == ";" else ".")

    def values(name: str) -> list[Any]:
        at = column_of[name]
        cells = rows.column(at) if isinstance(rows, PackedRows) else [cells[at] for _, cells in rows]
        return (None if roles.get(at) in _NAMING_ROLES else _as_numbers(cells, mark)) or [str(c) or None for c in cells]

    return Block(LazyCells(column_of, values), np.arange(len(rows)))


def _as_numbers(cells: list[str], mark: str) -> list[Any] | None:
    """None unless all that are not blank are numbers."""
    is_number, numbers = re.compile(_NUMBER % re.escape(mark)).fullmatch, list[Any]()
    for cell in cells:
        if (stored := getattr(cell, "number", None)) is not None or not cell:
            numbers.append(stored)
        elif is_number(cell):
            numbers.append(int(cell) if cell.lstrip("-").isdigit() else float(cell.replace(mark, ".")))
        else:
            return None
    return numbers
