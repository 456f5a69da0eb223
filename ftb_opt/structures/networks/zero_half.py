"""Zero-half rows: add some valid rows and bounds so that the right side is odd, halve, and round up.

Over the cuts of a graph these are the odd-partition, F-partition and SP-partition rows and, for k = 1, the
blossoms and combs. One search modulo 2 over all nearly tight cuts looks for all of them at once.
"""

from collections.abc import Iterator

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.point import Point
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.rows import EPSILON, Row
from ftb_opt.structures.networks.halving import RowTable
from ftb_opt.structures.networks.lift import HalvedSum
from ftb_opt.structures.networks.odd_sums import MAX_WEIGHT, odd_sums
from ftb_opt.structures.networks.sides import terminal_groups
from ftb_opt.structures.networks.tight_sets import Shores, TightSets
from ftb_opt.support.arrays import Floats, Ints, join, mask_of, offsets

_MAX_FRACTIONAL = 5000  # The elimination's table is square in their number.
_RECENT_SHARE = 0.3  # Of the second point, which lies between the present one and those just before.


class ZeroHalfRows:
    """For a connected graph, and k > 0."""

    def __init__(self, problem: Problem, graph: GraphicMatroid) -> None:
        self.tight_sets = TightSets(graph, problem.strength(problem.threats[0]), problem.k + 1)
        self.even_k = problem.k % 2 == 0
        self.is_terminal = None
        if not problem.duty.needs_basis:
            self.is_terminal = mask_of(join(terminal_groups(problem, graph)), len(graph.nodes))

    def __call__(self, point: Point) -> Iterator[Row]:
        yield from self._rows_at(point.x, point)
        # Rows that also cut off the points just before are harder to sidestep. That pays at even k only.
        if self.even_k and not np.array_equal(point.x, point.recent):
            yield from self._rows_at((1 - _RECENT_SHARE) * point.x + _RECENT_SHARE * point.recent, point)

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
        cuts = slice(len(shores.first))  # No goal that can be met asks for more than all of a cut.
        rhs[cuts] = np.minimum(rhs, np.add.reduceat(coefficients, starts[:-1]))[cuts]
        if self.is_terminal is not None:  # Nor does a cut with all terminals on one side ask for anything.
            before = offsets(self.is_terminal[shores.nodes])
            held = before[shores.last] - before[shores.first]
            rhs[cuts] *= (held > 0) & (held < self.is_terminal.sum())
        system = (starts, elements, coefficients, rhs)
        slacks = np.maximum(np.add.reduceat(x[elements] * coefficients, starts[:-1]) - rhs, 0).round(6)
        order = np.lexsort((np.diff(starts) * rng.random(len(rhs)), slacks))  # Short rows give short sums.
        order = order[slacks[order] < MAX_WEIGHT]
        sum_starts, members = odd_sums(system, slacks, order, x, rng.permutation(fractional))
        table = RowTable(*system, x)
        row_starts, columns, _, _, violations, parts = table.halved(sum_starts, members)
        # Sums of few parts stay useful longer. At odd k, it also pays to keep the tree's LP sparse.
        scores = violations / np.maximum(parts + (0 if self.even_k else np.diff(row_starts) / 2), 1)
        taken = table.diverse(row_starts, columns, np.argsort(-scores, kind="stable"))
        sum_starts, members = table.tidied(sum_starts, members, taken, slacks)
        row_starts, columns, values, sides, _, _ = table.halved(sum_starts, members)
        for at in range(len(taken)):
            span = slice(row_starts[at], row_starts[at + 1])
            lift = _lift(members[sum_starts[at] : sum_starts[at + 1]], shores, known) if point.lifts else None
            yield Row(columns[span].copy(), values[span].copy(), int(sides[at]), lift)


def _lift(members: Ints, shores: Shores, known: list[Row]) -> HalvedSum:
    count = len(shores.first)
    parts = [
        shores.nodes[shores.first[m] : shores.last[m]] if m < count else known[m - count].lift for m in members.tolist()
    ]
    return HalvedSum(parts)
