"""Instances and results to files. Users' labels stay text in all of them."""

import csv
import io
import json
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ftb_opt.formats.atomic import check_output, write_atomically
from ftb_opt.formats.instance_json import instance_to_json, weights_of
from ftb_opt.formats.json_values import plain_number
from ftb_opt.formats.labels import spreadsheet_text
from ftb_opt.formats.result_json import result_to_json
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.result import Result
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import label_text, printable

RESULT_SUFFIXES = (".json", ".csv", ".graphml")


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


def write_instance(instance: Instance, path: str | os.PathLike[str]) -> None:
    """Write an instance in the project's JSON format, atomically."""
    check_output(path, [".json"])
    write_atomically(path, json_text(instance_to_json(instance)).encode())


def check_result_output(path: str | os.PathLike[str], instance: Instance | None) -> str:
    suffix = check_output(path, RESULT_SUFFIXES)
    if suffix == ".graphml" and not (instance and isinstance(instance.matroid, GraphicMatroid)):
        raise InputError(f"{os.fspath(path)}: GraphML is for the result of a graph, and needs its instance")
    return suffix


def write_result(result: Result, path: str | os.PathLike[str], instance: Instance | None = None) -> None:
    """Write a result, atomically: whole as .json, its elements as .csv, or the chosen subgraph as .graphml.

    The `instance` adds weights and the ends of links to a CSV file, and GraphML needs it.
    """
    suffix = check_result_output(path, instance)
    if suffix == ".json":
        text = json_text(result_to_json(result))
    elif suffix == ".csv":
        columns = _columns(result, instance)
        text = csv_text([columns, *zip(*columns.values(), strict=True)])
    else:
        assert instance
        text = _graphml(result, instance)
    write_atomically(path, text.encode())


def _node_names(graph: GraphicMatroid) -> list[str]:
    names = [label_text(node) for node in graph.nodes]
    return names if len(set(names)) == len(names) else [printable(repr(node)) for node in graph.nodes]


def _columns(result: Result, instance: Instance | None) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {"element": [label_text(label) for label in result.elements]}
    if installed := set(result.installed):
        columns["installed"] = [label in installed for label in result.elements]
    if instance:
        matroid = instance.matroid
        positions = [matroid.ground.position(label, "the result") for label in result.elements]
        if isinstance(matroid, GraphicMatroid):
            names = _node_names(matroid)
            columns["source"], columns["target"] = (
                [names[v] for v in ends[positions]] for ends in (matroid.tails, matroid.heads)
            )
        if instance.weights is not None:
            columns["weight"] = list(map(plain_number, weights_of(instance)[positions].tolist()))
    return columns


def _graphml(result: Result, instance: Instance) -> str:
    import networkx as nx

    assert isinstance(instance.matroid, GraphicMatroid)
    graph = nx.MultiGraph(status=result.status.value, k=result.k)
    for node, name in zip(instance.matroid.nodes, _node_names(instance.matroid), strict=True):
        graph.add_node(name, **dict(zip("xy", map(float, instance.coordinates.get(node, ())), strict=False)))
    columns = _columns(result, instance)
    if safe := set(instance.matroid.ground.positions(instance.safe).tolist()):
        columns["safe"] = [instance.matroid.ground.find(label) in safe for label in result.elements]
    for number, values in enumerate(zip(*columns.values(), strict=True)):
        link = dict(zip(columns, values, strict=True))
        graph.add_edge(link.pop("source"), link.pop("target"), f"e{number}", **link)
    stream = io.BytesIO()
    nx.write_graphml_xml(graph, stream, infer_numeric_types=True)
    return stream.getvalue().decode()
