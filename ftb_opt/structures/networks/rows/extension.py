"""The coefficients that the reason of a row gives to links which are not in the LP yet.

A link counts once in a cut that it crosses. For any other row, a table has the coefficient of each pair of nodes.
"""

import itertools
from typing import NamedTuple

import numpy as np

from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.structures.networks.job import Connected
from ftb_opt.support.arrays import NOTHING, Array, Ints, join, offsets


class Table(NamedTuple):
    """Some `nodes`, and the coefficient of each pair of them. The last row and column stand for any other node."""

    nodes: Ints
    coefficients: Array


class Extensions:
    """Most rows leave the LP before anything is priced against them, so each table is built on first use."""

    def __init__(self, problem: Problem, node_count: int) -> None:
        self.job, self.node_count = problem.job, node_count
        self._tables: dict[Reason, Table] = {}

    def table(self, reason: Reason) -> Table | None:
        """None for a plain cut, which needs none."""
        if reason.rule in (Rule.CUT, Rule.FEEDING) and not len(self._dead_nodes(reason)):
            return None
        if reason not in self._tables:
            if reason.rule is Rule.CUT:
                self._tables[reason] = self._halved_sum([reason.members] * 2, [], [], self._dead_nodes(reason))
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
            return self.job.after(cut.outage.causes).dead
        return NOTHING

    def _zero_half_table(self, reason: Reason) -> Table:
        """A partition's row is half the sum of the cuts around its parts, and the rest is one of them."""
        partitions, *others = reason.parts
        sizes, labels = partitions.data
        sides, halves, tables = [], [], []
        for start, end in itertools.pairwise(offsets(sizes).tolist()):
            nodes = partitions.members[start:end]
            if labels[end - 1] < 0:  # All have the label of the first part, so it is a cut.
                sides.append(nodes)
            else:
                parts = labels[start:end]
                halves += [nodes, *(nodes[parts == part] for part in set(parts.tolist()))]
        for other in others:
            if table := self.table(other):
                tables.append(table)
            else:
                sides.append(other.members)
        return self._halved_sum(sides, halves, tables)

    def _halved_sum(self, sides: list[Ints], halves: list[Ints], tables: list[Table], dead: Ints = NOTHING) -> Table:
        """Half the sum of some cuts and tables, rounded up. The cuts of `halves` count half in that sum."""
        weights = np.repeat(np.array([1, 0.5], dtype=np.float32), [len(sides), len(halves)])
        sides = sides + halves
        members = join(sides)
        place = np.zeros(self.node_count, dtype=np.int64)
        place[members] = place[dead] = place[join(table.nodes for table in tables)] = 1
        nodes = np.flatnonzero(place)
        place[nodes] = np.arange(len(nodes))
        inside = np.zeros((len(nodes) + 1, len(sides)), dtype=np.float32)
        inside[place[members], np.repeat(np.arange(len(sides)), list(map(len, sides)))] = 1
        one_way = (inside * weights) @ (1 - inside).T
        total = (one_way + one_way.T).astype(np.int32)
        for table in tables:
            at = np.full(len(nodes) + 1, -1)
            at[place[table.nodes]] = np.arange(len(table.nodes))
            total += table.coefficients.take(at, 0).take(at, 1)
        total = (total + 1) >> 1
        total[place[dead]] = total[:, place[dead]] = 0
        return Table(nodes, total.astype(np.int8 if total.max() < 128 else np.int32))


def _partition_table(reason: Reason) -> Table:
    """A link between parts counts once. If more can fail, it counts for each of its ends outside the rest."""
    parts = np.append(reason.data[0], -1)
    coefficients = (parts != parts[:, None]).astype(np.int8)
    if reason.outage and reason.outage.k:
        coefficients[:-1, :-1] *= 2
    return Table(reason.members, coefficients)
