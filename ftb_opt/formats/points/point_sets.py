"""Points, any two of which may be linked. The links are listed unless they are too many."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from ftb_opt.formats.graphs.network import graph_instance
from ftb_opt.formats.points.geometry import all_pairs, distances, unlisted_metric
from ftb_opt.formats.stating.assemble import weight_name
from ftb_opt.formats.stating.names import usable_names
from ftb_opt.formats.text.limits import LIMITS, within_limit
from ftb_opt.formats.text.source import Source
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.point_pairs import Metric, PointPairs
from ftb_opt.problem.instance import Instance
from ftb_opt.support.arrays import Floats
from ftb_opt.support.errors import InputError


def are_too_many(point_count: int) -> bool:
    return point_count * (point_count - 1) // 2 > LIMITS["elements"]


def linked_points(
    source: Source,
    nodes: Sequence[Any],
    points: Floats,
    metric: str,
    node_names: Mapping[Any, Any] | None,
    node_roles: Collection[Any] = (),
) -> Instance:
    source.notes.append(
        f"any two points may be linked, at their {metric} distance" + " in km" * (metric != "euclidean")
    )
    coordinates = {node: (x, y) for node, (x, y) in zip(nodes, points[:, :2].tolist(), strict=True)}
    if are_too_many(len(nodes)):
        return unlisted_instance(source, nodes, unlisted_metric(points, metric), coordinates, node_names)
    graph = GraphicMatroid._from_arrays(nodes, *all_pairs(len(nodes)))
    lengths = {"distance": distances(points, graph.tails, graph.heads, metric)}
    return graph_instance(source, graph, lengths, coordinates, node_names, node_roles)


def unlisted_instance(
    source: Source,
    nodes: Sequence[Any],
    metric: Metric,
    coordinates: Mapping[Any, tuple[float, float]],
    node_names: Mapping[Any, Any] | None = None,
) -> Instance:
    within_limit(len(nodes), "nodes")
    if source.use("kind") not in (None, "graph", "points"):
        raise InputError(f"holds a graph, so --kind {source.options.kind} does not apply")
    pairs = PointPairs(nodes, metric, usable_names(source, nodes, node_names or {}))
    for option in ("new_links", "copies", "unweighted", "metric"):
        if getattr(source.options, option):
            raise pairs.refusal(f"--{option.replace('_', '-')}")
    source.notes.append(
        f"the {pairs.pair_count:,} links between {len(nodes):,} points are too many to list, so each is priced from "
        "the coordinates when it is needed; bounds hold for all of them"
    )
    return Instance(pairs, pairs.weights, weight_name=weight_name(source, ["distance"]), coordinates=coordinates)
