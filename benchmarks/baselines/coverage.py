"""Hardening as an expert would write it for HiGHS: budgeted maximum coverage on the tree of the bridges."""

from collections.abc import Mapping, Sequence

import networkx as nx
import numpy as np
from scipy.optimize import LinearConstraint
from scipy.sparse import csr_array

from benchmarks.baselines.highs import minimize
from benchmarks.outcome import Outcome

Link = tuple[int, int]


def solve(
    installed: Sequence[Link],
    offered: Mapping[Link, int],
    sources: Sequence[int],
    demand: Sequence[int],
    budget: int,
    limit: float,
) -> Outcome:
    """The `cost` of the outcome is the least loss. It does not look for the cheapest plan of that loss."""
    hub = dict.fromkeys(sources, sources[0])
    graph = nx.MultiGraph([(hub.get(u, u), hub.get(v, v)) for u, v in installed])
    bridges = list(nx.bridges(graph))
    graph.remove_edges_from(bridges)
    piece = {node: at for at, nodes in enumerate(nx.connected_components(graph)) for node in nodes}
    root, losses = piece[sources[0]], np.bincount(list(piece.values()), [demand[node] for node in piece])
    above = {root: frozenset[int]()}  # A bridge goes by the piece below it.
    steps = list(nx.bfs_edges(nx.Graph([(piece[u], piece[v]) for u, v in bridges]), root))
    for parent, child in steps:
        above[child] = above[parent] | {child}
    for parent, child in reversed(steps):
        losses[parent] += losses[child]
    losses[root], count = 0, len(losses)
    paths = [(above[piece[hub.get(u, u)]] ^ above[piece[hub.get(v, v)]], price) for (u, v), price in offered.items()]
    paths = [(path, price) for path, price in paths if path]
    entries = [(at, at) for at in range(count)]
    entries += [(bridge, column) for column, (path, _) in enumerate(paths, count) for bridge in path]
    covering = csr_array((np.ones(len(entries)), tuple(zip(*entries, strict=True))))
    prices = np.array([0] * count + [price for _, price in paths])
    found = minimize(
        np.append(losses, np.zeros(len(paths))),
        [LinearConstraint(covering, lb=1), LinearConstraint(prices[None], ub=budget)],
        limit,
        integrality=np.arange(len(prices)) >= count,
    )
    return Outcome(found.status == 0, None if found.fun is None else round(found.fun), found.mip_dual_bound)
