"""Lists of pairs: a row for each worker and one post."""

from typing import Any

from ftb_opt.formats.tables import layout
from ftb_opt.formats.tables.roles import headers
from ftb_opt.formats.tables.roles.headcounts import counted_posts, headcount_in
from ftb_opt.formats.tables.roles.levels import claim_level_columns, level_in, stated_level
from ftb_opt.formats.tables.roles.post_lists import lists_posts, posts_by_row
from ftb_opt.formats.tables.roles.rule_rows import has_rule_row
from ftb_opt.formats.tables.roles.shared import question_columns
from ftb_opt.formats.tables.roles.shifts import Shifts, claim_shifts, post_in
from ftb_opt.formats.tables.roles.workers import Offer, Workers, one_each, worker_column
from ftb_opt.formats.tables.table import Table
from ftb_opt.formats.text.words import NO
from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import counted, some

_POST_NAMES = ("post", "position", "skill", "role", "task", "job")
_ABLE = headers.vocabulary(
    "qualified qualification can able capable certified trained eligible available allowed permitted approved ok "
    "valid active current competent licensed skilled has authorised authorized"
)
_UNABLE = headers.vocabulary(
    "not no non cannot unable unqualified untrained unavailable inactive expired lapsed revoked excluded absent "
    "forbidden"
)
_WORKPLACES = headers.vocabulary("ward department dept site location branch store line unit area")
_LEVELS = headers.vocabulary("level proficiency rating score competence status")


def is_list(table: Table) -> bool:
    """Whether the headers or options show a worker and a post, in a table that is not one of skills."""
    workers, posts = worker_column(table), _post_column(table)
    if workers and table.free(headers.is_least_level) and not has_rule_row(table):
        return True
    if not (workers and posts) or (table.is_marks(posts[0]) and posts[0] not in table.called(_POST_NAMES)):
        return False
    if table.named_by("post"):
        return len(posts) == 1
    is_once_each = table.is_distinct(workers[0])
    others = [
        at for at in table.free(_could_be_post) if at not in (*workers, *posts, *question_columns(table, "staff"))
    ]
    if is_once_each and workers == table.called(["name"]) and not lists_posts(table, posts[0]):
        return bool(table.free(headers.is_shift)) and not any(
            table.is_marks(at) or table.is_numeric(at) for at in others
        )
    if is_once_each and len(others) > 1:
        raise InputError(
            f"the posts could be listed under {table.titles(posts)} or be the columns {table.titles(others)}; "
            f"pass --kind transversal for the columns, or {table.flag('post', posts)} for the list"
        )
    return True


def _could_be_post(header: str) -> bool:
    about = headers.REMARKS | headers.PERSONAL | headers.PLACES
    tests = (headers.has_role, headers.is_headcount, headers.is_least_level, headers.is_shift)
    return not (any(test(header) for test in tests) or headers.ends_in(header, about))


def _post_column(table: Table) -> list[int]:
    if stated := table.named_by("post"):
        return stated
    worded = table.free(lambda header: headers.is_about(header, headers.POSTS))
    found = [at for at in table.called(_POST_NAMES) or worded if not table.holds_amounts(at)]
    rows = {tuple(cells[at] for at in found) for _, cells in table.rows}
    if any(len(set(table.cells(at))) < len(rows) for at in found) and not all(map(table.is_marks, found)):
        raise InputError(f"{table.titles(found)} could each list the posts; name one with --post")
    return found[:1]


def read(table: Table) -> Instance:
    table.source.used |= {"worker", "post", "label"}
    shift_columns, levels = claim_shifts(table), claim_level_columns(table)
    worker, post = _pair(table)
    table.claim("worker", [worker])
    table.claim("post", [post])
    listed, shifts = posts_by_row(table, post), Shifts(table, shift_columns)
    workers = Workers.in_several_rows(table, worker)
    pairs, headcounts = _posts(table, listed, shifts)
    is_able, skilled = _able(table), _skilled(table, pairs, *levels) if levels else pairs
    shifts.describe(shifts.all)
    if shift_columns:
        _note_idle_posts(table, list(headcounts))
        _note_merged_places(table)
    return workers.instance([(row, post) for row, post in skilled if is_able[row]], headcounts, bool(shift_columns))


def _posts(table: Table, listed: list[list[str]], shifts: Shifts) -> tuple[list[Offer], dict[Any, int]]:
    """Each row with each post that it names, in each of its shifts; and the headcounts, shift by shift."""
    titled: dict[str | None, list[tuple[int, str]]] = {shift: [] for shift in shifts.all}
    for row, titles in enumerate(listed):
        for shift in shifts.by_row[row]:
            titled[shift] += [(row, title) for title in titles]
    if counts := table.claim("headcount", _headcount_column(table)):
        numbers = [headcount_in(cell, table.place(row, counts[0])) for row, cell in enumerate(table.cells(counts[0]))]
        pairs = [(row, post_in(shift, title)) for shift, own in titled.items() for row, title in own]
        return pairs, one_each(table, pairs, "headcount", numbers)
    pairs, headcounts = [], dict[Any, int]()
    for shift, own in titled.items():
        posts, needs = counted_posts(table, [title for _, title in own], shift)
        pairs += [(row, post_in(shift, post)) for (row, _), post in zip(own, posts, strict=True)]
        headcounts |= {post_in(shift, post): need for post, need in needs.items()}
    return pairs, headcounts


