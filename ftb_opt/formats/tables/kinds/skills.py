"""Skills tables: a row for each worker, with a mark or a level under each post that they can hold."""

from collections.abc import Callable, Sequence
from itertools import compress, count
from typing import Any

from ftb_opt.formats.tables.cells.packed import Row
from ftb_opt.formats.tables.roles import headers
from ftb_opt.formats.tables.roles.headcounts import counted_posts, headcount_in, note_headcounts
from ftb_opt.formats.tables.roles.levels import could_be_levels, level_in, refuse_level_cells, stated_level
from ftb_opt.formats.tables.roles.rule_rows import RuleRows, gives_headcounts, gives_levels, take_rule_rows
from ftb_opt.formats.tables.roles.shifts import Shifts, claim_shifts, note_shifts_among_posts, post_in
from ftb_opt.formats.tables.roles.workers import Workers, worker_column
from ftb_opt.formats.tables.table import Table
from ftb_opt.formats.text.words import COST_NAMES, YES
from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import some

_Ability = tuple[int, str | None, int]
"""A row, a shift, and the number of a post that its worker can fill in that."""
_ABOUT_WORKERS = headers.REMARKS | headers.PERSONAL | headers.PLACES | headers.POSTS | headers.WORKERS
_STANDING = frozenset(
    {"active", "available", "absent", "leave", "time", "fulltime", "parttime", "union", "employed", "fte"}
)
_CAREER = headers.SKILL_LEVELS | headers.PERSONAL | headers.vocabulary("skill year experience service of pay")


def read(table: Table) -> Instance:
    table.source.use("worker")
    shift_columns = claim_shifts(table)
    level_rows, count_rows = (take_rule_rows(table, test, shift_columns) for test in (gives_levels, gives_headcounts))
    has_levels = bool(level_rows) or table.source.options.level is not None

    def has_skills(column: int) -> bool:
        """A row of least levels shows which columns hold levels. Without one, only their size does."""
        if level_rows:
            return table.is_marks(column) or any(cells[column][:1].isdigit() for _, cells in level_rows)
        return table.is_marks(column) or (has_levels and could_be_levels(table, column))

    shifts, workers = Shifts(table, shift_columns), _workers(table, bool(shift_columns), has_skills)
    columns = table.claim("posts", table.stated("post") or _post_columns(table, has_skills))
    if not columns:
        raise InputError("has no columns of posts, marked 1, x or yes; --post names them")
    if not shift_columns:
        note_shifts_among_posts(table, columns)
    counts, least = RuleRows(count_rows, shifts, "headcounts"), RuleRows(level_rows, shifts, "least levels")
    names = list(dict.fromkeys([*shifts.all, *counts.by_shift]))
    if stray := [shift for shift in least.by_shift if shift not in names]:
        raise InputError(f"{_line(table, least.of(stray[0]))}: no worker has the shift {stray[0]!r}")
    posts, headcounts = _posts(table, columns, counts, names)
    able = _reaching(table, columns, least, shifts) if has_levels else _marked(table, columns, shifts)
    shifts.describe(names)
    offers = [(row, post_in(shift, posts[at])) for row, shift, at in able]
    return workers.instance(offers, headcounts, bool(shift_columns))


def _workers(table: Table, has_shifts: bool, has_skills: Callable[[int], bool]) -> Workers:
    """With shifts, a worker may have a row for each."""
    if has_shifts and (named := worker_column(table, has_skills)) and not table.is_distinct(named[0]):
        ids = table.free(lambda header: headers.is_id(header, headers.WORKERS))
        if table.named_by("worker") or not any(map(table.is_distinct, ids)):
            table.source.use("label")
            return Workers.in_several_rows(table, table.claim("worker", named)[0])
    return Workers.in_one_row(table)


def _line(table: Table, row: Row) -> str:
    return f"{'column' if table.turned else 'line'} {row[0]}"


