"""A result as a table of elements, for CSV, GraphML, workbooks and GeoJSON."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any, cast

import numpy as np

from ftb_opt.formats.text.json_values import plain_number
from ftb_opt.formats.text.words import plain_name
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.ground import Ground
from ftb_opt.matroids.point_pairs import SomePairs
from ftb_opt.problem.columns import Block, Columns
from ftb_opt.problem.element_tables import Table, beside
from ftb_opt.problem.instance import Instance, own_columns_of, weights_of
from ftb_opt.problem.origin import origin_of
from ftb_opt.problem.result import Result, protection_gaps
from ftb_opt.support.arrays import Array, without
from ftb_opt.support.checks import one_of
from ftb_opt.support.text import exact_label_text, printable, quoted, rounded

INSTALLED, ADDED, UNUSED = "installed", "added", "unused"
_MOST_UNUSED = 50_000  # More are a list of all pairs, which nobody reads.


def is_in_the_set(role: Any, place: str) -> bool:
    """People edit these files, so a role is checked."""
    return one_of(str(role).strip().lower(), (ADDED, INSTALLED, UNUSED), f"role in {place}:") != UNUSED


def node_names(graph: GraphicMatroid) -> list[str]:
    """They stay distinct where a writer has to spell out some characters."""
    names = [exact_label_text(node) for node in graph.nodes]
    return names if len(set(map(printable, names))) == len(names) else [quoted([node]) for node in graph.nodes]


def plain_cell(value: Any) -> Any:
    """A value of the input as text, a number, a flag or None, or as lists and objects of those."""
    value = plain_number(value.tolist() if isinstance(value, np.generic | np.ndarray) else value)
    if isinstance(value, list | tuple):
        return list(map(plain_cell, value))
    if isinstance(value, Mapping):
        return {str(name): plain_cell(each) for name, each in value.items()}
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value if isinstance(value, str | int | float | None) else str(value)


def flat_cell(value: Any) -> Any:
    """For a format without lists."""
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value


def own_cells(columns: Columns, ground: Ground, labels: Sequence[Any], ours: Mapping[str, list[Any]]) -> Table:
    """The input's own columns for these labels, to stand after ours."""
    own = columns.at(ground, ground.positions_in_order(labels, "the result"))
    return beside(ours, {str(name): list(map(plain_cell, cells)) for name, cells in own.items()}, plain_name)


def with_own_columns(ours: Table, instance: Instance | None, labels: Sequence[Any]) -> Table:
    return ours | own_cells(own_columns_of(instance), instance.matroid.ground, labels, ours) if instance else ours


def node_records(instance: Instance, ours: Table) -> list[dict[str, Any]]:
    """For each node of a graph, the values that it has: ours, what the question says of it, and the input's own."""
    graph, stated = cast(GraphicMatroid, instance.matroid), _node_roles(instance)
    for name in dict.fromkeys(name for record in stated.values() for name in record):
        blank = False if name in ("terminal", "source") else None
        ours = ours | {name: [stated.get(node, {}).get(name, blank) for node in graph.nodes]}
    columns, nodes = instance.node_columns, Ground(graph.nodes)
    if not columns.blocks:
        records = [graph.node_attributes.get(node, {}) for node in nodes]
        columns = Columns(nodes, (Block.of_records(records, (name for record in records for name in record)),))
    own = own_cells(columns, nodes, nodes, ours)
    rows = zip(*ours.values(), *own.values(), strict=True)
    return [
        {name: value for name, value in zip((*ours, *own), row, strict=True) if not _is_left_out(name, value)}
        for row in rows
    ]


def _is_left_out(name: str, value: Any) -> bool:
    return value is None or (value is False and name in ("terminal", "source"))


def _node_roles(instance: Instance) -> dict[Any, dict[str, Any]]:
    """What the question says of each node, under the names by which it is read again."""
    found: dict[Any, dict[str, Any]] = {}
    for name, nodes in (("terminal", instance.terminals), ("source", instance.sources)):
        for node in nodes or ():
            found.setdefault(node, {})[name] = True
    for name, numbers in (("survive", instance.survive), ("demand", instance.demand)):
        for node, number in (numbers or {}).items():
            found.setdefault(node, {})[name] = plain_number(number)
    return found


def columns_of(result: Result, instance: Instance | None, labels: tuple[Any, ...]) -> Table:
    """Ours, without the input's own."""
    columns: Table = {"element": list(map(exact_label_text, labels))}
    if installed := set(result.installed):
        columns["installed"] = [label in installed for label in labels]
    if result.assignment:
        post_of = {label: exact_label_text(post) for label, post in result._posts.items()}
        columns["post"] = [post_of.get(label, "") for label in labels]
    if instance:
        origin, weights = origin_of(result), None if instance.weights is None else weights_of(instance)
        if (
            origin
            and origin.instance.matroid is instance.matroid
            and weights is not None
            and origin.weights is not None
        ):
            weights = origin.weights  # The call may have had other prices than the file.
        columns |= ends_and_weights(instance, labels, weights)
    return columns


def ends_and_weights(instance: Instance, labels: Sequence[Any], weights: Array | None) -> Table:
    matroid, columns = instance.matroid, Table()
    positions = matroid.ground.positions_in_order(labels, "the result")
    if isinstance(matroid, GraphicMatroid):
        names = node_names(matroid)
        columns["source"] = [names[node] for node in matroid.tails[positions]]
        columns["target"] = [names[node] for node in matroid.heads[positions]]
    if weights is not None:
        columns["weight"] = list(map(plain_number, weights[positions].tolist()))
    return columns


def with_roles(
    result: Result, instance: Instance | None, most_rows: float = math.inf
) -> tuple[tuple[Any, ...], dict[str, list[Any]], dict[str, Any]]:
    """What is added, installed and unused: the labels, their columns, and a summary. Costs are rounded."""
    unused: tuple[Any, ...] = ()
    summary = {
        "status": str(result.status),
        "shortfall": result.shortfall,
        "unprotected": protection_gaps(result),
        "k": result.k,
        "objective" if result.is_of_a_model else "cost": plain_number(rounded(result.cost)),
        "lower_bound": plain_number(rounded(result.lower_bound, is_bound=result.lower_bound != result.cost)),
        "unit": result.unit,
        "limit": result.limit and str(result.limit),
        "proved_by": result.proved_by,
        "description": result.description,
        ADDED: len(result.added),
        INSTALLED: len(result.installed),
    }
    if instance:
        ground = instance.matroid.ground
        rest = without(np.arange(len(ground)), ground.positions(result.elements, "the result"))
        unlisted = graph.whole.pair_count - len(graph) if isinstance(graph := instance.matroid, SomePairs) else 0
        count = len(rest) + unlisted
        has_room = count <= min(_MOST_UNUSED, most_rows - len(result.elements))
        unused = ground.labels(rest) if has_room and not unlisted else ()
        summary |= {UNUSED: count, "note": "the unused elements are too many to list" * (count > len(unused))}
    labels = (*result.added, *result.installed, *unused)
    columns = columns_of(result, instance, labels)
    columns.pop("installed", None)
    if "weight" in columns:
        columns["weight"] = list(map(rounded, columns["weight"]))
        columns |= {"unit": [instance.unit] * len(labels)} if instance and instance.unit else {}
    roles = [ADDED] * len(result.added) + [INSTALLED] * len(result.installed) + [UNUSED] * len(unused)
    stated = {name: value for name, value in summary.items() if value not in (None, "")}
    return labels, with_own_columns({"element": columns["element"], "role": roles, **columns}, instance, labels), stated
