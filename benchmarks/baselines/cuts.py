"""Minimum-cut separation for the graph baselines, on rustworkx's Stoer-Wagner."""

from collections.abc import Sequence

import numpy as np
import rustworkx as rx

from ftb_opt import GraphicMatroid
from ftb_opt.support.arrays import Floats, Ints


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
    sides = [list(nodes) for nodes in rx.connected_components(support)]
    if len(sides) == 1:
        sides, pieces = [], [support]
        while pieces:
            piece = pieces.pop()
            value, side = rx.stoer_wagner_min_cut(piece, float) or (need, [])
            if value < need - 1e-4:
                for nodes in (list(side), list(set(piece.node_indices()) - set(side))):
                    sides.append([piece[node] for node in nodes])
                    if len(sides) < 10 and len(nodes) > 3:
                        pieces.append(piece.subgraph(nodes))
    cuts = {}
    for side in sides:
        inside = np.zeros(len(graph.nodes), dtype=bool)
        inside[side] = True
        cut = np.flatnonzero(inside[graph.tails] != inside[graph.heads])
        if x[cut].sum() < need - 1e-4:
            cuts[cut.tobytes()] = cut
    return list(cuts.values())
