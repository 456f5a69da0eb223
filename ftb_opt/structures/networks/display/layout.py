"""Where a network's nodes stand on a map."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.instance import LONGITUDE_LATITUDE, Instance
from ftb_opt.problem.words.maps import Map
from ftb_opt.support.arrays import Floats, Ints, Mask, as_ints, join, places_in_group

_MOST_SPRINGS = 400  # Nodes. Each pushes every other.
_LANDMARKS, _SWEEPS = 30, 200
_PUSHES, _PUSHERS = 60, 6
_RING = 0.012  # Of the map's width, for each square root of the nodes at one place.
_ROOM = 0.45  # Of the distance that nodes would keep if they filled the map evenly.


def network_map(graph: GraphicMatroid, instance: Instance, chosen: Ints, name: Callable[[int], str]) -> Map:
    """Nodes stand on their coordinates, and the links place those that have none."""
    points = np.array([instance.coordinates.get(node, (np.nan, np.nan)) for node in graph.nodes], dtype=np.float64)
    points = points.reshape(-1, 2)
    placed, stretch = ~np.isnan(points[:, 0]), np.ones(2)
    if instance.crs == LONGITUDE_LATITUDE and placed.any():  # Meridians draw together.
        stretch[0] = np.cos(np.radians(points[placed, 1].mean()))
    stated = points * stretch
    points = _spread(stated, placed)
    is_moved = placed & (points != stated).any(axis=1)
    if not placed.all():
        is_dense = len(graph) > 4 * len(points)  # Springs along all its links would pull it into a ball.
        links = chosen if is_dense and len(chosen) else np.arange(len(graph))
        # Pieces without any coordinates are tied to each other, or they would fly apart and shrink to dots.
        roots = graph.roots_at(links)
        ties = join([np.flatnonzero(placed)[:1], np.setdiff1d(roots, roots[placed])])
        before = ties[np.arange(len(ties) - 1) // 3]
        points = _completed(points, placed, join([graph.tails[links], before]), join([graph.heads[links], ties[1:]]))
    paths = {graph.ground.position(label, "the paths"): path * stretch for label, path in instance.paths.items()}
    for link in paths.keys() & set(np.flatnonzero(is_moved[graph.tails] | is_moved[graph.heads]).tolist()):
        ends = [graph.tails[link], graph.heads[link]]
        first = int(np.linalg.norm(stated[ends] - paths[link][0], axis=1).argmin())
        paths[link] = np.vstack([points[ends[first]], paths[link][1:-1], points[ends[1 - first]]])
    turns = places_in_group(graph.parallel_ids())
    return Map(
        graph.nodes, points, placed, name, graph.tails, graph.heads, turns, paths, is_spread=bool(is_moved.any())
    )


def _spread(points: Floats, placed: Mask) -> Floats:
    """Nodes at one place would hide each other. They stand on a ring around it, which keeps clear of other places."""
    (nodes,) = np.nonzero(placed)
    places, place_of, counts = np.unique(points[nodes], axis=0, return_inverse=True, return_counts=True)
    if len(places) == len(nodes):
        return points
    from scipy.spatial import KDTree

    place_of, span = place_of.ravel(), np.ptp(places, axis=0).max() or 1
    clearances = KDTree(places).query(places, k=2)[0][:, 1]
    radii = np.minimum(clearances / 3, _RING * span * np.sqrt(counts)) * (counts > 1)
    angles = 2 * np.pi * places_in_group(as_ints(place_of)) / counts[place_of]
    spread = points.copy()
    spread[nodes] += radii[place_of, None] * np.stack([np.cos(angles), np.sin(angles)], axis=1)
    return spread


def _completed(points: Floats, placed: Mask, tails: Ints, heads: Ints) -> Floats:
    from scipy.sparse import csr_array

    count, noise = len(points), np.random.default_rng(0).uniform(-0.5, 0.5, points.shape)
    table = csr_array((np.ones(len(tails)), (tails, heads)), shape=(count, count))
    table, jitter = (table + table.T).sign(), noise * 0.3 / np.sqrt(count)  # Nodes with the same neighbours coincide.
    if not placed.any():
        return _by_springs(table, _by_landmarks(table) + jitter)
    centre, span = points[placed].mean(axis=0), np.ptp(points[placed], axis=0).max() or 1
    start = _among_neighbours(table, np.where(placed[:, None], (points - centre) / span, noise), placed)
    moved = _given_room(table, start + jitter * ~placed[:, None], placed)
    return np.where(placed[:, None], points, moved * span + centre)


def _by_springs(table: Any, start: Floats) -> Floats:
    if len(start) > _MOST_SPRINGS:
        return start
    import networkx as nx

    moved = nx.spring_layout(nx.Graph(table), 0.7 / np.sqrt(len(start)), dict(enumerate(start)), None, _SWEEPS, seed=0)
    return np.array([moved[node] for node in range(len(start))])


def _among_neighbours(table: Any, points: Floats, placed: Mask, sweeps: int = _SWEEPS) -> Floats:
    shares = 1 + table.sum(axis=1)[:, None]
    for _ in range(sweeps):
        points = np.where(placed[:, None], points, (table @ points + points) / shares)
    return points


def _given_room(table: Any, points: Floats, placed: Mask) -> Floats:
    """Links pull each free node, and only its nearest others push it. Pushes from afar would throw it off the map."""
    from scipy.spatial import KDTree

    (free,) = np.nonzero(~placed)
    room = _ROOM / np.sqrt(len(points))
    for pull in np.geomspace(0.5, 0.02, _PUSHES):
        points = points + pull * (_among_neighbours(table, points, placed, 1) - points)
        gaps, others = KDTree(points).query(points[free], k=range(2, min(_PUSHERS, len(points) - 1) + 2))
        away = (points[free, None] - points[others]) / np.maximum(gaps, 1e-12)[..., None]
        points[free] += (away * np.maximum(room - gaps, 0)[..., None]).sum(axis=1) / 4
    return points


def _by_landmarks(table: Any) -> Floats:
    """The two main axes of the nodes' distances from a few that lie far apart (Brandes and Pich's pivot scaling)."""
    from scipy.sparse import csgraph

    rows = [csgraph.dijkstra(table, indices=0)]
    while len(rows) < _LANDMARKS:
        rows.append(csgraph.dijkstra(table, indices=np.min(rows, axis=0).argmax()))
    squares = np.array(rows) ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    points = squares.T @ np.linalg.svd(squares @ squares.T)[0][:, :2]
    return points / (np.ptp(points, axis=0).max() or 1)
