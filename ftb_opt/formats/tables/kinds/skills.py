"""Skills tables: a row for each worker, marked under each post that they can hold."""

from ftb_opt.formats.stating.assemble import assemble
from ftb_opt.formats.tables.own_columns import own_block
from ftb_opt.formats.tables.roles import headers, rotas
from ftb_opt.formats.tables.roles.headcounts import counted_posts, note_headcounts, take_headcount_row
from ftb_opt.formats.tables.roles.shared import claim_attributes, claim_labels
from ftb_opt.formats.tables.table import Table
from ftb_opt.formats.text.numbers import integer
from ftb_opt.formats.text.words import COST_NAMES, YES
from ftb_opt.matroids.transversal import TransversalMatroid
from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError

_ABOUT_WORKERS = headers.REMARKS | headers.PERSONAL | headers.PLACES | headers.POSTS | headers.WORKERS
_STANDING = frozenset(
    {"active", "available", "absent", "leave", "time", "fulltime", "parttime", "union", "employed", "fte"}
)


def read(table: Table) -> Instance:
    rotas.refuse_level_row(table)
    rotas.refuse_shifts(table)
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
        note_headcounts(table, f"{'column' if table.turned else 'line'} {line}", headcounts)
    else:
        posts, headcounts = counted_posts(table, titles)
    advice = "; mark who can hold the post, call a row of headcounts Required, and --ignore a column that is no post"
    rotas.refuse_level_cells(table, columns)
    marks = table.marks(columns, advice)
    held = [[post for post, mark in zip(posts, row, strict=True) if mark] for row in marks]
    matroid = TransversalMatroid(dict(zip(named.labels, held, strict=True)), headcounts=headcounts)
    matroid.ground.attributes = attributes
    named.attach(table, matroid.ground)
    return assemble(source, matroid, own=own_block(table))


def has_posts_as_rows(table: Table) -> bool:
    has_workers = table.free(
        lambda header: headers.is_about(header, headers.WORKERS) or headers.words(header) == ("name",)
    )
    return headers.is_about(table.header[0], headers.POSTS) and not (has_workers or table.spoken_for.keys() & {0})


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
    said = {column: headers.words(table.header[column]) for column in columns}
    if doubtful := [column for column in columns if _STANDING & set(said[column][-1:]) or said[column] == ("shift",)]:
        raise InputError(
            f"{table.titles(doubtful)} may be no post; pass {table.flag('ignore', doubtful)}, which keeps all workers, "
            "or name all posts with --post"
        )
    return columns