def _headcount_column(table: Table) -> list[int]:
    found = [at for at in table.free(headers.is_headcount) if table.is_numeric(at)]
    if any(table.cells(at) != table.cells(found[0]) for at in found):
        raise InputError(
            f"{table.titles(found)} could each hold the headcounts; pass all but one to --ignore, "
            "and call a column of least levels min_level"
        )
    return found[:1]


def _skilled(table: Table, pairs: list[Offer], own: int, least: int | None) -> list[Offer]:
    """The pairs whose level reaches that of their post, which one of its rows at least must state."""
    levels = [level_in(cell, table.place(row, own)) for row, cell in enumerate(table.cells(own))]
    if (stated := stated_level(table, "" if least is None else table.titles([least]))) is not None:
        return [(row, post) for row, post in pairs if levels[row] >= stated]
    assert least is not None
    cells = table.cells(least)
    values = [cell and level_in(cell, table.place(row, least), is_least=True) for row, cell in enumerate(cells)]
    asked = one_each(table, [(row, post) for row, post in pairs if cells[row]], "the least level", values)
    if lacking := [(row, post) for row, post in pairs if post not in asked]:
        raise InputError(f"{table.place(lacking[0][0], least)}: no row of {lacking[0][1]!r} has a least level")
    return [(row, post) for row, post in pairs if levels[row] >= asked[post]]


def _note_idle_posts(table: Table, named: list[tuple[str, str]]) -> None:
    shifts, posts = (dict.fromkeys(pair[at] for pair in named) for at in (0, 1))
    there = set(named)
    if idle := [f"{post} ({shift})" for shift in shifts for post in posts if (shift, post) not in there]:
        table.source.notes.append(f"taken as not needed, since no row has the post in that shift: {some(idle)}")


def _note_merged_places(table: Table) -> None:
    for column in table.free(lambda header: headers.ends_in(header, _WORKPLACES)):
        if len(set(table.cells(column))) > 1:
            table.source.notes.append(
                f"{table.titles([column])} does not tell posts apart; if each needs its own staff, "
                "make it a part of the post's name"
            )


def _pair(table: Table) -> list[int]:
    """Where no header says, the first columns that are neither a row's id nor a weight."""
    worker, post = worker_column(table), _post_column(table)
    others = [at for at in table.free(lambda header: not headers.is_cost(header, True)) if at not in worker + post]
    has_row_ids = others[:1] == [0] and headers.is_id(table.header[0]) and table.is_distinct(0)
    others = others[1:] if has_row_ids and len(others) > 2 - len(worker + post) else others
    worker = worker or others[:1]
    pair = worker + (post or [at for at in others if at not in worker][:1])
    if len(pair) != 2:
        raise InputError("a list of pairs needs one column of workers and one of posts; --worker and --post name them")
    return pair


def _able(table: Table) -> list[bool]:
    """Whether each row counts, by the columns beside the pairs that say yes or no."""
    table.check_values(table.free())
    verdicts = {at: marks for at in table.free() if (marks := _verdicts(table, at)) is not None}
    if len(verdicts) > 1 and any(not _words(table.header[at]) & (_ABLE | _UNABLE | _LEVELS) for at in verdicts):
        raise InputError(
            f"the table is taken as a list of pairs, in which {table.titles(verdicts)} could each say whether a pair "
            "counts; pass those that do not to --ignore, or --kind transversal if they are posts"
        )
    for column in table.claim("yes/no", verdicts):
        if count := verdicts[column].count(False):
            table.source.notes.append(
                f"{table.titles([column])} rules out {counted(count, 'row')}, such as the one where it is "
                f"{table.cells(column)[verdicts[column].index(False)]!r}; {table.flag('ignore', [column])} keeps them"
            )
    return [all(marks[row] for marks in verdicts.values()) for row in range(len(table.rows))]


def _words(text: str) -> set[str]:
    return set(headers.words(text))


def _verdicts(table: Table, column: int) -> list[bool] | None:
    """None if the column does not say whether pairs count. A level of 0 says no, as does a status such as expired."""
    said, filled, is_numeric = _words(table.header[column]), table.sample(column), table.is_numeric(column)
    has_marks = any(map(layout.is_mark, filled)) and not said & headers.REMARKS
    if has_marks and (table.is_marks(column) or (said & _ABLE and not is_numeric)):
        return [mark != bool(said & _UNABLE) for (mark,) in table.marks([column])]
    if not said & (_LEVELS | _ABLE):
        return None
    verdicts = [not (cell and cell.lower() in NO) and not _words(cell) & _UNABLE for cell in table.cells(column)]
    return None if all(verdicts) else verdicts
