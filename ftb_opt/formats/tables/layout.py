"""What stands around a table's data: titles, captions, and a row of units."""

import re
from collections import Counter
from collections.abc import Callable

from ftb_opt.formats.tables.cells.figures import MISSING, is_mostly_numeric, looks_numeric
from ftb_opt.formats.tables.cells.packed import PackedRows
from ftb_opt.formats.tables.cells.sheet import Rows
from ftb_opt.formats.tables.roles.ends import end_pairs
from ftb_opt.formats.tables.roles.headers import REMARKS, ends_in, has_role, is_total
from ftb_opt.formats.text.source import Source
from ftb_opt.formats.text.units import is_unit
from ftb_opt.formats.text.words import CROSSES, NO, YES
from ftb_opt.support.errors import InputError

_MOST_CAPTIONS, _SAMPLE_ROWS = 20, 200
_MARKS = frozenset((*YES, *NO, *CROSSES))
_NO_UNIT = re.compile(r"|-+|[(\[].*[)\]]|units?:?|text|string", re.IGNORECASE)


def is_mark(cell: str) -> bool:
    return cell.lower() in _MARKS


def sampler(rows: Rows) -> Callable[[int], list[str]]:
    return lambda column: [cells[column] for _, cells in rows[:_SAMPLE_ROWS] if column < len(cells)]


def from_header_on(source: Source, rows: Rows) -> Rows:
    """The table from its header, if it has one, in columns that line up and are not empty throughout."""
    if not rows:
        raise InputError("is empty")
    if source.frame:  # Its header is known, and a row with few values is no title.
        return _trimmed(rows)
    start = _title_count(rows)
    if source.options.header is not False:
        start, rows = _past_captions(rows, start)
    if start:
        source.notes.append(f"the table starts on line {rows[start][0]}; what stands above it is taken as a title")
    return _trimmed(rows[start:])


def own_cells(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell and not getattr(cell, "is_spill", False)]


def title_of(cells: list[str]) -> str:
    """What a row is called, wherever that stands: its first cell that is neither a number nor a mark."""
    return next((cell for cell in cells if not (is_mark(cell) or looks_numeric(cell))), "")


def _title_count(rows: Rows) -> int:
    """Titles fill fewer cells than the table's rows do."""
    filled = [len(own_cells(cells)) for _, cells in rows[:_SAMPLE_ROWS]]
    widths = Counter(len(cells) for _, cells in rows[:_SAMPLE_ROWS])
    width = max(widths, key=lambda count: (count > 1, widths[count], count))
    start = 0
    while start < min(len(rows) - 1, 50):
        cells = rows[start][1]
        is_comment = cells[0].startswith(("#", "%")) and len(cells) != width
        if not (
            is_comment or (filled[start] == 1 < max(filled) and bool(cells[0] or width > 2)) or 2 * len(cells) <= width
        ):
            break
        start += 1
    return start


def _past_captions(rows: Rows, start: int) -> tuple[int, Rows]:
    """The header is the row that names the most roles. A header of two rows is made one."""

    def score(at: int) -> int:
        cells = rows[at][1]
        if at > start and any(looks_numeric(cell) for cell in cells):
            return 0
        return sum(map(has_role, set(cells))) + 3 * bool(end_pairs(cells, sampler(rows[at + 1 : at + _SAMPLE_ROWS])))

    best = max(range(start, max(start + 1, min(len(rows) - 1, start + _MOST_CAPTIONS))), key=score)
    if best > start and (score(best) < 2 or score(start) > 2):
        best = start
    if best + 2 < len(rows) and _continues(
        rows[best][1], rows[best + 1][1], sampler(rows[best + 2 : best + _SAMPLE_ROWS])
    ):
        best += 1
    if not best or len(rows[best - 1][1]) != len(rows[best][1]) or len(own_cells(rows[best - 1][1])) < 2:
        return best, rows
    return best, [*rows[:best], (rows[best][0], _joined(rows[best - 1][1], rows[best][1])), *rows[best + 1 :]]


def _continues(upper: list[str], lower: list[str], sample: Callable[[int], list[str]]) -> bool:
    """Whether `lower` names the columns that `upper` leaves blank or groups under one caption."""
    if len(upper) != len(lower) or any(cell and (looks_numeric(cell) or cell.lower() in MISSING) for cell in lower):
        return False
    open_columns = [at for at, cell in enumerate(upper) if lower[at] and ((at and not cell) or upper.count(cell) > 1)]
    for at, (cell, below) in enumerate(zip(upper, lower, strict=True)):
        is_caption = at in open_columns or not all(upper[at + 1 : at + 2])
        if has_role(cell) and not (is_caption or below in ("", cell) or is_unit(below)):
            return False
    named = [sample(at) for at, cell in enumerate(lower) if not is_mark(cell)]
    is_above_data = any(any(cells) and all(looks_numeric(cell) or is_mark(cell) for cell in cells) for cells in named)
    return bool(open_columns) and is_above_data


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """A blank takes the caption above it, and a name that repeats takes its caption as a first word."""
    names, caption = [], ""
    for above, name in zip(upper, lower, strict=True):
        caption = above or caption
        if has_role(above) and is_unit(name):
            names.append(f"{above} ({name.strip('()[]')})")
        else:
            names.append(f"{caption} {name}" if name and lower.count(name) > 1 else name or above)
    return names


def _trimmed(rows: Rows) -> Rows:
    if len(rows) > 1 and len(rows[1][1]) == len(rows) and rows[0][1] == [cells[0] for _, cells in rows[1:]]:
        rows = [(rows[0][0], ["", *rows[0][1]]), *rows[1:]]  # R writes no corner above a matrix's row names.
    first = rows[0][1]
    if isinstance(rows, PackedRows) and all(first[column] or any(rows.column(column)) for column in range(len(first))):
        return rows
    needed = max(column for column, cell in enumerate(first) if cell) + 1
    for line, cells in rows:
        if len(cells) < needed or any(cells[len(first) :]):
            raise InputError(f"line {line}: has {len(cells)} cells, but line {rows[0][0]} has {len(first)}")
    used = [column for column in range(len(first)) if any(column < len(cells) and cells[column] for _, cells in rows)]
    return [(line, [cells[column] if column < len(cells) else "" for column in used]) for line, cells in rows]


def is_units_row(header: list[str], cells: list[str], below: Rows) -> bool:
    """Words over the columns of numbers, and nothing that could name an element."""
    if any(looks_numeric(cell) or getattr(cell, "fault", None) for cell in cells):
        return False
    sample, has_unit = sampler(below), not cells[0] and all(map(_NO_UNIT.fullmatch, cells))
    for at, cell in enumerate(cells):
        if is_mostly_numeric(list(filter(None, sample(at)))) and cell.lower() not in MISSING and not is_mark(cell):
            has_unit = True
        elif not (_NO_UNIT.fullmatch(cell) or cell == header[at] or ends_in(header[at], REMARKS)):
            return False
    return has_unit and cells != header


def possible_extras(header: list[str], rows: Rows) -> Rows:
    """At least the rows that repeat the header or stand between the others."""
    if not isinstance(rows, PackedRows):
        return rows
    return rows.led_by(filter(None, (header[0], "sub", "\N{LATIN SMALL LETTER LONG S}ub")))


def is_between_rows(cells: list[str]) -> bool:
    """A subtotal, or a heading that is merged across the table."""
    own = own_cells(cells)
    is_subtotal = re.match(r"(?i)sub[- ]?total", own[0] if own else "")
    return bool(is_subtotal) or (len(own) == 1 and len(cells) > 2 and all(cells) and not is_total(own[0]))
