"""A last row that adds up the others."""

import math
from decimal import Decimal

from ftb_opt.formats.tables.cells.figures import looks_numeric
from ftb_opt.formats.tables.cells.sheet import Rows
from ftb_opt.formats.tables.layout import is_mark, own_cells
from ftb_opt.formats.tables.roles.headers import is_total
from ftb_opt.formats.text.numbers import to_number
from ftb_opt.formats.text.units import split_unit
from ftb_opt.formats.text.words import YES


def looks_like_total(rows: Rows) -> bool:
    """Whether the last row is called Total or the like, or has no name."""
    own = own_cells(rows[-1][1])
    texts = [cell for cell in own if not looks_numeric(cell) and not getattr(cell, "fault", None)]
    is_named = bool(texts) and is_total(texts[0]) and (len(texts) == 1 or "" in rows[-1][1][:2])
    return len(rows) > 2 and len(texts) < len(own) and (is_named or not (texts or rows[-1][1][0]))


def adds_up(rows: Rows) -> bool:
    """Whether each number in the last row is its column's sum, or its count of marks, to the digits shown."""
    for at, total in enumerate(rows[-1][1]):
        cells = [cells[at] for _, cells in rows[:-1] if cells[at]]
        if looks_numeric(total) and not any(_is_sum(total, cells, mark) for mark in ".,"):
            return False
    return True


def _is_sum(total: str, cells: list[str], mark: str) -> bool:
    def value(cell: str) -> Decimal | None:
        found = to_number(split_unit(cell)[0], "." if getattr(cell, "number", None) else mark, exact=True)
        if found is None and is_mark(cell):
            found = int(cell.lower() in YES)
        return Decimal(found) if isinstance(found, int | Decimal) else None

    values = [found for cell in (total, *cells) if (found := value(cell)) is not None]
    if len(values) <= len(cells):
        return False
    # Each decimal may have been rounded for display. Whole numbers are taken at their word.
    slack = sum(Decimal(5).scaleb(int(exponent) - 1) for v in values if (exponent := v.as_tuple().exponent) != 0)
    return abs(sum(values[1:]) - values[0]) <= slack or math.isclose(sum(values[1:]), values[0], rel_tol=1e-12)
