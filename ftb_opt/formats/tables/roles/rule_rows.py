"""The rows of a skills table that are no workers: those that give each post a headcount, or a least level."""

from collections.abc import Callable, Sequence

from ftb_opt.formats.tables.cells.packed import Row
from ftb_opt.formats.tables.layout import title_of
from ftb_opt.formats.tables.roles import headers
from ftb_opt.formats.tables.roles.headcounts import without_zero_decimals
from ftb_opt.formats.tables.roles.shifts import Shifts
from ftb_opt.formats.tables.table import Table
from ftb_opt.support.errors import InputError


def gives_headcounts(cells: list[str]) -> bool:
    title, counts = title_of(cells), list(filter(str.isdigit, map(without_zero_decimals, cells)))
    is_a_name = title.lower() in ("min", "head") and set(counts) <= {"0", "1"}
    return headers.is_headcount(title) and bool(counts) and not is_a_name


def gives_levels(cells: list[str]) -> bool:
    return headers.is_least_level(title_of(cells))


def has_rule_row(table: Table) -> bool:
    shifts = table.free(headers.is_shift)
    outer = [_without(cells, shifts) for _, cells in (*table.rows[:2], *table.rows[-3:])]
    return any(map(gives_headcounts, [*outer[:2], *outer[-2:]])) or any(map(gives_levels, outer))


def take_rule_rows(table: Table, is_rule: Callable[[list[str]], bool], shifts: Sequence[int]) -> list[Row]:
    """Remove and give them. A total may stand just above them."""
    found = [row for row in table.rows if is_rule(_without(row[1], shifts))]
    if found and len(table.rows) > len(found):
        lines = {line for line, _ in found}
        table.rows = [row for row in table.rows if row[0] not in lines]
        table.take_total()
    return found


def _without(cells: list[str], columns: Sequence[int]) -> list[str]:
    return [cell for at, cell in enumerate(cells) if at not in columns] if columns else cells


class RuleRows:
    """The row for each shift that has its own, and the one for the `others`."""

    def __init__(self, rows: list[Row], shifts: Shifts, subject: str) -> None:
        self.subject = subject
        self.by_shift: dict[str | None, Row] = {}
        for row in rows:
            for shift in shifts.of_rule(row[1]) or [None]:
                if (first := self.by_shift.setdefault(shift, row)) is not row:
                    which = "" if shift is None else f" of the shift {shift!r}"
                    raise InputError(f"lines {first[0]} and {row[0]} could each give the {subject}{which}; keep one")
        self.others = self.by_shift.pop(None, None)

    def __bool__(self) -> bool:
        return bool(self.by_shift or self.others)

    def of(self, shift: str | None) -> Row:
        if not (row := self.by_shift.get(shift, self.others)):
            raise InputError(
                f"no row gives the {self.subject} of the shift {shift!r}; add one, or one with no shift for all others"
            )
        return row
