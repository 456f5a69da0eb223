"""Who can hold which post: a worker-by-post table, or a list of pairs."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from ftb_opt.errors import InputError
from ftb_opt.formats.assemble import COST_NAMES, YES, assemble
from ftb_opt.formats.instance import Instance
from ftb_opt.formats.names import name_elements
from ftb_opt.formats.numbers import integer
from ftb_opt.formats.tables import headers, layout
from ftb_opt.formats.tables.roles import WORKER_NAMES, claim_attributes, claim_labels, claim_names
from ftb_opt.formats.tables.table import Table
from ftb_opt.matroids.transversal import TransversalMatroid
from ftb_opt.text import some

_POST_NAMES = ("post", "position", "skill", "role", "task", "job")
_ABOUT_WORKERS = headers.REMARKS | headers.PERSONAL | headers.PLACES | headers.POSTS | headers.WORKERS
_ABLE = headers.vocabulary(
    "qualified qualification can able capable certified trained eligible available allowed permitted approved ok "
    "valid active current competent licensed skilled has authorised authorized"
)
_UNABLE = headers.vocabulary("not no non cannot unable unqualified unavailable inactive expired lapsed excluded absent")
_STANDING = frozenset({"active", "available", "absent", "leave", "time", "fulltime", "parttime", "union", "employed"})
_COUNTED = re.compile(
    r"(.+?)\s*[(\[]\s*(?:[x×]|needs? )?\s*([0-9]{1,3})\s*(?:[x×]|needed|required|people|staff)?\s*[)\]]"
    r"|(.+?)\s+[x×]\s?([0-9]{1,3})",
    re.IGNORECASE,
)


def take_headcount_row(table: Table) -> tuple[int, list[str]] | None:
    """Remove and give the row that is called Required or the like. A total may stand just above it."""
    found = [row for row in table.rows if _is_headcount_row(row[1])]
    if len(found) > 1:
        raise InputError(f"lines {found[0][0]} and {found[1][0]} could each give the headcounts; keep one")
    if found and len(table.rows) > 1:
        table.rows.remove(found[0])
        if not table.total and layout.looks_like_total(table.rows) and layout.adds_up(table.rows):
            table.total = table.rows.pop()
    return found[0] if found else None


def has_headcount_row(table: Table) -> bool:
    return any(_is_headcount_row(cells) for _, cells in (*table.rows[:2], *table.rows[-2:]))


def _is_headcount_row(cells: list[str]) -> bool:
    return headers.is_headcount(next(filter(None, cells))) and any(map(str.isdigit, cells))


def read_table(table: Table) -> Instance:
    source, needs = table.source, take_headcount_row(table)
    source.use("worker")
    named = claim_labels(table, headers.WORKERS, "worker")
    attributes = claim_attributes(table, "staff")
    columns = table.claim("posts", table.stated("post") or _post_columns(table))
    if not columns:
        raise InputError("has no columns of posts, marked 1, x or yes; --post names them")
    titles = [str(table.header[column]) for column in columns]
    if needs:
        line, cells = needs
        counts = [integer(cells[at], f"line {line}, column {table.header[at]!r}") for at in columns]
        posts, headcounts = titles, dict(zip(titles, counts, strict=True))
        _note_headcounts(table, f"line {line}", headcounts)
    else:
        posts, headcounts = _counted_posts(table, titles)
    marks = table.marks(columns, "; mark who can hold the post, or if the column is no post, pass it to --ignore")
    held = [[post for post, mark in zip(posts, row, strict=True) if mark] for row in marks]
    matroid = TransversalMatroid(dict(zip(named.labels, held, strict=True)), headcounts=headcounts)
    matroid.ground.attributes = attributes
    named.attach(table, matroid.ground)
    return assemble(source, matroid)


def _post_columns(table: Table) -> list[int]:
    """All columns but those that plainly describe the worker. Any other that holds no marks is then an error."""
    free = table.free()
    table.check_values(free)
    first = next((column for column in free if table.is_marks(column)), 0)

    def describes(column: int) -> bool:
        header, cells = table.header[column], table.sample(column)
        if headers.is_cost(header, True) or headers.is_id(header, headers.WORKERS) or headers.is_name(header):
            return not table.is_marks(column) or column in table.called(COST_NAMES)
        if table.is_marks(column):
            return not cells and headers.ends_in(header, headers.REMARKS)
        is_prose = not any(cell.lower() in YES for cell in cells) and not table.is_numeric(column)
        return headers.ends_in(header, _ABOUT_WORKERS) or (is_prose and column < first and all(table.cells(column)))

    columns = [column for column in free if not describes(column)]
    if doubtful := [column for column in columns if _STANDING & set(headers.words(table.header[column])[-1:])]:
        raise InputError(
            f"{table.titles(doubtful)} may be no post; pass {table.flag('ignore', doubtful)}, which keeps all workers, "
            "or name all posts with --post"
        )
    return columns


def _counted_posts(table: Table, titles: Sequence[str]) -> tuple[list[str], dict[str, int]]:
    """The post of each title, and the headcounts: Lathe (3) is three people, unless there is a Lathe (2) as well."""
    matches = {title: _COUNTED.fullmatch(title) for title in titles}
    parts = {
        title: (match[1] or match[3], int(match[2] or match[4])) if match else (title, 1)
        for title, match in matches.items()
    }
    uses = Counter(post for post, _ in parts.values())
    if numbered := [title for title, (post, _) in parts.items() if uses[post] > 1 and matches[title]]:
        table.source.notes.append(f"{numbered[0]!r} is taken as one of several numbered posts, each for one person")
        parts |= {title: (title, 1) for title in numbered}
    if counted := {post: count for title, (post, count) in parts.items() if post != title}:
        _note_headcounts(table, "the posts' names", counted)
    return [parts[title][0] for title in titles], dict(parts.values())


def _note_headcounts(table: Table, origin: str, headcounts: dict[str, int]) -> None:
    table.source.notes.append(
        f"headcounts, from {origin}: {some([f'{post} {n}' for post, n in headcounts.items()], 12)}"
    )


def pair_columns(table: Table) -> list[int]:
    """The worker and the post, as far as options or headers say. Ids go before names, which may repeat."""

    def best(option: str, whole: Sequence[str], nouns: frozenset[str]) -> list[int]:
        worded = table.free(lambda header: headers.is_about(header, nouns))
        ids = [column for column in worded if headers.is_id(table.header[column], nouns)]
        exact = table.called(whole)[:1]
        if exact and ids and len(set(table.cells(ids[0]))) > len(set(table.cells(exact[0]))):
            exact = []
        return table.named_by(option) or exact or (ids or worded)[:1]

    workers = (
        best("worker", (*WORKER_NAMES, "element"), headers.WORKERS) or table.named_by("label") or table.called(["name"])
    )
    posts = best("post", _POST_NAMES, headers.POSTS)
    is_list = len(posts) == 1 and not (table.is_marks(posts[0]) and len(table.rows) > 1)
    return workers + posts if len(workers) == 1 and is_list else []


def read_pairs(table: Table) -> Instance:
    source = table.source
    source.used |= {"worker", "post", "label"}
    pair = pair_columns(table) or _unnamed_pair(table)
    table.claim("worker", pair[:1])
    table.claim("post", pair[1:])
    workers, titles = map(table.names, pair)
    names = claim_names(table, workers, headers.WORKERS)
    attributes = claim_attributes(table, "staff")
    if counts := table.claim("headcount", [at for at in table.free(headers.is_headcount) if table.is_numeric(at)][:1]):
        numbers = [integer(cell, table.place(row, counts[0])) for row, cell in enumerate(table.cells(counts[0]))]
        posts, headcounts = titles, _one_each(table, titles, "headcount", numbers)
    else:
        posts, headcounts = _counted_posts(table, titles)
    held: dict[str, list[str]] = {worker: [] for worker in workers}
    for worker, post, is_able in zip(workers, posts, _able(table), strict=True):
        held[worker] += [post] * is_able
    if listed := next((post for post in headcounts if set(post) & set(",;|")), None):
        source.notes.append(f"{listed!r} is taken as one post; give each post a row of its own")
    matroid = TransversalMatroid(held, headcounts=headcounts)
    matroid.ground.attributes = {
        name: list(_one_each(table, workers, name, values).values()) for name, values in attributes.items()
    }
    name_elements(source, matroid.ground, names)
    return assemble(source, matroid)


def _unnamed_pair(table: Table) -> list[int]:
    """The first two columns that are neither a row's id nor a weight."""
    worker, post = table.named_by("worker") or table.named_by("label"), table.named_by("post")
    others = table.free(lambda header: not headers.is_cost(header, True))
    if (
        len(others) > 2 - len(worker + post)
        and others[0] == 0
        and table.is_distinct(0)
        and headers.is_id(table.header[0])
    ):
        others = others[1:]
    worker = worker or [at for at in others if not headers.is_about(table.header[at], headers.POSTS)][:1]
    pair = worker + (post or [at for at in others if at not in worker][:1])
    if len(pair) != 2:
        raise InputError("a list of pairs needs one column of workers and one of posts; --worker and --post name them")
    return pair


