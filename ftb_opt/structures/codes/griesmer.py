"""Griesmer rows over GF(q).

A feasible set, seen modulo a flat of corank c, generates a code of dimension c and distance k + 1. Its length
is at least the sum over i < c of ceil((k + 1) / q^i), which can be well above the flat row's k + c.
"""

from collections.abc import Iterator

from ftb_opt.problem.oracle.interface import Point
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.structures.codes.bounds import shortest_length_bound


class GriesmerRows:
    def __init__(self, field: int, distance: int) -> None:
        self.field, self.distance = field, distance

    def __call__(self, point: Point) -> Iterator[Row]:
        for row in point.known:
            dimension = row.surviving_rank or 0
            if dimension > 1 and (length := shortest_length_bound(self.field, dimension, self.distance)) > row.rhs:
                reason = Reason(Rule.CODE_LENGTH, data=(self.field,), parts=[row.reason])
                yield Row(row.elements, row.coefficients, length, reason)
