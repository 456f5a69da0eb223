"""Instances with one option each. A shape turns a plain task and a seed into the question that a user would ask."""

from __future__ import annotations  # Or `np.random` would load for every contestant.

from collections.abc import Callable
from dataclasses import replace

import numpy as np

import ftb_opt as ftb
from benchmarks.cases import Task, graph_of, load, task_of

Shape = Callable[[Task, "np.random.Generator"], Task]


def plain(task: Task, rng: np.random.Generator) -> Task:
    return task


def best_effort(task: Task, rng: np.random.Generator) -> Task:
    return replace(task, options={"best_effort": True})


def dead_end(task: Task, rng: np.random.Generator) -> Task:
    count = len(task.graph.nodes)
    graph = graph_of(np.append(task.graph.tails, rng.integers(count)), np.append(task.graph.heads, count))
    return Task(graph, np.append(task.weights, task.weights.max()), task.k, {"best_effort": True})


def _safe(task: Task, rng: np.random.Generator, count: int) -> Task:
    return replace(task, options={"safe": np.sort(rng.choice(len(task.weights), count, replace=False))})


def fifth_safe(task: Task, rng: np.random.Generator) -> Task:
    return _safe(task, rng, len(task.weights) // 5)


def safe_20(task: Task, rng: np.random.Generator) -> Task:
    return _safe(task, rng, 20)


def safe_45(task: Task, rng: np.random.Generator) -> Task:
    return _safe(task, rng, 45)


def _short_links(task: Task, rng: np.random.Generator, count: int) -> list[np.ndarray]:
    """Sets of four among the shortest links, of which there are three for each node."""
    short = np.argsort(task.weights, kind="stable")[: 3 * len(task.graph.nodes)]
    return [rng.choice(short, 4, replace=False) for _ in range(count)]


def scenarios(task: Task, rng: np.random.Generator) -> Task:
    return replace(task, options={"scenarios": _short_links(task, rng, 20)})


def groups(task: Task, rng: np.random.Generator) -> Task:
    return replace(task, options={"groups": _short_links(task, rng, 10)})


def node_failures(task: Task, rng: np.random.Generator) -> Task:
    return replace(task, options={"node_failures": True})


def installed(task: Task, rng: np.random.Generator) -> Task:
    """The cheapest spanning tree."""
    return replace(task, options={"installed": np.array(ftb.solve(task.graph, 0, weights=task.weights).elements)})


def required_and_forbidden(task: Task, rng: np.random.Generator) -> Task:
    """Ten and thirty of the shortest links."""
    short = rng.permutation(np.argsort(task.weights, kind="stable")[: 3 * len(task.graph.nodes)])
    return replace(task, options={"required": short[:10], "forbidden": short[10:40]})


def terminals(task: Task, rng: np.random.Generator) -> Task:
    count = len(task.graph.nodes)
    return replace(task, options={"terminals": np.sort(rng.choice(count, count // 5, replace=False))})


def sources(task: Task, rng: np.random.Generator) -> Task:
    return replace(task, options={"sources": np.sort(rng.choice(len(task.graph.nodes), 3, replace=False))})


def three_classes(task: Task, rng: np.random.Generator) -> Task:
    """One node in ten needs three routes, and three in ten need two. The others have the task's k.

    In a sparse network the classes are drawn among the nodes to which all links together give that many routes.
    """
    import networkx as nx

    count, graph = (
        len(task.graph.nodes),
        nx.Graph(zip(task.graph.tails.tolist(), task.graph.heads.tolist(), strict=True)),
    )
    survive: dict[int, int] = {}
    for k, share in ((2, 0.1), (1, 0.3)):
        able = range(count) if nx.density(graph) == 1 else sorted(max(nx.k_edge_components(graph, k + 1), key=len))
        survive |= dict.fromkeys(
            [node for node in rng.permutation(able).tolist() if node not in survive][: int(share * count)], k
        )
    return replace(task, options={"survive": survive})


def degree_limits(task: Task, rng: np.random.Generator) -> Task:
    """No node has more links than it needs. This shape and the next are for users' own models."""
    return replace(task, options={"most_degree": task.k + 1})


def budget(task: Task, rng: np.random.Generator) -> Task:
    """Each link also takes 1 to 100 days of work, of which there are a tenth fewer than random links would take."""
    days, count = rng.integers(1, 101, len(task.weights)), len(task.graph.nodes) * (task.k + 1) // 2
    return replace(task, options={"budget": (days, int(0.9 * days.mean() * count))})


def _vectors(task: Task) -> np.ndarray:
    assert isinstance(task.matroid, ftb.LinearMatroid)
    return task.matroid.vectors


def floats(task: Task, rng: np.random.Generator) -> Task:
    return replace(task, matroid=ftb.LinearMatroid(np.array(_vectors(task), dtype=float) / 100))


def fifth_installed(task: Task, rng: np.random.Generator) -> Task:
    return replace(task, options={"installed": rng.choice(len(task.weights), len(task.weights) // 5, replace=False)})


def threes(task: Task, rng: np.random.Generator) -> Task:
    """Each element is in one group."""
    return replace(task, options={"groups": rng.permutation(len(task.weights)).reshape(-1, 3)})


def tens(task: Task, rng: np.random.Generator) -> Task:
    return replace(task, options={"groups": rng.permutation(len(task.weights)).reshape(-1, 10)})


def bus_devices(task: Task, rng: np.random.Generator) -> Task:
    """Of `meters`: each has the injection of its bus, and the flows there."""
    vectors = _vectors(task)
    buses, flows = vectors.shape[1], len(vectors) - vectors.shape[1]
    at_bus = {bus: [*np.flatnonzero(vectors[:flows, bus]).tolist(), flows + bus] for bus in range(buses)}
    return Task(ftb.Devices(task.matroid, at_bus), task.weights[:buses], task.k)


def five_targets(task: Task, rng: np.random.Generator) -> Task:
    """Differences of two coordinates."""
    first, *others = rng.permutation(np.eye(_vectors(task).shape[1], dtype=int))[:6]
    return replace(task, options={"targets": (others - first).tolist()})


SHAPES: dict[str, Shape] = {
    shape.__name__: shape
    for shape in (
        plain, best_effort, dead_end, fifth_safe, safe_20, safe_45, scenarios, groups, node_failures, installed,
        required_and_forbidden, terminals, degree_limits, budget, floats, fifth_installed, threes, tens, bus_devices,
        five_targets, sources, three_classes,
    )
}  # fmt: skip


def load_shaped(source: str, k: int) -> Task:
    """A source as `load` takes it, which " + SHAPE SEED", " + steiner", " + pmu" or " + pmu zero" may follow."""
    source, _, asked = source.partition(" + ")
    shape, _, argument = asked.partition(" ")
    if shape == "pmu":
        return task_of(ftb.read(source, kind="pmu", zero_injection=argument == "zero"), k)
    if shape == "steiner":
        from ftb_opt.structures.networks.job import node_positions

        instance = ftb.read(source)
        task, marked = task_of(instance, k), instance.marked_terminals
        nodes = node_positions(task.graph, marked, "terminals")
        return replace(shaped(task, "plain", 0), options={"terminals": nodes})
    return shaped(load(source, k), shape, int(argument)) if shape else load(source, k)


def shaped(task: Task, shape: str, seed: int) -> Task:
    """Nodes and links are numbered first, so that a label is a position."""
    if isinstance(task.matroid, ftb.GraphicMatroid):
        task = replace(task, matroid=graph_of(task.graph.tails, task.graph.heads))
    return SHAPES[shape](task, np.random.default_rng(seed))
