"""Who can hold which post: a worker-by-post table, or a list of pairs."""

from typing import Any

from ftb_opt.errors import InputError
from ftb_opt.formats.assemble import assemble, is_marked
from ftb_opt.formats.instance import Instance
from ftb_opt.formats.tables.table import Table
from ftb_opt.matroids.transversal import TransversalMatroid


def read_table(table: Table) -> Instance:
    columns = table.data_columns()
    posts = [
        [table.header[column] for column in columns if is_marked(cells[column], table.place(row, column))]
        for row, (_, cells) in enumerate(table.rows)
    ]
    matroid = TransversalMatroid(dict(zip(table.labels(), posts, strict=True)))
    matroid.ground.attributes = table.attributes(table.attribute_columns())
    return assemble(table.source, matroid)


def read_pairs(table: Table) -> Instance:
    if len(table.header) < 2:
        raise InputError("a list of pairs needs a column of workers and a column of posts")
    pair = table.pair_columns() or [0, 1]
    attributes = table.attributes([column for column in table.attribute_columns() if column not in pair])
    posts: dict[str, list[str]] = {}
    first_row: dict[str, int] = {}
    for row, (worker, post) in enumerate(zip(table.names(pair[0]), table.names(pair[1]), strict=True)):
        posts.setdefault(worker, []).append(post)
        first = first_row.setdefault(worker, row)
        for name, values in attributes.items():
            if values[row] != values[first]:
                raise InputError(
                    f"line {table.rows[row][0]}: {worker!r} has {name} {values[row]!r} here, "
                    f"but {values[first]!r} on line {table.rows[first][0]}"
                )
    if listed := next((post for post in table.cells(pair[1]) if set(post) & set(",;|")), None):
        table.source.notes.append(f"{listed!r} is taken as one post; give each post a row of its own")
    matroid = TransversalMatroid(posts)
    by_worker: dict[str, Any] = {
        name: [values[row] for row in first_row.values()] for name, values in attributes.items()
    }
    matroid.ground.attributes = by_worker
    return assemble(table.source, matroid)
