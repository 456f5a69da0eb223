"""Minimum-cut separation for the graph baselines, on rustworkx's Stoer-Wagner and SciPy's maximum flow."""

from collections.abc import Iterator, Sequence

import numpy as np
import rustworkx as rx
from scipy.sparse import csgraph, csr_array

from ftb_opt import GraphicMatroid
from ftb_opt.support.arrays import Floats, Ints

_FLOW_UNIT = 10**6  # SciPy's flows are whole numbers.


def stars(graph: GraphicMatroid) -> list[Ints]:
    return [np.flatnonzero((graph.tails == node) | (graph.heads == node)) for node in range(len(graph.nodes))]


def violated_cuts(graph: GraphicMatroid, x: Floats, need: int, dead: Sequence[int] = ()) -> list[Ints]:
    """The cut of each component of the support, or else a minimum cut and those found by splitting its sides.

    The `dead` nodes are left out.
    """
    used = np.flatnonzero(x > 1e-6)
    support = rx.PyGraph()
    support.add_nodes_from(range(len(graph.nodes)))
    support.add_edges_from(zip(graph.tails[used].tolist(), graph.heads[used].tolist(), x[used].tolist(), strict=True))
    support.remove_nodes_from(dead)
    shores = [list(nodes) for nodes in rx.connected_components(support)]
    if len(shores) == 1:
        shores, pieces = [], [support]
        while pieces:
            piece = pieces.pop()
            value, side = rx.stoer_wagner_min_cut(piece, float) or (need, [])
            if value < need - 1e-4:
                for nodes in (list(side), list(set(piece.node_indices()) - set(side))):
                    shores.append([piece[node] for node in nodes])
                    if len(shores) < 10 and len(nodes) > 3:
                        pieces.append(piece.subgraph(nodes))
    cuts = {}
    for shore in shores:
        inside = np.zeros(len(graph.nodes), dtype=bool)
        inside[shore] = True
        cut = np.flatnonzero(inside[graph.tails] != inside[graph.heads])
        if x[cut].sum() < need - 1e-4:
            cuts[cut.tobytes()] = cut
    return list(cuts.values())


def terminal_cuts(tails: Ints, heads: Ints, x: Floats, terminals: Ints, need: int) -> Iterator[Ints]:
    """Sets of arcs that carry too little from the first terminal to another: the nearest to each of the two."""
    count, capacity = max(tails.max(), heads.max()) + 1, np.rint(x * _FLOW_UNIT).astype(np.int32)
    network = csr_array((capacity, (tails, heads)), shape=(count, count))
    network.eliminate_zeros()
    for terminal in terminals[1:].tolist():
        flow = csgraph.maximum_flow(network, terminals[0], terminal)
        if flow.flow_value < (need - 1e-4) * _FLOW_UNIT:
            residual = network - flow.flow > 0
            near, far = np.zeros((2, count), dtype=bool)
            near[csgraph.breadth_first_order(residual, terminals[0], return_predecessors=False)] = True
            far[csgraph.breadth_first_order(residual.T, terminal, return_predecessors=False)] = True
            yield from (np.flatnonzero(side[tails] & ~side[heads]) for side in (near, ~far))
