"""A table whose elements are its columns."""

from dataclasses import replace

from ftb_opt.formats.tables.roles import headers
from ftb_opt.formats.tables.roles.shared import label_column
from ftb_opt.formats.tables.table import Table


def turned(table: Table) -> Table:
    """The table on its side, so that a row called cost gives the weights. --ignore may name a column or a row."""
    source, options = table.source, table.source.options
    header = table.header if table.has_header else [str(column) for column in range(len(table.header))]
    ignored = [name for name in options.ignore or () if name in table.header and name not in table.cells(0)]
    source.options = replace(options, weight=None, coordinates=None, ignore=ignored)
    side = label_column(table, headers.ITEMS)
    if side != 0 and not source.options.label:
        side = None if table.is_numeric(0) else 0
    names = table.names(side) if side is not None else [f"line {line}" for line, _ in table.rows]
    table.check_values(kept := [column for column in table.free() if column != side])
    source.use("label")
    source.options = replace(options, label=None, ignore=[name for name in options.ignore or () if name not in ignored])
    if table.total:
        source.notes.append(f"line {table.total[0]} adds up the others, and is left out")
    rows = [(column + 1, [header[column], *table.cells(column)]) for column in kept]
    return Table(source, [(0, ["id", *names]), *rows], table.delimiter, turned=True)
