"""Tables of vectors, one to a row or one to a column."""

import re

from ftb_opt.errors import InputError
from ftb_opt.formats.assemble import COST_NAMES, assemble
from ftb_opt.formats.instance import Instance
from ftb_opt.formats.tables.table import Table
from ftb_opt.matroids.linear import LinearMatroid


def read_rows(table: Table) -> Instance:
    options, columns = table.source.options, table.data_columns()
    if not columns:
        raise InputError("has no columns of coordinates")
    priced = [
        table.header[column]
        for column in columns
        if re.search(r"(?i)(?<![a-z])(cost|price)s?(?![a-z])", table.header[column])
    ]
    if priced and not (table.find(COST_NAMES) or options.weight or options.unweighted):
        raise InputError(
            f"{priced[0]!r} could be the weight or a coordinate; name it with --weight, or pass --unweighted"
        )
    matroid = LinearMatroid(table.numbers(columns, options.exact), options.field, table.labels())
    matroid.ground.attributes = table.attributes(table.attribute_columns())
    return assemble(table.source, matroid)


def read_columns(table: Table) -> Instance:
    """The table turned on its side, so that a row called cost gives the weights."""
    header = table.header if table.has_header else [str(column) for column in range(len(table.header))]
    first = 1 if table.label_column == 0 else 0
    names = table.names(0) if first else [f"line {line}" for line, _ in table.rows]
    turned = [(column + 1, [header[column], *table.cells(column)]) for column in range(first, len(header))]
    return read_rows(Table(table.source, [(0, ["id", *names]), *turned], table.delimiter, turned=True))
