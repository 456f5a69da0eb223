"""Lists of pairs: a row for each worker and one post."""

from collections.abc import Iterable, Sequence
from typing import Any

from ftb_opt.formats.stating.assemble import assemble
from ftb_opt.formats.stating.names import name_elements
from ftb_opt.formats.tables import layout
from ftb_opt.formats.tables.own_columns import own_block
from ftb_opt.formats.tables.roles import headers, rotas
from ftb_opt.formats.tables.roles.headcounts import counted_posts
from ftb_opt.formats.tables.roles.post_lists import lists_posts, posts_by_row
from ftb_opt.formats.tables.roles.shared import WORKER_NAMES, claim_attributes, claim_names, question_columns
from ftb_opt.formats.tables.table import Table
from ftb_opt.formats.text.numbers import integer
from ftb_opt.formats.text.words import NO, makes_devices
from ftb_opt.matroids.transversal import TransversalMatroid
from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import counted

_POST_NAMES = ("post", "position", "skill", "role", "task", "job")
_ABLE = headers.vocabulary(
    "qualified qualification can able capable certified trained eligible available allowed permitted approved ok "
    "valid active current competent licensed skilled has authorised authorized"
)
_UNABLE = headers.vocabulary(
    "not no non cannot unable unqualified untrained unavailable inactive expired lapsed revoked excluded absent "
    "forbidden"
)
_LEVELS = headers.vocabulary("level proficiency rating score competence status")


def is_list(table: Table) -> bool:
    """Whether the headers or options show a worker and a post, in a table that is not one of skills."""
    workers, posts = _worker_column(table), _post_column(table)
    if not (workers and posts) or (table.is_marks(posts[0]) and posts[0] not in table.called(_POST_NAMES)):
        return False
    if table.named_by("post"):
        return len(posts) == 1
    is_once_each = table.is_distinct(workers[0])
    if is_once_each and workers == table.called(["name"]) and not lists_posts(table, posts[0]):
        return False
    others = [
        at for at in table.free(_could_be_post) if at not in (*workers, *posts, *question_columns(table, "staff"))
    ]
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


def _worker_column(table: Table) -> list[int]:
    """An id goes before a name that two workers share."""
    worded = table.free(lambda header: headers.is_about(header, headers.WORKERS))
    ids = [column for column in worded if headers.is_id(table.header[column], headers.WORKERS)]
    whole = table.called((*WORKER_NAMES, "element"))
    if whole and ids and len(set(table.cells(ids[0]))) > len(set(table.cells(whole[0]))):
        whole = []
    return (table.named_by("worker") or whole or ids or worded or table.named_by("label") or table.called(["name"]))[:1]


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
    source = table.source
    source.used |= {"worker", "post", "label"}
    pair = _pair(table)
    table.claim("worker", pair[:1])
    table.claim("post", pair[1:])
    rotas.refuse_shifts(table)
    rotas.refuse_level_column(table)
    workers, listed = table.names(pair[0]), posts_by_row(table, pair[1])
    rows = [row for row, titles in enumerate(listed) for _ in titles]
    titles = [title for titles in listed for title in titles]
    names = claim_names(table, workers, headers.WORKERS)
    attributes = claim_attributes(table, "staff", _about_posts(table, workers))
    if counts := table.claim("headcount", [at for at in table.free(headers.is_headcount) if table.is_numeric(at)][:1]):
        numbers = [integer(cell, table.place(row, counts[0])) for row, cell in enumerate(table.cells(counts[0]))]
        posts, headcounts = titles, _one_each(table, zip(rows, titles, strict=True), "headcount", numbers)
    else:
        posts, headcounts = counted_posts(table, titles)
    held: dict[str, list[str]] = {worker: [] for worker in workers}
    is_able = _able(table)
    for row, post in zip(rows, posts, strict=True):
        held[workers[row]] += [post] * is_able[row]
    matroid = TransversalMatroid(held, headcounts=headcounts)
    matroid.ground.attributes = {
        name: list(_one_each(table, enumerate(workers), name, values).values()) for name, values in attributes.items()
    }
    name_elements(source, matroid.ground, names)
    return assemble(source, matroid, own=own_block(table).merged(lambda: _rows_of_each(workers), len(held)))


def _rows_of_each(workers: list[str]) -> list[list[int]]:
    rows: dict[str, list[int]] = {}
    for row, worker in enumerate(workers):
        rows.setdefault(worker, []).append(row)
    return list(rows.values())


def _about_posts(table: Table, workers: list[str]) -> list[int]:
    """The columns that would state something of a worker elsewhere, but here do so of the post or of the pair.

    What the others state in one of a worker's rows is filled into the blank ones.
    """
    found = []
    for column, role in question_columns(table, "staff").items():
        cells = table.cells(column)
        own = {worker: cell for worker, cell in zip(workers, cells, strict=True) if cell}
        differs = any(
            cell != own.get(worker, "") and (cell or role == "forbidden")
            for worker, cell in zip(workers, cells, strict=True)
        )
        is_headcount = role == "required" and table.is_numeric(column)
        is_one_each = role == "devices" and not makes_devices(list(own.values()))
        if is_headcount or is_one_each or (differs and role not in ("installed", "required")):
            found.append(column)
        else:
            for worker, (_, row) in zip(workers, table.rows, strict=True):
                row[column] = row[column] or own.get(worker, "")
    return found


def _pair(table: Table) -> list[int]:
    """Where no header says, the first columns that are neither a row's id nor a weight."""
    worker, post = _worker_column(table), _post_column(table)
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


def _one_each(table: Table, keys: Iterable[tuple[int, str]], name: str, values: Sequence[Any]) -> dict[str, Any]:
    """The value of each key, which must be the same in all its rows."""
    first_row: dict[str, int] = {}
    for row, key in keys:
        if values[row] != values[first := first_row.setdefault(key, row)]:
            raise InputError(
                f"line {table.rows[row][0]}: {key!r} has {name} {values[row]!r} here, "
                f"but {values[first]!r} on line {table.rows[first][0]}"
            )
    return {key: values[row] for key, row in first_row.items()}
