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
from ftb_opt.problem.instance import Instance, as_instance, listed_around
from ftb_opt.problem.result import ModelResult, Result, one_result, protection_gaps
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import printable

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


def write_instance(instance: Instance | Matroid, path: str | os.PathLike[str]) -> None:
    """Write an instance, or a bare matroid, in the project's JSON format, atomically."""
    from ftb_opt.formats.stored.instance_json import instance_to_json

    check_output(path, [".json"])
    write_atomically(path, json_text(instance_to_json(as_instance(instance))).encode())


def check_result_output(path: str | os.PathLike[str], instance: Instance | None) -> str:
    suffix = check_output(path, RESULT_SUFFIXES)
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

    The `instance` adds weights, the ends of links and what is unused. GraphML and GeoJSON need it.
    """
    from ftb_opt.formats.stored.result_geojson import result_to_geojson
    from ftb_opt.formats.stored.result_tables import columns_of
    from ftb_opt.formats.stored.result_workbook import result_to_workbook

    instance = None if instance is None else as_instance(instance)
    suffix = check_result_output(path, instance)
    result = one_result(result, instance.matroid.ground if instance else None)
    instance = instance and listed_around(instance, result.elements)
    if suffix == ".json":
        data = json_text(result_to_json(result)).encode()
    elif suffix == ".csv":
        columns = columns_of(result, instance, result.elements)
        data = csv_text([columns, *zip(*columns.values(), strict=True)]).encode()
    elif suffix == ".xlsx":
        with naming(path):
            data = result_to_workbook(result, instance)
    else:
        assert instance
        data = result_to_geojson(result, instance) if suffix == ".geojson" else _graphml(result, instance)
    write_atomically(path, data)


def _graphml(result: Result, instance: Instance) -> bytes:
    import networkx as nx

    from ftb_opt.formats.stored.result_tables import columns_of, node_attributes, node_names

    assert isinstance(instance.matroid, GraphicMatroid)
    graph = nx.MultiGraph(status=result.status.value, k=result.k)
    undone = {"shortfall": result.shortfall, "unprotected": protection_gaps(result)}
    graph.graph |= {name: printable(words) for name, words in undone.items() if words}
    stated = node_attributes(instance)
    for node, name in zip(instance.matroid.nodes, node_names(instance.matroid), strict=True):
        place = dict(zip("xy", map(float, instance.coordinates.get(node, ())), strict=False))
        graph.add_node(printable(name), **place, **stated.get(node, {}))
    columns = columns_of(result, instance, result.elements)
    if safe := set(instance.matroid.ground.positions(instance.safe).tolist()):
        columns["safe"] = [instance.matroid.ground.find(label) in safe for label in result.elements]
    for number, values in enumerate(zip(*columns.values(), strict=True)):
        shown = (printable(value) if isinstance(value, str) else value for value in values)
        link = dict(zip(columns, shown, strict=True))
        graph.add_edge(link.pop("source"), link.pop("target"), f"e{number}", **link)
    stream = io.BytesIO()
    nx.write_graphml_xml(graph, stream, infer_numeric_types=True)
    return stream.getvalue()
