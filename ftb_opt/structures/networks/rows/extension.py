"""The coefficients that the reason of a row gives to links which are not in the LP yet.

A link counts once in a cut that it crosses. For any other row, a table has the coefficient of each pair of nodes.
"""

from typing import NamedTuple

import numpy as np

from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.structures.networks.job import Connected
from ftb_opt.structures.networks.rows.pair_sums import PairSums
from ftb_opt.support.arrays import NOTHING, Array, Ints, distinct, join


class Table(NamedTuple):
    """Some `nodes`, and the coefficient of each pair of them. The last row and column stand for any other node."""

    nodes: Ints
    coefficients: Array


class Extensions:
    """Most rows leave the LP before anything is priced against them, so each table is built on first use."""

    def __init__(self, problem: Problem, node_count: int) -> None:
        self.job, self.node_count = problem.job, node_count
        self._tables: dict[Reason, Table] = {}
        self._spare_sums: PairSums | None = None

    def table(self, reason: Reason) -> Table | None:
        """None for a plain cut, which needs none."""
        if reason.rule in (Rule.CUT, Rule.FEEDING) and not len(self._dead_nodes(reason)):
            return None
        if reason not in self._tables:
            if reason.rule is Rule.CUT:
                self._tables[reason] = self._cut_without_dead_nodes(reason)
            elif reason.rule is Rule.SAFE_PARTITION:
                self._tables[reason] = _partition_table(reason)
            else:
                assert reason.rule is Rule.ROUNDED_SUM, f"a row of the rule {reason.rule.name} cannot be priced"
                self._tables[reason] = self._zero_half_table(reason)
        return self._tables[reason]

    def keep_only(self, reasons: list[Reason]) -> None:
        self._tables = {reason: self._tables[reason] for reason in reasons if reason in self._tables}

    def _dead_nodes(self, cut: Reason) -> Ints:
        """Their links count for nothing. Those of a lost group may count, which only weakens the row."""
        if cut.outage and cut.outage.causes and isinstance(self.job, Connected):
            return self.job.after(cut.outage).dead
        return NOTHING

    def _cut_without_dead_nodes(self, cut: Reason) -> Table:
        dead = self._dead_nodes(cut)
        nodes = distinct(join([cut.members, dead]))
        is_inside, is_alive = np.append(np.isin(nodes, cut.members), False), np.append(~np.isin(nodes, dead), True)
        return Table(nodes, ((is_inside != is_inside[:, None]) & is_alive & is_alive[:, None]).astype(np.int8))

    def _zero_half_table(self, reason: Reason) -> Table:
        """Half the sum of its parts, rounded up. A partition's row counts each link between its parts once."""
        partitions, *others = reason.parts
        tables = list(map(self.table, others))  # First, since they use the same sums.
        sums, self._spare_sums = self._spare_sums or PairSums(self.node_count), None  # A stop leaves them half done.
        sums.add_partitions(partitions.members, *partitions.data)
        for other, table in zip(others, tables, strict=True):
            add_row(sums, other, table, 1)
        nodes, total = sums.take_halved()
        self._spare_sums = sums
        return Table(nodes, total.astype(np.int8 if total.max() < 128 else np.int32))


def add_row(sums: PairSums, reason: Reason, table: Table | None, weight: float) -> None:
    if table:
        sums.add_table(*table, weight)
    else:
        sums.add_cut(reason.members, weight)


def _partition_table(reason: Reason) -> Table:
    """A link between parts counts once. If more can fail, it counts for each of its ends outside the rest."""
    parts = np.append(reason.data[0], -1)
    coefficients = (parts != parts[:, None]).astype(np.int8)
    if reason.outage and reason.outage.k:
        coefficients[:-1, :-1] *= 2
    return Table(reason.members, coefficients)
