"""Tables from CSV files and spreadsheets: edge lists, distances, vectors, skills and points."""

from ftb_opt.errors import InputError
from ftb_opt.formats.assemble import COST_NAMES, NO, YES
from ftb_opt.formats.instance import Instance
from ftb_opt.formats.source import Source
from ftb_opt.formats.tables import distances, edges, points, skills, vectors
from ftb_opt.formats.tables.cells import csv_rows, xlsx_rows
from ftb_opt.formats.tables.table import WORKER_NAMES, Table

_READERS = {
    "graph": edges.read,
    "vectors": vectors.read_rows,
    "columns": vectors.read_columns,
    "transversal": skills.read_table,
    "pairs": skills.read_pairs,
    "points": points.read,
}


def read_csv(source: Source) -> Instance:
    return _interpret(Table(source, *csv_rows(source)))


def read_xlsx(source: Source) -> Instance:
    return _interpret(Table(source, xlsx_rows(source), ","))


def _interpret(table: Table) -> Instance:
    kind = table.source.options.kind or _kind(table)
    return distances.read(table) if kind == "graph" and distances.is_square(table) else _READERS[kind](table)


def _kind(table: Table) -> str:
    """The kind that the header makes plain."""
    options = table.source.options
    if table.end_columns():
        return "graph"
    if table.pair_columns():
        return "pairs"
    if options.field is not None:
        return "vectors"
    if not table.has_header:
        raise InputError(f"has no header to say what it holds; pass --kind with one of {', '.join(_READERS)}")
    if options.metric or points.globe_columns(table):
        return "points"
    if distances.is_square(table):
        raise InputError("its rows and columns have the same names; pass --kind graph for distances, or --kind vectors")
    columns = table.data_columns()
    if points.plane_columns(table) == columns and not table.find(COST_NAMES) and options.weight is None:
        raise InputError("x and y could be places to link or vectors to span; pass --kind points or --kind vectors")
    if columns and all(cell.lower() in YES + NO for column in columns for cell in table.cells(column)):
        if table.find(WORKER_NAMES):
            return "transversal"
        if not table.find(["id"]):
            raise InputError(
                "zeros and ones could be vectors or who can hold which post; pass --kind vectors or --kind transversal"
            )
        table.source.notes.append(
            "the zeros and ones are taken as vectors; --kind transversal takes them as posts held"
        )
    elif not columns or not table.is_numeric(columns[0], mostly=True):
        raise InputError(
            f"the header ({', '.join(table.header[:6])}) does not say what the table holds; name the ends of links "
            f"source and target, or pass --kind with one of {', '.join(_READERS)}"
        )
    elif not table.find(["id"]):
        names = ", ".join(table.header[column] for column in columns[:6]) + ", ..." * (len(columns) > 6)
        table.source.notes.append(f"each row is taken as a vector ({names}); --kind says what else a table holds")
    return "vectors"
