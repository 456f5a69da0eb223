"""Sums of cuts, partitions and tables, for every pair of nodes at once."""

import cython
import numpy as np

from ftb_opt.support.arrays import Array, Floats, Ints
from ftb_opt.support.compiled.base import FloatView, Int, IntView, floats, index_view, int_view, ints, spend
from ftb_opt.support.compiled.containers import IntList


@cython.final
@cython.cclass
class PairSums:
    """A pair's sum is what each of its nodes has against a far one, plus a correction where a term touches both.

    So a term takes time for its own nodes alone.
    """

    count: Int
    alone: FloatView
    correction: FloatView
    is_touched: IntView
    touched: IntList

    def __init__(self, node_count: Int) -> None:
        self.count, self.alone, self.correction = node_count, floats(node_count), floats(node_count * node_count)
        self.is_touched, self.touched = ints(node_count), IntList()

    def add_cut(self, side: Ints, weight: float) -> None:
        nodes = index_view(side, self.count)
        self._add_run(nodes, ints(len(nodes)), 0, len(nodes), weight)

    def add_partitions(self, members: Ints, sizes: Ints, labels: Ints) -> None:
        """Each run of so many members is a partition, with all other nodes as one more part. Unlike labels count 1."""
        nodes, lengths = index_view(members, self.count), index_view(sizes, len(members) + 1)
        parts = int_view(labels, len(nodes))
        start: Int = 0
        for run in range(len(lengths)):
            if start + lengths[run] > len(nodes):
                raise ValueError("a hot loop was given runs that are longer than their members")
            self._add_run(nodes, parts, start, start + lengths[run], 1.0)
            start += lengths[run]

    def add_table(self, table_nodes: Ints, coefficients: Array, weight: float) -> None:
        """The last row and column of the coefficients stand for any other node."""
        nodes, correction = index_view(table_nodes, self.count), self.correction
        size: Int = len(nodes)
        values = int_view(coefficients.ravel(), (size + 1) * (size + 1))
        far: Int = size * (size + 1)
        for first in range(size):
            row: Int = nodes[first] * self.count
            own: Int = first * (size + 1)
            self._touch(nodes[first], weight * values[far + first])
            for second in range(size):
                both: Int = values[own + second] - values[far + first] - values[far + second]
                correction[row + nodes[second]] += weight * both
        spend(size * size)

    def of_pairs(self, tail_nodes: Ints, head_nodes: Ints) -> Floats:
        tails, heads = index_view(tail_nodes, self.count), index_view(head_nodes, self.count, len(tail_nodes))
        sums, alone, correction = floats(len(tails)), self.alone, self.correction
        for at in range(len(tails)):
            sums[at] = alone[tails[at]] + alone[heads[at]] + correction[tails[at] * self.count + heads[at]]
        spend(len(tails))
        return np.asarray(sums, np.float64)

    def take_halved(self) -> tuple[Ints, Array]:
        """The nodes of a sum of whole numbers, and its table, halved and rounded up. The next sum starts from zero."""
        nodes, alone, correction = self.touched.items, self.alone, self.correction
        size: Int = self.touched.size
        table = ints((size + 1) * (size + 1))
        for first in range(size):
            row: Int = nodes[first] * self.count
            own: Int = first * (size + 1)
            for second in range(size):
                total = alone[nodes[first]] + alone[nodes[second]] + correction[row + nodes[second]]
                table[own + second] = (cython.cast(cython.longlong, total) + 1) >> 1
                correction[row + nodes[second]] = 0.0
            table[own + size] = (cython.cast(cython.longlong, alone[nodes[first]]) + 1) >> 1
            table[size * (size + 1) + first] = table[own + size]
        for first in range(size):
            alone[nodes[first]], self.is_touched[nodes[first]] = 0.0, 0
        taken, self.touched = self.touched.array(), IntList()
        spend(size * size)
        return taken, np.asarray(table, np.int64).reshape(size + 1, size + 1)

    @cython.cfunc
    def _add_run(self, nodes: IntView, parts: IntView, start: Int, end: Int, weight: float) -> None:
        correction = self.correction
        for first in range(start, end):
            row: Int = nodes[first] * self.count
            self._touch(nodes[first], weight)
            for second in range(start, end):
                correction[row + nodes[second]] -= 2 * weight if parts[first] == parts[second] else weight
        spend((end - start) * (end - start))

    @cython.cfunc
    def _touch(self, node: Int, weight: float) -> None:
        self.alone[node] += weight
        if not self.is_touched[node]:
            self.is_touched[node] = 1
            self.touched.append(node)