def _able(table: Table) -> list[bool]:
    """Whether each row counts, by the yes/no columns beside the pairs."""
    table.check_values(table.free())
    said = {at: set(headers.words(table.header[at])) for at in table.free()}
    is_yes_no = {at: table.is_marks(at) and bool(table.sample(at)) for at in said}
    columns = [
        at
        for at in said
        if is_yes_no[at]
        or (said[at] & _ABLE and any(map(layout.is_mark, table.sample(at))) and not table.is_numeric(at))
    ]
    unknown = [at for at in columns if not said[at] & (_ABLE | _UNABLE)]
    if unknown and len(columns) > 1:
        raise InputError(
            f"the table is taken as a list of pairs, in which {table.titles(columns)} could each say whether a pair "
            "counts; pass those that do not to --ignore, or --kind transversal if they are posts"
        )
    able = [True] * len(table.rows)
    for column in table.claim("yes/no", columns):
        wanted = not said[column] & _UNABLE
        marks = [mark == wanted for (mark,) in table.marks([column])]
        able = [before and mark for before, mark in zip(able, marks, strict=True)]
        if not all(marks):
            table.source.notes.append(
                f"the {marks.count(False):,} rows in which {table.titles([column])} "
                f"is {'not yes' if wanted else 'yes'} do not count; {table.flag('ignore', [column])} counts them"
            )
    return able


def _one_each(table: Table, keys: Sequence[str], name: str, values: Sequence[Any]) -> dict[str, Any]:
    first_row: dict[str, int] = {}
    for row, key in enumerate(keys):
        if values[row] != values[first := first_row.setdefault(key, row)]:
            raise InputError(
                f"line {table.rows[row][0]}: {key!r} has {name} {values[row]!r} here, "
                f"but {values[first]!r} on line {table.rows[first][0]}"
            )
    return {key: values[row] for key, row in first_row.items()}
