"""Instances and results to files. Users' labels stay text in all of them."""

import csv
import io
import json
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ftb_opt.formats.stating.labels import spreadsheet_text
from ftb_opt.formats.stored.atomic import check_output, write_atomically
from ftb_opt.formats.stored.result_json import result_to_json
from ftb_opt.formats.text.json_values import plain_number
from ftb_opt.formats.text.source import naming
from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.instance import Instance, as_instance, listed_around, own_columns_of
from ftb_opt.problem.result import ModelResult, Result, one_result
from ftb_opt.support.errors import InputError

RESULT_SUFFIXES = (".json", ".csv", ".graphml", ".xlsx", ".geojson")
_FOR_GRAPHS = {".graphml": "GraphML", ".geojson": "GeoJSON"}


def json_text(document: Mapping[str, Any]) -> str:
    """One line for each key. Only ASCII is written, so no label can steer a terminal."""
    lines = [f"  {json.dumps(key)}: {json.dumps(value, default=plain_number)}" for key, value in document.items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def csv_text(rows: Iterable[Iterable[Any]]) -> str:
    stream = io.StringIO()
    cells = ([spreadsheet_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    csv.writer(stream, lineterminator="\n").writerows(cells)
    return stream.getvalue()


def records_csv(records: Sequence[Mapping[str, Any]]) -> str:
    return csv_text([*records[:1], *(map(plain_number, record.values()) for record in records)])


def table_csv(table: Mapping[str, Sequence[Any]]) -> str:
    from ftb_opt.formats.stored.result_tables import flat_cell, plain_cell

    columns = [[flat_cell(plain_cell(cell)) for cell in cells] for cells in table.values()]
    return csv_text([table, *zip(*columns, strict=True)])


def result_document(result: Result, instance: Instance | None) -> dict[str, Any]:
    """The result as JSON, with the input's own columns for its elements."""
    document = result_to_json(result)
    if instance and any(block.cells for block in own_columns_of(instance).blocks):
        from ftb_opt.formats.stored.result_tables import with_own_columns

        document["columns"] = with_own_columns({}, instance, result.elements)
    return document


def write_instance(instance: Instance | Matroid, path: str | os.PathLike[str]) -> None:
    """Write an instance, or a bare matroid, in the project's JSON format, atomically."""
    from ftb_opt.formats.stored.instance_json import instance_to_json

    check_output(path, [".json"])
    write_atomically(path, json_text(instance_to_json(as_instance(instance))).encode())


def check_result_output(
    path: str | os.PathLike[str], instance: Instance | None, suffixes: Sequence[str] = RESULT_SUFFIXES
) -> str:
    suffix = check_output(path, suffixes)
    if suffix in _FOR_GRAPHS and not (instance and isinstance(instance.matroid, GraphicMatroid)):
        raise InputError(
            f"{os.fspath(path)}: {_FOR_GRAPHS[suffix]} is for the result of a graph, and needs its instance"
        )
    if suffix == ".geojson" and not (instance and instance.coordinates):
        raise InputError(f"{os.fspath(path)}: GeoJSON needs coordinates, and no node has any")
    return suffix


def write_result(result: Result | ModelResult, path: str | os.PathLike[str], instance: Instance | None = None) -> None:
    """Write a result, atomically: whole as .json, its elements as .csv, the chosen subgraph as .graphml, or what is
    added, installed and unused as .xlsx or .geojson.

    The `instance` adds weights, the ends of links, its own columns and what is unused. GraphML and GeoJSON need it.
    """
    from ftb_opt.formats.stored.result_geojson import result_to_geojson
    from ftb_opt.formats.stored.result_graphml import result_to_graphml
    from ftb_opt.formats.stored.result_tables import columns_of, with_own_columns
    from ftb_opt.formats.stored.result_workbook import result_to_workbook

    instance = None if instance is None else as_instance(instance)
    suffix = check_result_output(path, instance)
    result = one_result(result, instance.matroid.ground if instance else None)
    instance = instance and listed_around(instance, result.elements)
    if suffix == ".json":
        data = json_text(result_document(result, instance)).encode()
    elif suffix == ".csv":
        data = table_csv(
            with_own_columns(columns_of(result, instance, result.elements), instance, result.elements)
        ).encode()
    elif suffix == ".xlsx":
        with naming(path):
            data = result_to_workbook(result, instance)
    else:
        assert instance
        data = result_to_geojson(result, instance) if suffix == ".geojson" else result_to_graphml(result, instance)
    write_atomically(path, data)
