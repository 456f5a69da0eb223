"""Zero-half rows: add some valid rows and bounds so that the right side is odd, halve, and round up."""

import itertools
from collections.abc import Callable, Iterator

import numpy as np

from ftb_opt.problem.oracle.rows import EPSILON, Row, RowArrays, end_to_end
from ftb_opt.problem.oracle.sums.halving import RowTable, diverse
from ftb_opt.problem.oracle.sums.odd_sums import MAX_WEIGHT, odd_sums
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.support.arrays import Floats, Ints, lengths, runs

MAX_FRACTIONAL = 5000  # The elimination's table is square in their number.
_TRIED_OVERLAP, _TAKEN_OVERLAP = 4.0, 1.0  # How often better sums may hold a sum's rows, and a row's columns.

Parts = Callable[[Ints, Ints], list[list[Reason]]]
"""Given where each sum starts, and the numbers of their rows, the reasons that each rests on."""


def halved_rows(
    system: RowArrays, x: Floats, rng: np.random.Generator, parts_of: Parts, origin: Ints, entry_weight: float
) -> Iterator[Row]:
    """Zero-half rows of the system that x violates. `origin` names the columns.

    Sums of few parts stay useful longer, and are preferred. Each entry of a row counts as `entry_weight` parts.
    """
    is_fractional = (x > EPSILON) & (x < 1 - EPSILON)
    (fractional,) = is_fractional.nonzero()
    if len(fractional) > MAX_FRACTIONAL:
        return
    table = RowTable(*system, x)
    slacks = table.slacks()
    order = np.lexsort((lengths(system.starts) * rng.random(len(slacks)), slacks))  # Short rows give short sums.
    order = order[slacks[order] < MAX_WEIGHT]
    sum_starts, members, violations = odd_sums(system, slacks, order, x, rng.permutation(fractional))
    if not len(violations):
        return
    best_first = (-violations / (lengths(sum_starts) + 1)).argsort(kind="stable")
    tried = diverse(sum_starts, members, np.ones(len(slacks), dtype=bool), best_first, _TRIED_OVERLAP)
    rows = table.halved(sum_starts, members, tried)
    scores = rows.violations / np.maximum(rows.parts + entry_weight * lengths(rows.starts), 1)
    best_first = (-scores).argsort(kind="stable")
    taken = tried[diverse(rows.starts, rows.columns, is_fractional, best_first, _TAKEN_OVERLAP)]
    sum_starts, members = table.tidied(sum_starts, members, taken, slacks)
    rows = table.halved(sum_starts, members, np.arange(len(taken)))
    spans = itertools.pairwise(rows.starts.tolist())
    parts, capped = parts_of(sum_starts, members), runs(rows.capped, rows.capped_starts)
    for (start, end), rhs, own_parts, own_capped in zip(spans, rows.rhs.tolist(), parts, capped, strict=True):
        reason = Reason(Rule.ROUNDED_SUM, own_capped, origin, (2, 1), None, own_parts)
        # Copies, or one row that stays in a pool would keep the whole array alive.
        yield Row(rows.columns[start:end].copy(), rows.values[start:end].copy(), rhs, reason)


def halved_known_rows(known: list[Row], x: Floats, rng: np.random.Generator, origin: Ints) -> list[Row]:
    """As `halved_rows`, for rows that are written out."""

    def parts_of(sum_starts: Ints, members: Ints) -> list[list[Reason]]:
        return [[known[at].reason for at in own.tolist()] for own in runs(members, sum_starts)]

    return list(halved_rows(end_to_end(known), x, rng, parts_of, origin, entry_weight=0.5))
