"""Tables from CSV files and spreadsheets: edge lists, distances, vectors, skills and points."""

import re

from ftb_opt.formats.options import EDGELIST_SIGNATURE, WORKBOOKS
from ftb_opt.formats.tables.cells.sheet import csv_rows
from ftb_opt.formats.tables.kinds import distances, edges, pairs, points, skills, vectors
from ftb_opt.formats.tables.kinds.guessing import guess_kind
from ftb_opt.formats.tables.table import Table
from ftb_opt.formats.tables.turning import turned
from ftb_opt.formats.text.source import Source
from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError


def read_csv(source: Source) -> Instance:
    if not source.frame and re.match(EDGELIST_SIGNATURE, source.text[:4000], re.MULTILINE):
        from ftb_opt.formats.graphs import edgelist

        return edgelist.read(source)
    return _interpret(table_in(source, "csv"))


def read_workbook(source: Source) -> Instance:
    return _interpret(table_in(source, "xlsx"))


def read_parquet(source: Source) -> Instance:
    return _interpret(table_in(source, "parquet"))


def table_in(source: Source, format: str) -> Table:
    if format in WORKBOOKS:
        from ftb_opt.formats.tables.cells.workbooks import workbook_rows

        return Table(source, workbook_rows(source), ",")
    if format == "parquet" and not source.frame:
        from ftb_opt.formats.frames import parquet_frame

        source.frame = parquet_frame(source.data)
    return Table(source, *csv_rows(source))


def _read_graph(table: Table) -> Instance:
    square = distances.find_square(table)
    return distances.read(table, square) if square else edges.read(table)


_READERS = {
    "graph": _read_graph,
    "vectors": vectors.read_rows,
    "columns": vectors.read_rows,
    "transversal": skills.read,
    "pairs": pairs.read,
    "points": points.read,
}


def _interpret(table: Table) -> Instance:
    stated = table.source.use("kind")
    if (kind := stated or guess_kind(table)) not in _READERS:
        raise InputError(f"holds a table, and --kind {kind} needs a MATPOWER case")
    if kind != "graph":
        table.unpack()
    if kind == "columns" or (not stated and kind == "transversal" and skills.has_posts_as_rows(table)):
        table = turned(table)
    instance = _READERS[kind](table)
    table.describe()
    return instance
