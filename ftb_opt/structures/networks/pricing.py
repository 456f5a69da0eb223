"""Pricing in dense graphs: most edges stay out of the LP until their reduced cost calls them in."""

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.rows import Row
from ftb_opt.structures.networks.lift import HalvedSum
from ftb_opt.support.arrays import Floats, Ints, Mask, join
from ftb_opt.support.deadline import checkpoint

_EXTRA_NEIGHBOURS = 6
_MAX_PAIRS_PER_EDGE = 40


def starting_columns(problem: Problem, costs: Floats) -> Mask:
    """The elements that the first LP holds: each node's near neighbours in a dense graph, and otherwise all."""
    graph, near = problem.matroid, problem.k + 1 + _EXTRA_NEIGHBOURS
    if not isinstance(graph, GraphicMatroid):
        return np.ones(problem.size, dtype=bool)
    node_count = len(graph.nodes)
    if near >= node_count or problem.size <= near * node_count or node_count**2 > _MAX_PAIRS_PER_EDGE * problem.size:
        return np.ones(problem.size, dtype=bool)
    keys = costs + (1 + costs) * 1e-9 * (problem.elements * 0.6180339887 % 1)  # Spreads ties over the nodes.
    table = np.full((node_count, node_count), np.inf)
    table[graph.tails, graph.heads] = table[graph.heads, graph.tails] = keys
    reach = np.partition(table, near - 1, axis=1)[:, near - 1]
    # A lift counts every edge once, so those that a threat counts differently are in from the start.
    chosen = problem.safe | (keys <= np.maximum(reach[graph.tails], reach[graph.heads]))
    chosen[join(threat.lost for threat in problem.threats)] = True
    return chosen


def dual_load(graph: GraphicMatroid, edges: Ints, rows: list[Row], duals: Floats) -> Floats:
    """For edges outside the LP, the sum over rows of dual times coefficient.

    A coefficient is what each end would have against a far node, plus a correction if the row touches both.
    """
    node_count = len(graph.nodes)
    potential, correction = np.zeros(node_count), np.zeros((node_count, node_count))
    for row, dual in zip(rows, duals.tolist(), strict=True):
        checkpoint()
        if isinstance(row.lift, HalvedSum):
            nodes, table = row.lift.table(node_count)
            alone = dual * table[-1, :-1]
            potential[nodes] += alone
            correction[nodes[:, None], nodes] += dual * table[:-1, :-1] - alone - alone[:, None]
        else:
            assert row.lift is not None, "a row without a lift does not hold while edges are being priced"
            potential[row.lift] += dual
            if len(row.lift) > 1:
                correction[row.lift[:, None], row.lift] -= 2 * dual
    tails, heads = graph.tails[edges], graph.heads[edges]
    return potential[tails] + potential[heads] + correction[tails, heads]


def lifted(graph: GraphicMatroid, rows: list[Row], edges: Ints, first_column: int) -> list[Row]:
    """The rows with coefficients for `edges`, which become the columns from `first_column` on."""
    node_count, tails, heads = len(graph.nodes), graph.tails[edges], graph.heads[edges]
    extended = []
    for row in rows:
        checkpoint()
        at = np.full(node_count, -1)
        if isinstance(row.lift, HalvedSum):
            nodes, table = row.lift.table(node_count)
            at[nodes] = np.arange(len(nodes))
            values = table[at[tails], at[heads]]
        else:
            assert row.lift is not None
            at[row.lift] = 0
            values = at[tails] != at[heads]
        (touched,) = values.nonzero()
        if not len(touched):
            extended.append(row)
            continue
        elements = np.concatenate([row.elements, first_column + touched])
        extended.append(
            Row(elements, np.concatenate([row.coefficients, values[touched]]), row.rhs, row.lift, row.surviving_rank)
        )
    return extended
