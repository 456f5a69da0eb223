"""networkx's `k_edge_augmentation`, a heuristic, for its cost only."""

import networkx as nx

from benchmarks.cases import Task
from benchmarks.outcome import Outcome


def solve(task: Task, limit: float) -> Outcome:
    edges = zip(task.graph.tails.tolist(), task.graph.heads.tolist(), strict=True)
    available = dict(zip(edges, task.weights.tolist(), strict=True))
    chosen = nx.k_edge_augmentation(nx.empty_graph(len(task.graph.nodes)), task.k + 1, avail=available)
    return Outcome(cost=sum(available.get((u, v), available.get((v, u), 0)) for u, v in chosen))
