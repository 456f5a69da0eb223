"""Pricing in dense graphs: most edges stay out of the LP until their reduced cost calls them in."""

from dataclasses import replace

import numpy as np

from ftb_opt.arrays import Floats, Ints, Mask, join, offsets
from ftb_opt.deadline import checkpoint
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem import Problem
from ftb_opt.separation.rows import Lift, Row

_EXTRA_NEIGHBOURS = 4
_MAX_PAIRS_PER_EDGE = 40
_SHORES_PER_PRODUCT = 256


def starting_columns(problem: Problem, costs: Floats) -> Mask:
    """The elements that the first LP holds: each node's near neighbours in a dense graph, and otherwise all."""
    graph, near = problem.matroid, problem.k + 1 + _EXTRA_NEIGHBOURS
    if not isinstance(graph, GraphicMatroid) or problem.best_effort:
        return np.ones(problem.size, dtype=bool)
    node_count = len(graph.nodes)
    if near >= node_count or problem.size <= near * node_count or node_count**2 > _MAX_PAIRS_PER_EDGE * problem.size:
        return np.ones(problem.size, dtype=bool)
    keys = costs + (1 + costs) * 1e-9 * (np.arange(problem.size) * 0.6180339887 % 1)  # Spreads ties over the nodes.
    table = np.full((node_count, node_count), np.inf)
    table[graph.tails, graph.heads] = table[graph.heads, graph.tails] = keys
    reach = np.partition(table, near - 1, axis=1)[:, near - 1]
    # A lift counts every edge once, so those that a threat counts differently are in from the start.
    chosen = problem.safe | (keys <= np.maximum(reach[graph.tails], reach[graph.heads]))
    chosen[join(threat.lost for threat in problem.threats)] = True
    return chosen


def _lifts(rows: list[Row]) -> list[Lift]:
    lifts = [row.lift for row in rows if row.lift]
    assert len(lifts) == len(rows), "a row without a lift is not valid while edges are still being priced"
    return lifts


def _membership(shores: list[Ints], node_count: int) -> Mask:
    table = np.zeros((node_count, len(shores)), dtype=bool)
    table[join(shores), np.repeat(np.arange(len(shores)), [len(shore) for shore in shores])] = True
    return table


def dual_load(graph: GraphicMatroid, edges: Ints, rows: list[Row], duals: Floats) -> Floats:
    """For edges outside the LP, the sum over rows of dual times coefficient."""
    node_count = len(graph.nodes)
    active = np.flatnonzero(duals > 0)
    lifts = _lifts([rows[at] for at in active.tolist()])
    shares = duals[active] / [lift.divisor for lift in lifts]
    nodes = [lift.nodes for lift in lifts]
    potential = np.bincount(join(nodes), np.repeat(shares, list(map(len, nodes))), node_count).astype(np.float64)
    shores = [shore for lift in lifts for shore in lift.shores]
    shares = np.repeat(shares, [len(lift.shores) for lift in lifts])
    # An edge leaves the shores that hold either end, less twice those that hold both.
    common = np.zeros((node_count, node_count))
    for start in range(0, len(shores), _SHORES_PER_PRODUCT):
        checkpoint()
        inside = _membership(shores[start : start + _SHORES_PER_PRODUCT], node_count).astype(np.float64)
        common += (inside * shares[start : start + _SHORES_PER_PRODUCT]) @ inside.T
    potential += common.diagonal()
    tails, heads = graph.tails[edges], graph.heads[edges]
    return potential[tails] + potential[heads] - 2 * common[tails, heads]


def lifted(graph: GraphicMatroid, rows: list[Row], edges: Ints, first_column: int) -> list[Row]:
    """The rows with coefficients for `edges`, which become the columns from `first_column` on."""
    lifts, tails, heads = _lifts(rows), graph.tails[edges], graph.heads[edges]
    singles = np.zeros((len(graph.nodes), len(rows)), dtype=np.int32)
    owners = np.repeat(np.arange(len(rows)), [len(lift.nodes) for lift in lifts])
    np.add.at(singles, (join(lift.nodes for lift in lifts), owners), 1)
    inside = _membership([shore for lift in lifts for shore in lift.shores], len(graph.nodes))
    starts = offsets([len(lift.shores) for lift in lifts])
    running = np.pad(np.cumsum(inside[tails] ^ inside[heads], axis=1, dtype=np.int32), ((0, 0), (1, 0)))
    counts = (singles[tails] + singles[heads] + running[:, starts[1:]] - running[:, starts[:-1]]).T
    extended = list(rows)
    for at in np.flatnonzero(counts.any(axis=1)).tolist():
        row, (touched,) = rows[at], counts[at].nonzero()
        extended[at] = replace(
            row,
            elements=np.concatenate([row.elements, first_column + touched]),
            coefficients=np.concatenate([row.coefficients, counts[at, touched] // lifts[at].divisor]),
        )
    return extended
