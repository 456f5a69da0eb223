"""The pairs of nodes that --new-links offers by a rule: all, each node's nearest, or those within a distance."""

import math
from typing import Any

import numpy as np

from ftb_opt.formats.points.geometry import EARTH_RADIUS_KM, distances, unlisted_metric
from ftb_opt.formats.text.limits import within_limit
from ftb_opt.formats.text.numbers import integer
from ftb_opt.formats.text.source import Source
from ftb_opt.formats.text.units import distance_in
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.instance import LONGITUDE_LATITUDE, Instance
from ftb_opt.support.arrays import Floats, Ints, as_ints, distinct
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import counted, figure, quoted


def unlinked_pairs(source: Source, old: Instance, graph: GraphicMatroid, metric: str | None) -> tuple[Ints, Ints]:
    """Rising pairs that have no link yet. With a `metric`, only nodes with coordinates count."""
    open_nodes, options = _open_nodes(source, old, graph, needs_places=bool(metric)), source.options
    rule, size = options.rule_of_new_links, len(graph.nodes)
    if rule == "all":
        return _all_unlinked(graph, open_nodes)
    assert metric
    points = np.array([old.coordinates[graph.nodes[at]] for at in open_nodes.tolist()], dtype=np.float64)
    flag, text = f"--new-links {options.new_links}", str(options.new_links).partition(":")[2].strip()
    if rule == "nearest":
        count = integer(text, flag, 1)
        ends, words = _nearest(points, metric, count), f"to each node's {count:,} nearest"
    else:
        reach, unit = distance_in(text, flag, metric, old.crs or source.map_unit)
        ends, words = pairs_within(points, metric, reach), f"between nodes within {figure(reach)} {unit} of each other"
    tails, heads = open_nodes[np.sort(ends, axis=0)]
    linked = np.minimum(graph.tails, graph.heads) * size + np.maximum(graph.tails, graph.heads)
    pairs = distinct(tails * size + heads)
    pairs = pairs[~np.isin(pairs, linked)]
    source.notes.append(f"{counted(len(pairs), 'new link')} may be added {words}, where there is none yet")
    return pairs // size, pairs % size


def _open_nodes(source: Source, old: Instance, graph: GraphicMatroid, needs_places: bool) -> Ints:
    is_open = np.array([node in old.coordinates or not needs_places for node in graph.nodes], dtype=bool)
    if not is_open.any():
        remedy = "--unweighted counts new links instead" if source.options.new_links == "all" else "--nodes gives them"
        raise InputError(f"--metric needs coordinates, and no node has any; {remedy}")
    if unplaced := [graph.node_names.get(graph.nodes[at], graph.nodes[at]) for at in np.flatnonzero(~is_open).tolist()]:
        source.notes.append(
            f"no new link ends at {counted(len(unplaced), 'node')} without coordinates: {quoted(unplaced)}; "
            "if the installed links there are too few, only --best-effort has an answer"
        )
    return np.flatnonzero(is_open)


def _all_unlinked(graph: GraphicMatroid, open_nodes: Ints) -> tuple[Ints, Ints]:
    within_limit(math.comb(len(open_nodes), 2), "elements")
    place = np.full(len(graph.nodes), -1)
    place[open_nodes] = np.arange(len(open_nodes))
    is_new = np.triu(np.ones((len(open_nodes),) * 2, dtype=bool), 1)
    among = (place[graph.tails] >= 0) & (place[graph.heads] >= 0)
    tails, heads = place[graph.tails[among]], place[graph.heads[among]]
    is_new[tails, heads] = is_new[heads, tails] = False
    tails, heads = np.nonzero(is_new)
    return open_nodes[tails], open_nodes[heads]


def _tree(points: Floats, metric: str) -> Any:
    """On the globe it holds unit vectors, whose straight distances have the same order as the arcs."""
    from scipy.spatial import KDTree

    return KDTree(unlisted_metric(points, metric).places)


def _nearest(points: Floats, metric: str, count: int) -> Ints:
    """Two rows of ends. Among nodes at one place, a node need not be its own first neighbour."""
    count = min(count, len(points) - 1)
    within_limit(count * len(points), "elements")
    tree, nodes = _tree(points, metric), np.arange(len(points))[:, None]
    found = tree.query(tree.data, list(range(1, count + 2)))[1]
    is_other = found != nodes
    is_other &= np.cumsum(is_other, axis=1) <= count
    return np.stack([np.broadcast_to(nodes, found.shape)[is_other], found[is_other]])


def pairs_within(points: Floats, metric: str, reach: float) -> Ints:
    """Two rows of ends. The tree's search is a little wider, so that the distance which is priced decides."""
    tree = _tree(points, metric)
    radius = reach if metric == "euclidean" else 2 * math.sin(min(reach / EARTH_RADIUS_KM, math.pi) / 2) + 1e-15
    radius *= 1 + 1e-9
    within_limit(int(tree.count_neighbors(tree, radius) - len(points)) // 2, "elements")
    ends = as_ints(tree.query_pairs(radius, output_type="ndarray")).reshape(-1, 2).T
    return ends[:, distances(points, ends[0], ends[1], metric) <= reach * (1 + 1e-12)]


def nodes_within_reach(source: Source, old: Instance, new: Instance) -> dict[Any, Any]:
    """With --snap, the old node that is nearest to each end of a drawing of new links, if it is near enough."""
    metric = source.metric or "euclidean"
    if not (new.coordinates and old.coordinates) or (new.crs == LONGITUDE_LATITUDE) != (metric == "great-circle"):
        return {}
    reach, nodes = distance_in(source.options.snap, "--snap", metric, old.crs)[0], list(old.coordinates)
    points = np.array([*old.coordinates.values(), *new.coordinates.values()], dtype=np.float64)
    ends, places = np.arange(len(nodes), len(points)), unlisted_metric(points, metric).places
    nearest = as_ints(_tree(points[: len(nodes)], metric).query(places[ends])[1])
    gaps = distances(points, ends, nearest, metric).tolist()
    if moved := sum(0 < gap <= reach for gap in gaps):
        source.notes.append(f"--snap joined {counted(moved, 'end')} of new links to the nearest node")
    return {
        end: nodes[at] for end, at, gap in zip(new.coordinates, nearest.tolist(), gaps, strict=True) if gap <= reach
    }
