"""The lazy rows that an expert would write for each question.

What only an option needs loads on first use, or it would slow the start-up of the plain baselines.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from benchmarks.baselines.cocircuit_rows import vector_model
from benchmarks.baselines.covering import Cover, LazyModel
from benchmarks.baselines.cuts import stars, violated_cuts
from benchmarks.cases import Task
from ftb_opt import GraphicMatroid
from ftb_opt.support.arrays import Floats, Ints, as_ints, join, mask_of, without


def lazy_model(task: Task) -> LazyModel:
    if not isinstance(task.matroid, GraphicMatroid):
        return vector_model(task)
    if not {"terminals", "survive"} & task.options.keys():
        return _spanning(task)
    from benchmarks.baselines.terminal_rows import terminal_model

    return terminal_model(task)


def _spanning(task: Task) -> LazyModel:
    """A cut needs k + 1 links or a safe one, and k + 1 - j links after j groups or nodes have failed.

    Best effort takes the bridges as safe, which is right where no other cut has k links or fewer.
    """
    graph, options, need = task.graph, task.options, task.k + 1
    safe = _bridges(task) if options.get("best_effort") else as_ints(options.get("safe", ()))
    strength, installed = np.where(mask_of(safe, len(graph)), need, 1), as_ints(options.get("installed", ()))
    links_at = stars(graph)

    def after_failures(x: Floats) -> Iterator[Cover]:
        for lost, dead, left in _joint_failures(task, links_at):
            if dead or x[lost].sum() > need - left + 1e-4:  # Otherwise the plain rows imply these.
                cuts = violated_cuts(graph, x * ~mask_of(lost, len(x)), left, dead)
                yield from (Cover(without(cut, lost), left) for cut in cuts)

    def separate(x: Floats) -> list[Cover]:
        plain = [Cover(cut, need, strength[cut]) for cut in violated_cuts(graph, x * strength, need)]
        return plain or list(after_failures(x))

    first = [Cover(star, need, strength[star]) for star in links_at]
    first += [Cover(installed, len(installed))] if len(installed) else []
    return LazyModel(np.where(mask_of(installed, len(graph)), 0, task.weights), first, separate)


def _bridges(task: Task) -> Ints:
    import networkx as nx

    graph = nx.Graph()
    graph.add_edges_from((*task.graph.ends(link), {"link": link}) for link in range(len(task.graph)))
    return as_ints([graph.edges[bridge]["link"] for bridge in nx.bridges(graph)])


def _joint_failures(task: Task, links_at: list[Ints]) -> Iterator[tuple[Ints, list[int], int]]:
    """The links and the nodes that are lost, and how many links each cut needs then."""
    yield from ((lost, [], 1) for lost in task.options.get("scenarios", ()))
    risks = [(group, []) for group in task.options.get("groups", ())]
    risks += [(links, [node]) for node, links in enumerate(links_at) if task.options.get("node_failures")]
    for count in range(1, task.k + 1):
        for struck in itertools.combinations(risks, count):
            dead = [node for _, nodes in struck for node in nodes]
            yield join(links for links, _ in struck), dead, task.k + 1 - count
