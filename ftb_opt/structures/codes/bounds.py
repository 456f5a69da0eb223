"""General lower bounds on the length of a linear code, and the rows that they give. No table is consulted."""

import functools
import math
from collections.abc import Iterator

from ftb_opt.problem.oracle.interface import Point
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.structures.codes.distributions import has_no_distribution
from ftb_opt.support.deadline import checkpoint

_MAX_COUNTED_LENGTH = 40
_MAX_DIMENSION = 64


def griesmer_length(q: int, dimension: int, distance: int) -> int:
    head = min(dimension, distance.bit_length())  # Later terms are all 1.
    return sum(-(-distance // q**i) for i in range(head)) + dimension - head


@functools.lru_cache(maxsize=4096)
def shortest_length_bound(q: int, dimension: int, distance: int) -> int:
    """No code over GF(q) of this dimension and distance is shorter."""
    if q == 2 and distance % 2:  # A parity bit raises an odd distance by one.
        return shortest_length_bound(q, dimension, distance + 1) - 1
    length = griesmer_length(q, dimension, distance)
    while 1 < dimension <= _MAX_DIMENSION and _is_ruled_out(q, length, dimension, distance):
        length += 1
    return length


def _is_ruled_out(q: int, length: int, dimension: int, distance: int) -> bool:
    """Whether there is no such code, given that there is no shorter one."""
    checkpoint()
    if _spheres_overlap(q, length, dimension, distance):
        return True
    # Shortening on one coordinate, or on a lightest word of the dual code, leaves a smaller code.
    if length - 1 < shortest_length_bound(q, dimension - 1, distance):
        return True
    dual_distance = 1
    while dual_distance <= dimension and not _spheres_overlap(q, length, length - dimension, dual_distance + 1):
        dual_distance += 1
    if dual_distance < dimension and all(
        length - weight < griesmer_length(q, dimension - weight + 1, distance) for weight in range(1, dual_distance + 1)
    ):
        return True
    if length > _MAX_COUNTED_LENGTH:
        return False
    # A shortest code has a word of weight `distance`, or it could be punctured.
    weights = _possible_weights(q, length, dimension, distance)
    return distance not in weights or has_no_distribution(
        q, length, dimension, weights, _least_dual_weight(q, length, dimension, distance)
    )


def _possible_weights(q: int, length: int, dimension: int, distance: int) -> list[int]:
    """Off the support of a word of weight w, the code has one dimension less and the distance d - w + ceil(w / q),
    where that is positive. And a binary code of even distance can be made to have even weights only.
    """
    return [
        weight
        for weight in range(distance, length + 1, 2 if q == 2 else 1)
        if (residual := distance - weight - -weight // q) <= 0
        or length - weight >= shortest_length_bound(q, dimension - 1, residual)
    ]


def _least_dual_weight(q: int, length: int, dimension: int, distance: int) -> int:
    """Shortening on a dual word of weight w costs only w - 1 dimensions. For w = 1 it would give a shorter code."""
    weight = 2
    while weight <= dimension and length - weight < shortest_length_bound(q, dimension - weight + 1, distance):
        weight += 1
    return weight


def _spheres_overlap(q: int, length: int, dimension: int, distance: int) -> bool:
    if distance % 2 == 0:  # Puncturing keeps the radius, and gives the sharper count.
        length, distance = length - 1, distance - 1
    return sum(math.comb(length, i) * (q - 1) ** i for i in range(distance // 2 + 1)) * q**dimension > q**length


def length_rows(q: int, distance: int, point: Point) -> Iterator[Row]:
    """Modulo a flat of corank c, a feasible set is a code of dimension c. That can need far more than k + c vectors."""
    for row in point.known:
        dimension = row.surviving_rank or 0
        if dimension > 1 and (length := shortest_length_bound(q, dimension, distance)) > row.rhs:
            reason = Reason(Rule.CODE_LENGTH, data=(q,), parts=[row.reason])
            yield Row(row.elements, row.coefficients, length, reason)
