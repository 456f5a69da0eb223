"""Zero-half rows: add some valid rows and bounds so that the right side is odd, halve, and round up.

Over the cuts of a graph these are the odd-partition, F-partition and SP-partition rows and, for k = 1, the
blossoms and combs. One search modulo 2 over all nearly tight cuts looks for all of them at once.
"""

from collections.abc import Iterator

import numpy as np

from ftb_opt.arrays import Floats, Ints, join, offsets
from ftb_opt.compiled import floats, helper, ints, kernel
from ftb_opt.deadline import checkpoint
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.mip.cuts.point import Point
from ftb_opt.mip.cuts.tight_sets import Shores, TightSets
from ftb_opt.problem import Problem
from ftb_opt.separation.lift import HalvedSum
from ftb_opt.separation.rows import EPSILON, Row

_WORD = 60
_MAX_WEIGHT = 0.96
_MAX_FRACTIONAL = 5000
_MAX_SUMS = 2000


class ZeroHalfRows:
    def __init__(self, problem: Problem) -> None:
        graph = problem.matroid
        assert isinstance(graph, GraphicMatroid)
        self.tight_sets = TightSets(graph, problem.strength(problem.threats[0]), problem.k + 1)

    @staticmethod
    def applies(problem: Problem) -> bool:
        graph = problem.matroid
        connected = isinstance(graph, GraphicMatroid) and problem.rank == len(graph.nodes) - 1
        return connected and problem.k > 0 and not problem.best_effort

    def __call__(self, point: Point) -> Iterator[Row]:
        yield from self._rows_at(point.x, point)
        # Rows that also cut off the points just before are harder to sidestep. That pays at even k only.
        if self.tight_sets.need % 2 and not np.array_equal(point.x, point.recent):
            yield from self._rows_at(0.7 * point.x + 0.3 * point.recent, point)

    def _rows_at(self, x: Floats, point: Point) -> Iterator[Row]:
        rng = point.rng
        fractional = np.flatnonzero((x > EPSILON) & (x < 1 - EPSILON))
        if len(fractional) > _MAX_FRACTIONAL:
            return
        shores = self.tight_sets(x, rng)
        known = [row for row in point.known if len(row.elements)]
        starts = offsets(join([np.diff(shores.starts), [len(row.elements) for row in known]]))
        elements = join([shores.edges, *(row.elements for row in known)])
        coefficients = join([self.tight_sets.strength[shores.edges], *(row.coefficients for row in known)])
        rhs = join([np.full(len(shores.first), self.tight_sets.need), [row.rhs for row in known]])
        system = (starts, elements, coefficients, rhs)
        slacks = np.maximum(np.add.reduceat(x[elements] * coefficients, starts[:-1]) - rhs, 0).round(6)
        order = np.lexsort((np.diff(starts) * rng.random(len(rhs)), slacks))  # Short rows give short sums.
        checkpoint()
        sum_starts, members = _odd_sums(
            *system, slacks, order[slacks[order] < _MAX_WEIGHT], x, rng.permutation(fractional)
        )
        checkpoint()
        row_starts, columns, values, sides, scores = _halve(*system, sum_starts, members, x)
        for at in _diverse(row_starts, columns, np.argsort(-scores, kind="stable"), x).tolist():
            span = slice(row_starts[at], row_starts[at + 1])
            lift = _lift(members[sum_starts[at] : sum_starts[at + 1]], shores, known) if point.lifts else None
            yield Row(columns[span].copy(), values[span].copy(), int(sides[at]), lift)


def _lift(members: Ints, shores: Shores, known: list[Row]) -> HalvedSum:
    count = len(shores.first)
    parts = [
        shores.nodes[shores.first[m] : shores.last[m]] if m < count else known[m - count].lift for m in members.tolist()
    ]
    return HalvedSum(parts)


@helper
def _lowest_bit(word: int, bit_at: Ints) -> int:
    return bit_at[(word & -word) % 67]  # The powers of two differ modulo 67.


