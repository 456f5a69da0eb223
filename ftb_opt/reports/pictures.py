"""Results as pictures."""

import io
import math
import os
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ftb_opt.api.sweeping import Sweep
from ftb_opt.formats.atomic import check_output, write_atomically
from ftb_opt.formats.labels import element_text, node_text
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.result import Result, Status
from ftb_opt.support.arrays import Floats, Ints, join, places_in_group
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import figure as number_text
from ftb_opt.support.text import printable

_SUFFIXES = (".png", ".svg", ".pdf")
_BLUE, _GREEN, _ORANGE, _RED, _GREY = "#1f5fa8", "#3aa76d", "#e08a00", "#c8102e", "#b8bcc2"
_MOST_CANDIDATES, _MOST_NAMES = 20_000, 60


def _axes(title: str, size: tuple[float, float] = (7, 4.2)) -> Any:
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise InputError('pictures need matplotlib; install it with: pip install ".[plot]"') from None
    axes = Figure(figsize=size, dpi=130, layout="constrained").subplots()
    axes.set_title(printable(title), parse_math=False)
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def check_picture(path: str | os.PathLike[str]) -> None:
    """Fail now, and not after a long solve, if no picture can be saved here."""
    check_output(path, _SUFFIXES)
    _axes("")


def save(figure: Any, path: str | os.PathLike[str]) -> None:
    """Write a figure as .png, .svg or .pdf, atomically."""
    stream = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(stream, format=check_output(path, _SUFFIXES)[1:])
    write_atomically(path, stream.getvalue())


def network(instance: Instance | GraphicMatroid, result: Result) -> Any:
    """The chosen links over the candidates, with safe links and the witness or the unprotected links marked."""
    instance = instance if isinstance(instance, Instance) else Instance(instance)
    graph = instance.matroid
    if not isinstance(graph, GraphicMatroid):
        raise InputError("only a graph can be drawn as a network")
    outcome = result.status if result.cost is None else f"{result.status}, cost {number_text(result.cost)}"
    axes = _axes(f"{instance.name}, k = {result.k}: {outcome}".removeprefix(", "), (7, 5.5))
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
        color=_GREY,
        linewidth=0.8,
        alpha=faint,
    )
    draw(chosen, "chosen", color=_BLUE, linewidth=1.8)
    draw(np.intersect1d(chosen, graph.ground.positions(instance.safe)), "chosen, and safe", color=_GREEN, linewidth=3.6)
    draw(weak, weak_name, color=_RED, linewidth=2.8, linestyle=(0, (2, 1)))
    axes.scatter(*points.T, s=max(2, min(22, 2500 / max(len(points), 1))), color="#222222", zorder=3)
    # A short link is lost between its nodes, so a witness also gets rings around its ends.
    broken = graph.ground.positions(result.witness or ())
    ends = np.union1d(graph.tails[broken], graph.heads[broken])
    axes.scatter(*points[ends].T, s=260, facecolors="none", edgecolors=_RED, linewidths=1.6, zorder=4)
    for at in range(len(points)) if len(points) <= _MOST_NAMES else ():
        name = node_text(graph, graph.nodes[at])[:24]
        axes.annotate(name, points[at], xytext=(4, 4), textcoords="offset points", fontsize=7, parse_math=False)
    if len(points) > _MOST_NAMES and len(ends):
        names = ", ".join(element_text(graph, label)[:40] for label in (result.witness or ())[:3])
        axes.set_title(f"{axes.get_title()}\nwitness: {names}{', ...' * (len(broken) > 3)}", parse_math=False)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()
    if len(graph):
        axes.figure.legend(loc="outside lower center", ncols=4, frameon=False)
    return axes.figure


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


def bounds(result: Result) -> Any:
    """The best cost and the lower bound over time."""
    axes = _axes(f"k = {result.k}: {result.status}")
    if result.history:
        seconds, found, proven = np.array(result.history, dtype=np.float64).T
        axes.step(seconds, found, where="post", color=_BLUE, label="best verified set")
        axes.step(seconds, proven, where="post", color=_ORANGE, label="lower bound")
        # The first set and bound are crude, and at full scale would flatten all that follows.
        spread = max(
            1.5 * (found[-1] - proven[-1]), min(np.median(found - proven) * 3, found[0] - proven[0]), 0.002 * found[-1]
        )
        if spread:
            axes.set_ylim(max(0, found[-1] - spread), found[-1] + spread)
        axes.ticklabel_format(axis="y", useOffset=False)
        axes.legend(frameon=False)
    axes.set(xlabel="seconds", ylabel="cost")
    return axes.figure


def costs(sweep: Sweep) -> Any:
    """Cost against k, with the lower bound wherever a cost is not proven."""
    axes = _axes("The cost of surviving k failures")
    found = [result for result in sweep.results if result.cost is not None]
    axes.plot(
        [result.k for result in found], [float(result.cost or 0) for result in found], "o-", color=_BLUE, label="cost"
    )
    if unproven := [result for result in found if result.limit]:
        axes.plot(
            [r.k for r in unproven],
            [float(r.lower_bound or 0) for r in unproven],
            "^",
            color=_ORANGE,
            label="lower bound",
        )
    if sweep.beyond:
        axes.axvline(sweep.beyond.k, color=_RED, linestyle="--", label="infeasible from here")
    axes.xaxis.get_major_locator().set_params(integer=True)
    axes.set(xlabel="k", ylabel="cost", ylim=(0, None))
    axes.legend(frameon=False, loc="upper left")
    return axes.figure


def profile(ratios: Mapping[str, Sequence[float]]) -> Any:
    """A performance profile, from each method's times over the best time; infinite where it has no proof."""
    axes = _axes("Performance profile")
    widest = 2 * max((ratio for values in ratios.values() for ratio in values if math.isfinite(ratio)), default=1)
    for method, values in ratios.items():
        solved = sorted(filter(math.isfinite, values))
        shares = join([range(len(solved) + 1), [len(solved)]]) / max(len(values), 1)
        axes.step([1, *solved, widest], shares, where="post", label=method)
    axes.set_xscale("log", base=2)
    axes.set(xlabel="time, as a multiple of the fastest method's", ylabel="share of instances proven", ylim=(0, 1.03))
    axes.legend(frameon=False, loc="lower right")
    return axes.figure
