"""General lower bounds on the length of a linear code. No table is consulted."""

import functools
import math
from fractions import Fraction

from ftb_opt.support.deadline import checkpoint

_MAX_DELSARTE_LENGTH = 40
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
    return length <= _MAX_DELSARTE_LENGTH and _delsarte_size(q, length, distance) < q**dimension


def _spheres_overlap(q: int, length: int, dimension: int, distance: int) -> bool:
    if distance % 2 == 0:  # Puncturing keeps the radius, and gives the sharper count.
        length, distance = length - 1, distance - 1
    return sum(math.comb(length, i) * (q - 1) ** i for i in range(distance // 2 + 1)) * q**dimension > q**length


def _delsarte_size(q: int, length: int, distance: int) -> Fraction | float:
    """Delsarte's bound on the number of words: a floating-point LP's answer, proven in exact arithmetic."""
    import pyscipopt

    # A binary code of even distance can be made to have even weights only.
    weights = range(distance, length + 1, 2 if q == 2 else 1)
    degrees = range(1, length + 1)
    ratios = [[Fraction(_krawtchouk(q, length, j, w), _krawtchouk(q, length, j, 0)) for j in degrees] for w in weights]
    lp = pyscipopt.LP()
    lp.addCols([[] for _ in degrees], [1.0] * length)
    lp.addRows(
        [[(j, -float(value)) for j, value in enumerate(row)] for row in ratios],
        [1.0] * len(ratios),
        [lp.infinity()] * len(ratios),
    )
    try:
        lp.solve()
    except Exception:  # PySCIPOpt reports numerical trouble as a bare Exception.
        return math.inf
    multipliers = [Fraction(max(value, 0)) for value in lp.getPrimal()]
    least = min(-sum(m * value for m, value in zip(multipliers, row, strict=True)) for row in ratios)
    return 1 + sum(multipliers) / least if least > 0 else math.inf


def _krawtchouk(q: int, length: int, degree: int, weight: int) -> int:
    return sum(
        (-1) ** i * (q - 1) ** (degree - i) * math.comb(weight, i) * math.comb(length - weight, degree - i)
        for i in range(degree + 1)
    )
