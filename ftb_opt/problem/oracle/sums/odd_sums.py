"""The search modulo 2 behind zero-half rows: which rows to add up."""

import cython
import numpy as np

from ftb_opt.problem.oracle.rows import RowArrays
from ftb_opt.support.arrays import Floats, Ints
from ftb_opt.support.compiled.base import FloatView, Int, IntView, float_view, floats, index_view, int_view, ints, spend
from ftb_opt.support.compiled.containers import IntList

MAX_WEIGHT = 0.96
"""A sum of this weight is violated by 0.02, the least that is worth a row."""

_MAX_SUMS = cython.declare(cython.longlong, 2000)


def odd_sums(
    system: RowArrays, slacks: Floats, order: Ints, point: Floats, fractional: Ints
) -> tuple[Ints, Ints, Floats]:
    """Sets of the rows in `order` whose halved sum the point violates: their starts, members and violations.

    The violation is (1 - weight) / 2, where the weight adds the rows' slacks and, for each `fractional` column
    left odd, its distance to the nearer bound. Keep a lightest basis modulo 2, of bounds at first and then of
    rows, and look at the circuit that each row closes in it.
    """
    row_starts, columns, factors, sides = system
    x, rhs, slack = float_view(point), int_view(sides), float_view(slacks, len(sides))
    starts = index_view(row_starts, len(columns) + 1, len(rhs) + 1)
    elements, coefficients = index_view(columns, len(x)), int_view(factors, len(columns))
    rows, bounded = index_view(order, len(rhs)), index_view(fractional, len(x))
    basis, slot_of = _LightestBasis(point[fractional], len(rhs)), ints(len(x), -1)
    for slot in range(len(bounded)):
        slot_of[bounded[slot]] = slot
    for turn in range(2):
        for number in range(len(rows)):
            row = rows[number]
            odd = rhs[row] & 1
            for at in range(starts[row], starts[row + 1]):
                if coefficients[at] & 1:
                    if slot_of[elements[at]] >= 0:
                        basis.add_column(slot_of[elements[at]])
                    elif x[elements[at]] > 0.5:
                        odd ^= 1
            basis.close_circuit(row, slack[row], odd)
        for slot in range(0 if turn else len(bounded)):  # The bounds that rows displaced get a turn of their own.
            value = x[bounded[slot]]
            basis.add_column(slot)
            basis.close_circuit(-1, min(value, 1 - value), value > 0.5)
    weights = np.asarray(basis.sum_weights)[: basis.sum_starts.size - 1]
    return basis.sum_starts.array(), basis.members.array(), (1 - weights) / 2


@cython.final
@cython.cclass
class _LightestBasis:
    """One slot for each fractional column, held by a row or, as -1, by a bound. Sets of slots are words of 60 bits."""

    holder: IntView
    weight: FloatView
    odd: IntView
    words: Int
    in_basis: IntView  # Each column's unit vector, as a set of slots.
    circuit: IntView  # The sum of the columns added so far.
    slots: IntView  # The same, as a list.
    bit_at: IntView
    row_names: IntView
    max_weight: float
    found: set[int]
    sum_starts: IntList
    members: IntList
    sum_weights: FloatView

    def __init__(self, values: Floats, row_count: Int) -> None:
        count: Int = len(values)
        self.holder, self.words = ints(count, -1), count // 60 + 1
        self.weight, self.odd = float_view(np.minimum(values, 1 - values)), int_view(values > 0.5)
        self.in_basis, self.circuit, self.bit_at = ints(count * self.words), ints(self.words), ints(67)
        self.slots = ints(count)
        one: Int = 1
        for slot in range(count):
            self.in_basis[slot * self.words + slot // 60] = one << slot % 60
        for bit in range(60):
            self.bit_at[(one << bit) % 67] = bit  # These powers of two differ modulo 67.
        rows = np.arange(row_count)
        self.row_names = int_view((rows + 1) * 2654435761 % 2147483647 * (rows + 7919))  # Any scrambling would do.
        self.max_weight, self.found = MAX_WEIGHT, {0}
        self.sum_starts, self.members, self.sum_weights = IntList(), IntList(), floats(_MAX_SUMS)
        self.sum_starts.append(0)

    @cython.cfunc
    def add_column(self, column: Int) -> None:
        words = self.words
        for word in range(words):
            self.circuit[word] ^= self.in_basis[column * words + word]

    @cython.cfunc
    def close_circuit(self, row: Int, own_weight: float, own_odd: Int) -> None:
        """Keep the circuit of the row just added if it is light and odd, and let the row displace a heavier one."""
        total, parity, heaviest, count = own_weight, own_odd, -1, 0
        for word in range(self.words):
            bits = self.circuit[word]
            while bits:
                slot = 60 * word + self.bit_at[(bits & -bits) % 67]
                bits &= bits - 1
                total, parity = total + self.weight[slot], parity ^ self.odd[slot]
                self.slots[count] = slot
                count += 1
                if heaviest < 0 or self.weight[slot] > self.weight[heaviest]:
                    heaviest = slot
        spend(10 * self.words + count)
        if parity and total < self.max_weight and self.sum_starts.size <= _MAX_SUMS:
            self._keep(row, count, total)
        if heaviest >= 0 and self.weight[heaviest] > own_weight + 1e-9:
            self._pivot(heaviest)
            self.holder[heaviest], self.weight[heaviest], self.odd[heaviest] = row, own_weight, own_odd
        for word in range(self.words):
            self.circuit[word] = 0

    @cython.cfunc
    def _keep(self, row: Int, slot_count: Int, weight: float) -> None:
        """Keep the sum of a row and of those that hold the first `slots`, unless it is known."""
        begin, known = self.members.size, len(self.found)
        name: Int = 0
        for at in range(-1, slot_count):
            member = self.holder[self.slots[at]] if at >= 0 else row
            if member >= 0:
                self.members.append(member)
                name ^= self.row_names[member]
        self.found.add(name)
        if len(self.found) > known:
            self.sum_weights[self.sum_starts.size - 1] = weight
            self.sum_starts.append(self.members.size)
        else:
            self.members.size = begin

    @cython.cfunc
    def _pivot(self, slot: Int) -> None:
        one: Int = 1
        words, own_word, bit = self.words, slot // 60, one << slot % 60
        self.circuit[own_word] ^= bit
        for column in range(len(self.holder)):
            if self.in_basis[column * words + own_word] & bit:
                for word in range(words):
                    self.in_basis[column * words + word] ^= self.circuit[word]
        spend(len(self.holder))
