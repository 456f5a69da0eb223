"""A result drawn as a network."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.result import Result, Status
from ftb_opt.support.arrays import Floats, Ints, places_in_group
from ftb_opt.support.colours import BLUE, GREEN, GREY, RED

_MOST_CANDIDATES, _MOST_NAMES = 20_000, 60


def draw_network(
    axes: Any,
    graph: GraphicMatroid,
    instance: Instance,
    result: Result,
    node_text: Callable[[int], str],
    link_text: Callable[[Any], str],
) -> None:
    from matplotlib.collections import LineCollection

    chosen = graph.ground.positions(result.elements)
    weak = graph.ground.positions(
        [*(result.witness or ()), *(label for spot in result.unprotected or () for label in spot)]
    )
    candidates = np.arange(len(graph))
    is_dense = len(graph) > 4 * len(graph.nodes)  # Springs along all its links would pull it into a ball.
    points = _layout(graph, instance.coordinates, chosen if is_dense and len(chosen) else candidates)
    if len(graph) > _MOST_CANDIDATES:
        lengths = np.linalg.norm(points[graph.tails] - points[graph.heads], axis=1)
        candidates = np.argsort(lengths)[:_MOST_CANDIDATES]
    faint = min(1.0, max(0.1, 4 * len(points) / max(len(candidates), 1)))
    weak_name = (
        "witness: losing these cuts the network" if result.status is Status.INFEASIBLE else "cannot be protected"
    )

    def draw(edges: Ints, label: str, **style: Any) -> None:
        if len(edges):
            axes.add_collection(LineCollection(_paths(graph, points, edges), label=label, **style))

    draw(
        candidates,
        "candidate" if len(candidates) == len(graph) else "shortest candidates",
        color=GREY,
        linewidth=0.8,
        alpha=faint,
    )
    added = graph.ground.positions(result.added)
    draw(np.setdiff1d(chosen, added), "installed", color="#222222", linewidth=1.2)
    draw(added, "chosen" if len(added) == len(chosen) else "added", color=BLUE, linewidth=1.8)
    draw(np.intersect1d(chosen, graph.ground.positions(instance.safe)), "chosen, and safe", color=GREEN, linewidth=3.6)
    draw(weak, weak_name, color=RED, linewidth=2.8, linestyle=(0, (2, 1)))
    axes.scatter(*points.T, s=max(2, min(22, 2500 / max(len(points), 1))), color="#222222", zorder=3)
    # A short link is lost between its nodes, so a witness also gets rings around its ends.
    broken = graph.ground.positions(result.witness or ())
    ends = np.union1d(graph.tails[broken], graph.heads[broken])
    axes.scatter(*points[ends].T, s=260, facecolors="none", edgecolors=RED, linewidths=1.6, zorder=4)
    for at in range(len(points)) if len(points) <= _MOST_NAMES else ():
        name = node_text(at)[:24]
        axes.annotate(name, points[at], xytext=(4, 4), textcoords="offset points", fontsize=7, parse_math=False)
    if len(points) > _MOST_NAMES and len(ends):
        names = ", ".join(link_text(label)[:40] for label in (result.witness or ())[:3])
        axes.set_title(f"{axes.get_title()}\nwitness: {names}{', ...' * (len(broken) > 3)}", parse_math=False)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()
    if len(graph):
        axes.figure.legend(loc="outside lower center", ncols=4, frameon=False)


def _layout(graph: GraphicMatroid, coordinates: Mapping[Any, tuple[float, float]], edges: Ints) -> Floats:
    """Nodes stand on their coordinates; springs along `edges` place those that have none."""
    points = np.array([coordinates.get(node, (np.nan, np.nan)) for node in graph.nodes], dtype=np.float64).reshape(
        -1, 2
    )
    (known,) = np.nonzero(~np.isnan(points[:, 0]))
    if len(known) == len(points):
        return points
    import networkx as nx

    links = nx.empty_graph(len(points))
    links.add_edges_from(zip(graph.tails[edges].tolist(), graph.heads[edges].tolist(), strict=True))
    centre, span = (points[known].mean(axis=0), np.ptp(points[known], axis=0).max() or 1) if len(known) else (0, 1)
    start = np.random.default_rng(0).uniform(-0.5, 0.5, points.shape)
    start[known] = (points[known] - centre) / span
    spring = 0.05 if len(known) else None
    placed = nx.spring_layout(links, spring, dict(enumerate(start)), known.tolist() or None, iterations=200, seed=0)
    return np.array([placed[node] for node in range(len(points))]) * span + centre


def _paths(graph: GraphicMatroid, points: Floats, edges: Ints) -> Any:
    """Each link as three points; parallel links bend apart so that all show."""
    low, high = np.sort([graph.tails[edges], graph.heads[edges]], axis=0)
    turn = places_in_group(graph.parallel_ids())[edges]
    bend = (0.08 * ((turn + 1) // 2) * (-1) ** turn)[:, None] * (points[high] - points[low])[:, ::-1] * [1, -1]
    return np.stack([points[low], (points[low] + points[high]) / 2 + bend, points[high]], axis=1)
