"""Pricing in dense graphs: most edges stay out of the LP until their reduced cost calls them in."""

from typing import cast

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.oracle.rows import Row, renumbered
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reasons import Reason, parts_first
from ftb_opt.problem.solve.pool import LeftRows
from ftb_opt.structures.networks.rows.extension import Extensions, add_row
from ftb_opt.structures.networks.rows.pair_sums import PairSums
from ftb_opt.support.arrays import Floats, Ints, Mask, join, without
from ftb_opt.support.deadline import checkpoint

_EXTRA_NEIGHBOURS = 6  # The first LP has each node's k + 1 cheapest edges, and so many more.
_FEW_EDGES = 300  # They cost the LP less than pricing them would.
_MAX_PAIRS_PER_EDGE = 40  # Pricing fills a table of all pairs of nodes, which a sparser graph does not repay.


class EdgePricing:
    """Reasons name nodes by their numbers in the LP's graph, which has only the nodes that its edges touch."""

    def __init__(self, problem: Problem, graph: GraphicMatroid) -> None:
        self.problem, self.graph = problem, cast(GraphicMatroid, graph.restrict_at(problem.elements))
        self.extensions = Extensions(problem, len(self.graph.nodes))

    def pinned_columns(self) -> Ints:
        """An edge at each node, so that none drops out and changes the numbers of the others."""
        order = self.problem.by_cost
        first = np.full(len(self.graph.nodes), len(order))
        for ends in (self.graph.tails, self.graph.heads):
            np.minimum.at(first, ends[order], np.arange(len(order)))
        return order[first]

    def starting_columns(self, costs: Floats) -> Mask:
        """Each node's near neighbours in a dense graph, and otherwise all edges."""
        problem, graph = self.problem, self.graph
        node_count, near = len(graph.nodes), problem.k + 1 + _EXTRA_NEIGHBOURS
        if (
            near >= node_count
            or problem.size <= max(near * node_count, _FEW_EDGES)
            or node_count**2 > _MAX_PAIRS_PER_EDGE * problem.size
        ):
            return np.ones(problem.size, dtype=bool)
        keys = costs + (1 + costs) * 1e-9 * (problem.elements * 0.6180339887 % 1)  # Spreads ties over the nodes.
        table = np.full((node_count, node_count), np.inf)
        table[graph.tails, graph.heads] = table[graph.heads, graph.tails] = keys
        reach = np.partition(table, near - 1, axis=1)[:, near - 1]
        # An extension counts every edge once, so those that an outage counts differently are in from the start.
        chosen = problem.safe | (keys <= np.maximum(reach[graph.tails], reach[graph.heads]))
        chosen[join(outage.lost for outage in problem.outages)] = True
        return chosen

    def dual_load(self, elements: Ints, rows: list[Row], duals: Floats) -> Floats:
        sums = PairSums(len(self.graph.nodes))
        for row, dual in zip(rows, duals.tolist(), strict=True):
            add_row(sums, row.reason, self.extensions.table(row.reason), dual)
        return sums.of_pairs(self.graph.tails[elements], self.graph.heads[elements])

    def coefficients(self, reason: Reason, elements: Ints) -> Ints:
        at, tails, heads = np.full(len(self.graph.nodes), -1), self.graph.tails[elements], self.graph.heads[elements]
        if table := self.extensions.table(reason):
            at[table.nodes] = np.arange(len(table.nodes))
            return table.coefficients[at[tails], at[heads]].astype(np.int64)
        at[reason.members] = 0
        return (at[tails] != at[heads]).astype(np.int64)

    def carried_over(self, left: LeftRows) -> list[Row]:
        """Rows of another LP on the same nodes. A link that was no column there is treated as one that enters."""
        origin, earlier, graph = self.problem.origin, left.problem.origin, cast(GraphicMatroid, left.problem.matroid)
        number = np.full(max(origin.max(), earlier.max()) + 1, -1)
        number[origin] = self.problem.elements
        column = number[earlier]
        column[(self.graph.tails[column] != graph.tails) | (self.graph.heads[column] != graph.heads)] = -1
        rows = _against_any_failures(left.rows) if left.problem.has_joint_failures else left.rows
        new = without(self.problem.elements, column[column >= 0])
        rows = self.extended(renumbered(rows, column), new, self.problem.size)
        return renumbered(rows, join([self.problem.elements, new]))

    def extended(self, rows: list[Row], elements: Ints, first_column: int) -> list[Row]:
        extended = []
        for row in rows:
            checkpoint()
            values = self.coefficients(row.reason, elements)
            (touched,) = values.nonzero()
            if len(touched):
                columns = np.concatenate([row.elements, first_column + touched])
                row = row.over(columns, np.concatenate([row.coefficients, values[touched]]))
            extended.append(row)
        self.extensions.keep_only([row.reason for row in rows])  # Any later sum is made of these, or of newer rows.
        return extended


def _against_any_failures(rows: list[Row]) -> list[Row]:
    """Those that rest on no scenario, group or node, which another question may lack."""
    is_bare: dict[Reason, bool] = {}
    for reason in parts_first([row.reason for row in rows]):
        is_bare[reason] = (reason.outage is None or reason.outage.is_bare) and all(map(is_bare.get, reason.parts))
    return [row for row in rows if is_bare[row.reason]]