@kernel
def _odd_sums(
    starts: Ints,
    elements: Ints,
    coefficients: Ints,
    rhs: Ints,
    slacks: Floats,
    order: Ints,
    x: Floats,
    fractional: Ints,
) -> tuple[Ints, Ints]:
    """Sets of rows whose halved sum x violates.

    The violation is (1 - weight) / 2, where the weight adds the rows' slacks and, for each fractional column
    left odd, its distance to the nearer bound. Keep a lightest basis modulo 2, of bounds at first and then of
    rows, and look at the circuit that each row closes in it.
    """
    count = len(fractional)
    words = count // _WORD + 1
    bit_at, slot_of = ints(67), ints(len(x), -1)
    for bit in range(_WORD):
        bit_at[(1 << bit) % 67] = bit
    in_basis = ints(count * words)  # Each fractional column's unit vector, as a set of slots.
    holder, weight, odd = ints(count, -1), floats(count), ints(count)
    for slot in range(count):
        value = x[fractional[slot]]
        slot_of[fractional[slot]], weight[slot], odd[slot] = slot, min(value, 1 - value), int(value > 0.5)
        in_basis[slot * words + slot // _WORD] = 1 << slot % _WORD
    circuit, found, sum_starts, members = ints(words), {0}, [0], [0][:0]
    for step in range(2 * len(order) + count):
        for word in range(words):
            circuit[word] = 0
        if len(order) <= step < len(order) + count:  # The bounds that rows displaced get a turn of their own.
            row, slot = -1, step - len(order)
            own_weight, own_odd = (min(x[fractional[slot]], 1 - x[fractional[slot]]), int(x[fractional[slot]] > 0.5))
            for word in range(words):
                circuit[word] = in_basis[slot * words + word]
        else:
            row = order[step if step < len(order) else step - len(order) - count]
            own_weight, own_odd = slacks[row], rhs[row] & 1
            for at in range(starts[row], starts[row + 1]):
                if coefficients[at] & 1:
                    slot = slot_of[elements[at]]
                    if slot >= 0:
                        for word in range(words):
                            circuit[word] ^= in_basis[slot * words + word]
                    elif x[elements[at]] > 0.5:
                        own_odd ^= 1
        total, parity, heaviest, name, begin = own_weight, own_odd, -1, 0, len(members)
        if row >= 0:
            members.append(row)
        for word in range(words):
            bits = circuit[word]
            while bits:
                slot = word * _WORD + _lowest_bit(bits, bit_at)
                bits &= bits - 1
                total, parity = total + weight[slot], parity ^ odd[slot]
                if holder[slot] >= 0:
                    members.append(holder[slot])
                if heaviest < 0 or weight[slot] > weight[heaviest]:
                    heaviest = slot
        for member in members[begin:]:
            name ^= (member + 1) * 2654435761 % 2147483647 * (member + 7919)
        if parity and total < _MAX_WEIGHT and name not in found and len(sum_starts) <= _MAX_SUMS:
            found.add(name)
            sum_starts.append(len(members))
        else:
            del members[begin:]
        if heaviest >= 0 and weight[heaviest] > own_weight + 1e-9:
            word, bit = heaviest // _WORD, 1 << heaviest % _WORD
            circuit[word] ^= bit
            for base in range(0, count * words, words):
                if in_basis[base + word] & bit:
                    for at in range(words):
                        in_basis[base + at] ^= circuit[at]
            holder[heaviest], weight[heaviest], odd[heaviest] = row, own_weight, own_odd
    return np.array(sum_starts, dtype=np.int64), np.array(members, dtype=np.int64)


@kernel
def _halve(
    starts: Ints, elements: Ints, coefficients: Ints, rhs: Ints, sum_starts: Ints, members: Ints, x: Floats
) -> tuple[Ints, Ints, Ints, Ints, Floats]:
    """Each sum, evened out by x >= 0 or x <= 1 and halved: the rows, their right sides, and their efficacy."""
    total, touched = ints(len(x)), ints(len(x))
    row_starts, columns, values, sides, scores = [0], [0][:0], [0][:0], [0][:0], [0.0][:0]
    for number in range(len(sum_starts) - 1):
        side, width = 0, 0
        for row in members[sum_starts[number] : sum_starts[number + 1]]:
            side += rhs[row]
            for at in range(starts[row], starts[row + 1]):
                if not total[elements[at]]:
                    touched[width] = elements[at]
                    width += 1
                total[elements[at]] += coefficients[at]
        activity, norm = 0.0, 1e-9
        for column in touched[:width]:
            lowered = total[column] & 1 if x[column] > 0.5 else 0
            value = (total[column] + 1) // 2 - lowered
            side, total[column] = side - lowered, 0
            if value:
                columns.append(column)
                values.append(value)
                activity, norm = activity + value * x[column], norm + value * value
        row_starts.append(len(columns))
        sides.append((side + 1) // 2)
        scores.append((sides[-1] - activity) / np.sqrt(norm))
    return (
        np.array(row_starts, dtype=np.int64),
        np.array(columns, dtype=np.int64),
        np.array(values, dtype=np.int64),
        np.array(sides, dtype=np.int64),
        np.array(scores, dtype=np.float64),
    )


@kernel
def _diverse(starts: Ints, columns: Ints, order: Ints, x: Floats) -> Ints:
    """The rows in `order` that are not mostly about fractional columns which better rows already cover."""
    covered, taken = ints(len(x)), [0][:0]
    for row in order:
        load, width = 0, 0
        for column in columns[starts[row] : starts[row + 1]]:
            if EPSILON < x[column] < 1 - EPSILON:
                load, width = load + covered[column], width + 1
        if load <= width:
            taken.append(row)
            for column in columns[starts[row] : starts[row + 1]]:
                covered[column] += 1
    return np.array(taken, dtype=np.int64)
