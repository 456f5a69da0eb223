"""The chosen subgraph as GraphML."""

import io
from typing import Any, cast

from ftb_opt.formats.stored.result_tables import columns_of, flat_cell, node_names, node_records, with_own_columns
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.element_tables import Table
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.result import Result, protection_gaps
from ftb_opt.support.text import printable


def result_to_graphml(result: Result, instance: Instance) -> bytes:
    import networkx as nx

    network = cast(GraphicMatroid, instance.matroid)
    graph = nx.MultiGraph(status=result.status.value, k=result.k)
    undone = {"shortfall": result.shortfall, "unprotected": protection_gaps(result)}
    graph.graph |= {name: printable(words) for name, words in undone.items() if words}
    places = [instance.coordinates.get(node) for node in network.nodes]
    axes: Table = {axis: [place and float(place[at]) for place in places] for at, axis in enumerate("xy")}
    records = _typed(node_records(instance, axes))
    graph.add_nodes_from(zip(map(printable, node_names(network)), records, strict=True))
    columns = columns_of(result, instance, result.elements)
    if safe := set(network.ground.positions(instance.safe).tolist()):
        columns["safe"] = [network.ground.find(label) in safe for label in result.elements]
    columns = with_own_columns(columns, instance, result.elements)
    links = _typed([dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)])
    graph.add_edges_from((link.pop("source"), link.pop("target"), f"e{at}", link) for at, link in enumerate(links))
    stream = io.BytesIO()
    nx.write_graphml_xml(graph, stream, infer_numeric_types=True)
    return stream.getvalue()


def _typed(records: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """GraphML has no blanks and no lists, and an attribute has one type: that of flags, of numbers, or else text."""
    filled = [{name: flat_cell(value) for name, value in each.items() if value is not None} for each in records]
    types: dict[str, set[type]] = {}
    for record in filled:
        for name, value in record.items():
            types.setdefault(name, set()).add(type(value))
    is_text = {name: not (found <= {bool} or found <= {int, float}) for name, found in types.items()}
    return [
        {printable(name): printable(str(value)) if is_text[name] else value for name, value in record.items()}
        for record in filled
    ]
