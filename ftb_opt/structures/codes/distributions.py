"""MacWilliams' identities, which give the number of words of each weight in the dual code from those in the code.

Where no whole numbers make all of those counts possible, there is no code. An LP only suggests why: each proof is a
sum of conditions, checked in integers.
"""

import math
from fractions import Fraction

import numpy as np

from ftb_opt.support.deadline import checkpoint
from ftb_opt.support.fallbacks import note_fallback

_MAX_CASES = 20
_MAX_SPLIT_LINES = 10**4  # Among more, one word more or less is lost in the LP's tolerance.

_Condition = list[int]
"""A number for each weight, whose sum over the nonzero words of the code is not negative."""


def has_no_distribution(q: int, length: int, dimension: int, weights: list[int], dual_distance: int) -> bool:
    """True only if no code has words of the first of these weights and of none but these, and so heavy a dual.

    The nonzero words come in `lines` of q - 1 multiples, which have one weight.
    """
    words = q**dimension - 1
    lines = words // (q - 1)

    def at_least(count: int, at: int) -> _Condition:
        return [lines * (other == at) - count for other in range(len(weights))]

    at_zero, *at_weights = (_krawtchouk(q, length, weight) for weight in (0, *weights))
    dual_counts = [[words * values[j] + at_zero[j] for values in at_weights] for j in range(1, length + 1)]
    cases = [[*dual_counts, *map(_negated, dual_counts[: dual_distance - 1]), at_least(1, 0)]]
    for _ in range(_MAX_CASES):
        conditions = cases.pop()
        if (shares := _shares(conditions)) is not None:
            counts = shares * min(lines, _MAX_SPLIT_LINES)
            fractional = np.flatnonzero(np.abs(counts - counts.round()) > 1e-3)
            if lines > _MAX_SPLIT_LINES or not len(fractional):
                return False
            at = int(fractional[-1])
            below = math.floor(counts[at])
            cases += [[*conditions, at_least(below + 1, at)], [*conditions, _negated(at_least(below, at))]]
        if not cases:
            return True
    return False


def _negated(condition: _Condition) -> _Condition:
    return [-value for value in condition]


def _shares(conditions: list[_Condition]) -> np.ndarray | None:
    """The share of each weight that meets the conditions best; None if some sum of them is negative at every weight."""
    import pyscipopt

    checkpoint()
    count, scales = len(conditions[0]), [max(1, *map(abs, condition)) for condition in conditions]
    lp = pyscipopt.LP()
    lp.addCols([[] for _ in range(count + 1)], [0.0] * count + [1.0])  # The last is by how much a condition is missed.
    rows = [[value / scale for value in condition] + [1.0] for condition, scale in zip(conditions, scales, strict=True)]
    entries = [[(at, value) for at, value in enumerate(row) if value] for row in [*rows, [1.0] * count]]
    lp.addRows(entries, [0.0] * len(rows) + [1.0], [lp.infinity()] * len(rows) + [1.0])
    try:
        lp.solve()
    except Exception:  # PySCIPOpt reports numerical trouble as a bare Exception.
        note_fallback("the LP behind a bound on a code's length failed, so a weaker bound was used")
        return np.zeros(count)
    *shares, missed = lp.getPrimal()
    if missed > 0:
        duals = zip(lp.getDual(), scales, conditions, strict=False)
        terms = [(Fraction(dual) / scale, condition) for dual, scale, condition in duals if dual > 0]
        if all(sum(times * condition[at] for times, condition in terms) < 0 for at in range(count)):
            return None
    return np.array(shares)


def _krawtchouk(q: int, length: int, weight: int) -> list[int]:
    """For each j, what a word of this weight adds to the count of dual words of weight j, times the code's size."""
    values = [1, (q - 1) * length - q * weight]
    for j in range(1, length):
        following = ((q - 1) * (length - j) + j - q * weight) * values[j] - (q - 1) * (length - j + 1) * values[j - 1]
        values.append(following // (j + 1))
    return values
