"""Levels of skill. A worker can fill the posts whose least level they reach."""

from collections.abc import Sequence

from ftb_opt.formats.tables.roles import headers
from ftb_opt.formats.tables.table import Table
from ftb_opt.formats.text.numbers import to_number
from ftb_opt.formats.text.words import NO
from ftb_opt.support.checks import non_negative
from ftb_opt.support.errors import InputError

_HIGH_LEVELS = frozenset("23456789")
_HIGHEST_USUAL_LEVEL = 10


def stated_level(table: Table, overridden: str = "") -> float | None:
    """That of --level, which goes before what the table says in the `overridden` place."""
    if (level := table.source.use("level")) is None:
        return None
    level = non_negative(level, "--level")
    table.source.notes.append(f"every post asks for level {level:g}" + f", in place of {overridden}" * bool(overridden))
    return level


def level_in(cell: str, place: str, is_least: bool = False) -> float:
    """A worker's blank is level 0. A level has no thousands, so a comma is a decimal mark."""
    stored = getattr(cell, "number", None)
    if (level := to_number(cell.replace(",", ".")) if stored is None else stored) is not None and level >= 0:
        return float(level)
    if cell.lower() in NO and not is_least:
        return 0
    raise InputError(f"{place}: expected a {'least ' * is_least}level, which is a number of 0 or more, not {cell!r}")


def could_be_levels(table: Table, column: int) -> bool:
    numbers = (0 if cell.lower() in NO else to_number(cell.replace(",", ".")) for cell in set(table.cells(column)))
    return all(number is not None and 0 <= number <= _HIGHEST_USUAL_LEVEL for number in numbers)


def refuse_level_cells(table: Table, columns: Sequence[int]) -> None:
    """To take levels as marks would answer an easier question."""
    for column in columns:
        cells = table.cells(column)
        if (row := next((row for row, cell in enumerate(cells) if cell in _HIGH_LEVELS), None)) is not None:
            raise InputError(
                f"{table.place(row, column)}: expected yes or no, not {cells[row]!r}; for levels of skill, add a row "
                "called Minimum level or pass --level; call a row of headcounts Required, and --ignore a column that "
                "is no post"
            )


def is_about_levels(header: str) -> bool:
    return not headers.SKILL_LEVELS.isdisjoint(headers.words(header))


def claim_level_columns(table: Table) -> tuple[int, int | None] | None:
    """In a list of pairs that asks for levels, the workers' own, and the least unless only --level gives that."""
    least = table.free(headers.is_least_level)
    worded = [at for at in table.free(is_about_levels) if at not in least]
    if not least and table.source.options.level is None:
        if graded := [at for at in worded if table.is_numeric(at) and not table.is_marks(at)]:
            table.source.notes.append(
                f"no post asks for a least value of {table.titles(graded)}; --level or a column called min_level does"
            )
        return None
    own = table.called(["level", "skilllevel"])[:1] or worded
    if len(own) != 1 or len(least) > 1:
        if not own:
            asker = table.titles(least) if least else "--level"
            raise InputError(f"{asker} asks for a least level, but no column called level has the workers' own")
        doubtful = own if len(own) > 1 else least
        raise InputError(f"{table.titles(doubtful)} could each hold the levels; pass all but one to --ignore")
    return table.claim("level", own)[0], next(iter(table.claim("least level", least)), None)