def _posts(
    table: Table, columns: list[int], counts: RuleRows, shifts: Sequence[str | None]
) -> tuple[list[str], dict[Any, int]]:
    """The post of each column, and the headcounts in all shifts."""
    titles = [str(table.header[column]) for column in columns]
    if not counts:
        posts, needs = counted_posts(table, titles)
        return posts, {post_in(shift, post): need for shift in shifts for post, need in needs.items()}
    headcounts: dict[Any, int] = {}
    for shift in shifts:
        line, cells = row = counts.of(shift)
        needs = {
            str(table.header[at]): headcount_in(cells[at], f"line {line}, column {table.header[at]!r}")
            for at in columns
        }
        note_headcounts(table, _line(table, row), needs, shift if shift in counts.by_shift else None)
        headcounts |= {post_in(shift, post): need for post, need in needs.items()}
    return titles, headcounts


def _marked(table: Table, columns: list[int], shifts: Shifts) -> list[_Ability]:
    advice = "; mark who can hold the post, call a row of headcounts Required, and --ignore a column that is no post"
    refuse_level_cells(table, columns)
    marks = table.marks(columns, advice)
    return [
        (row, shift, at)
        for row, own in enumerate(marks)
        for shift in shifts.by_row[row]
        for at in compress(count(), own)
    ]


def _reaching(table: Table, columns: list[int], least: RuleRows, shifts: Shifts) -> list[_Ability]:
    stated = stated_level(table, "the table's least levels" * bool(least))
    asked = {
        shift: _least_levels(table, columns, least.of(shift)) if stated is None else [stated] * len(columns)
        for shift in shifts.all
    }
    found = []
    for row, (_, cells) in enumerate(table.rows):
        levels = [level_in(cells[column], table.place(row, column)) for column in columns]
        for shift in shifts.by_row[row]:
            found += [(row, shift, at) for at, level in enumerate(levels) if level >= asked[shift][at]]
    return found


def _least_levels(table: Table, columns: list[int], row: Row) -> list[float]:
    place, titles = _line(table, row), [table.header[at] for at in columns]
    levels = [level_in(row[1][at], f"{place}, {table.header[at]!r}", is_least=True) for at in columns]
    listed = some([f"{title} {level:g}" for title, level in zip(titles, levels, strict=True)], 12)
    table.source.notes.append(f"the cells are levels of skill, and the least are from {place}: {listed}")
    return levels


def has_posts_as_rows(table: Table) -> bool:
    has_workers = table.free(
        lambda header: headers.is_about(header, headers.WORKERS) or headers.words(header) == ("name",)
    )
    return headers.is_about(table.header[0], headers.POSTS) and not (has_workers or table.spoken_for.keys() & {0})


def _post_columns(table: Table, has_skills: Callable[[int], bool]) -> list[int]:
    """All columns but those that plainly describe the worker. Any other that holds no marks is then an error."""
    free = table.free()
    table.check_values(free)
    first = next((column for column in free if has_skills(column)), 0)

    def describes(column: int) -> bool:
        header, cells = table.header[column], table.sample(column)
        if headers.is_cost(header, True) or headers.is_id(header, headers.WORKERS) or headers.is_name(header):
            return not has_skills(column) or column in table.called(COST_NAMES)
        if has_skills(column):
            return not cells and headers.ends_in(header, headers.REMARKS)
        is_prose = not any(cell.lower() in YES for cell in cells) and not table.is_numeric(column)
        return headers.ends_in(header, _ABOUT_WORKERS) or (is_prose and column < first and all(table.cells(column)))

    columns = [column for column in free if not describes(column)]
    said = {column: headers.words(table.header[column]) for column in columns}
    doubtful = [column for column in columns if _STANDING & set(said[column][-1:]) or said[column] == ("shift",)]
    graded = [column for column in columns if not table.is_marks(column) and has_skills(column)]
    if doubtful := doubtful + [column for column in graded if set(said[column]) <= _CAREER]:
        raise InputError(
            f"{table.titles(doubtful)} may be no post; pass {table.flag('ignore', doubtful)}, which keeps all workers, "
            "or name all posts with --post"
        )
    return columns
