"""Lists of pairs: a row for each worker and one post."""

from collections.abc import Sequence
from typing import Any

from ftb_opt.errors import InputError
from ftb_opt.formats.assemble import assemble
from ftb_opt.formats.instance import Instance
from ftb_opt.formats.names import name_elements
from ftb_opt.formats.numbers import integer
from ftb_opt.formats.tables import headers, layout
from ftb_opt.formats.tables.headcounts import counted_posts
from ftb_opt.formats.tables.roles import WORKER_NAMES, claim_attributes, claim_names
from ftb_opt.formats.tables.table import Table
from ftb_opt.matroids.transversal import TransversalMatroid

_POST_NAMES = ("post", "position", "skill", "role", "task", "job")
_ABLE = headers.vocabulary(
    "qualified qualification can able capable certified trained eligible available allowed permitted approved ok "
    "valid active current competent licensed skilled has authorised authorized"
)
_UNABLE = headers.vocabulary("not no non cannot unable unqualified unavailable inactive expired lapsed excluded absent")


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


def read(table: Table) -> Instance:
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
        posts, headcounts = counted_posts(table, titles)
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
