"""A result as a table of elements, for CSV, GraphML, workbooks and GeoJSON."""

import math
from typing import Any

import numpy as np

from ftb_opt.formats.text.json_values import plain_number
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.point_pairs import SomePairs
from ftb_opt.problem.instance import Instance, weights_of
from ftb_opt.problem.result import Result, protection_gaps
from ftb_opt.support.arrays import as_ints, without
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


def node_attributes(instance: Instance) -> dict[Any, dict[str, Any]]:
    """What the question says of each node, under the names by which it is read again."""
    found: dict[Any, dict[str, Any]] = {}
    for name, nodes in (("terminal", instance.terminals), ("source", instance.sources)):
        for node in nodes or ():
            found.setdefault(node, {})[name] = True
    for name, numbers in (("survive", instance.survive), ("demand", instance.demand)):
        for node, number in (numbers or {}).items():
            found.setdefault(node, {})[name] = plain_number(number)
    return found


def columns_of(result: Result, instance: Instance | None, labels: tuple[Any, ...]) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {"element": list(map(exact_label_text, labels))}
    if installed := set(result.installed):
        columns["installed"] = [label in installed for label in labels]
    if result.assignment:
        post_of = {label: exact_label_text(post) for post, team in result.assignment.items() for label in team}
        columns["post"] = [post_of.get(label, "") for label in labels]
    if instance:
        matroid = instance.matroid
        positions = as_ints([matroid.ground.position(label, "the result") for label in labels])
        if isinstance(matroid, GraphicMatroid):
            names = node_names(matroid)
            columns["source"], columns["target"] = (
                [names[v] for v in ends[positions]] for ends in (matroid.tails, matroid.heads)
            )
        if instance.weights is not None:
            columns["weight"] = list(map(plain_number, weights_of(instance)[positions].tolist()))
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
    return labels, {"element": columns["element"], "role": roles, **columns}, stated
