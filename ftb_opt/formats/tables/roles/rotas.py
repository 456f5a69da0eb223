"""Shifts and levels of skill, which cannot be stated. To pass over them would answer an easier question."""

from ftb_opt.formats.tables.cells.packed import Row
from ftb_opt.formats.tables.layout import title_of
from ftb_opt.formats.tables.roles import headers
from ftb_opt.formats.tables.table import Table
from ftb_opt.support.errors import InputError

_LEVELS = frozenset("23456789")
_NO_LEVELS = "levels of skill cannot be stated"
_MARK_INSTEAD = "mark with x who is good enough for each post"


def refuse_shifts(table: Table) -> None:
    for column in table.free(headers.is_shift):
        if len(set(table.cells(column))) > 1 and not table.is_marks(column):
            raise InputError(
                f"{table.titles([column])} holds shifts, and cover for each shift cannot be stated; make each shift's "
                f"post a post of its own, or pass {table.flag('ignore', [column])} to fill each post once in all"
            )


def refuse_level_column(table: Table) -> None:
    """In a list of pairs."""
    if columns := table.free(headers.is_least_level):
        raise InputError(
            f"{table.titles(columns)} asks for a least level, and {_NO_LEVELS}; delete the rows that fall short, "
            f"and pass {table.flag('ignore', columns)}"
        )


def refuse_level_row(table: Table) -> None:
    """In a table with a column for each post."""
    if row := level_row(table):
        raise InputError(
            f"{'column' if table.turned else 'line'} {row[0]} asks for least levels, and {_NO_LEVELS}; delete it and "
            f"{_MARK_INSTEAD}, or call it Required if it gives headcounts"
        )


def refuse_level_cells(table: Table, columns: list[int]) -> None:
    for column in columns:
        cells = table.cells(column)
        if (row := next((row for row, cell in enumerate(cells) if cell in _LEVELS), None)) is not None:
            raise InputError(
                f"{table.place(row, column)}: expected yes or no, not {cells[row]!r}; {_NO_LEVELS}, so "
                f"{_MARK_INSTEAD}; call a row of headcounts Required, and --ignore a column that is no post"
            )


def level_row(table: Table) -> Row | None:
    outer = (*table.rows[:2], *table.rows[-3:])
    return next((row for row in outer if headers.is_least_level(title_of(row[1]))), None)
