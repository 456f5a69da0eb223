"""Where a network's nodes stand on a map."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.instance import LONGITUDE_LATITUDE, Instance
from ftb_opt.problem.words.maps import Map
from ftb_opt.support.arrays import Floats, Ints, Mask, join, places_in_group

_MOST_SPRINGS = 400  # Nodes. Each pushes every other.
_LANDMARKS, _SWEEPS = 30, 200


def network_map(graph: GraphicMatroid, instance: Instance, chosen: Ints, name: Callable[[int], str]) -> Map:
    """Nodes stand on their coordinates, and the links place those that have none."""
    points = np.array([instance.coordinates.get(node, (np.nan, np.nan)) for node in graph.nodes], dtype=np.float64)
    points = points.reshape(-1, 2)
    placed, stretch = ~np.isnan(points[:, 0]), np.ones(2)
    if instance.crs == LONGITUDE_LATITUDE and placed.any():  # Meridians draw together.
        stretch[0] = np.cos(np.radians(points[placed, 1].mean()))
    points *= stretch
    if not placed.all():
        is_dense = len(graph) > 4 * len(points)  # Springs along all its links would pull it into a ball.
        links = chosen if is_dense and len(chosen) else np.arange(len(graph))
        # Pieces without any coordinates are tied to each other, or they would fly apart and shrink to dots.
        roots = graph.roots_at(links)
        ties = join([np.flatnonzero(placed)[:1], np.setdiff1d(roots, roots[placed])])
        before = ties[np.arange(len(ties) - 1) // 3]
        points = _completed(points, placed, join([graph.tails[links], before]), join([graph.heads[links], ties[1:]]))
    paths = {graph.ground.position(label, "the paths"): path * stretch for label, path in instance.paths.items()}
    return Map(
        graph.nodes, points, placed, name, graph.tails, graph.heads, places_in_group(graph.parallel_ids()), paths
    )


def _completed(points: Floats, placed: Mask, tails: Ints, heads: Ints) -> Floats:
    from scipy.sparse import csr_array

    count, noise = len(points), np.random.default_rng(0).uniform(-0.5, 0.5, points.shape)
    table = csr_array((np.ones(len(tails)), (tails, heads)), shape=(count, count))
    table, centre, span = (table + table.T).sign(), np.zeros(2), 1.0
    if placed.any():
        centre, span = points[placed].mean(axis=0), np.ptp(points[placed], axis=0).max() or 1
        start = _among_neighbours(table, np.where(placed[:, None], (points - centre) / span, noise), placed)
    else:
        start = _by_landmarks(table)
    start[~placed] += noise[~placed] * 0.3 / np.sqrt(count)  # Nodes with the same neighbours would coincide.
    if count <= _MOST_SPRINGS:
        import networkx as nx

        fixed, spring = np.flatnonzero(placed).tolist() or None, 0.05 if placed.any() else 0.7 / np.sqrt(count)
        moved = nx.spring_layout(nx.Graph(table), spring, dict(enumerate(start)), fixed, _SWEEPS, seed=0)
        start = np.array([moved[node] for node in range(count)])
    return np.where(placed[:, None], points, start * span + centre)


def _among_neighbours(table: Any, points: Floats, placed: Mask) -> Floats:
    shares = 1 + table.sum(axis=1)[:, None]
    for _ in range(_SWEEPS):
        points = np.where(placed[:, None], points, (table @ points + points) / shares)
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
