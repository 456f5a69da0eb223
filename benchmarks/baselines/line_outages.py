"""Phasor measurement units against the loss of a line, without zero injection, as one covering model for HiGHS."""

from collections import Counter
from typing import Any

import numpy as np
from scipy.optimize import LinearConstraint
from scipy.sparse import csr_array

from benchmarks.baselines.highs import minimize
from benchmarks.outcome import Outcome


def solve(units: Any, weights: Any, is_summed: bool, limit: float) -> Outcome:
    """A unit is sure to see a bus if it stands there, or measures two lines to it. Otherwise it relies on one line.

    The textbook model has a row for each bus and each line there. If it `is_summed`, a bus has one row instead: a sure
    unit, or two others. That is exact only where each bus has one possible unit.
    """
    lines = units.base.lines
    ends = (lines.tails + lines.heads).tolist()
    seers: list[dict[int, int | None]] = [{} for _ in range(len(units.base))]
    for unit, (bus, measured) in enumerate(zip(units.buses.tolist(), units.measured.lists(), strict=True)):
        counts = Counter(ends[line] - bus for line in measured)
        for line in measured:
            seers[ends[line] - bus][unit] = line if counts[ends[line] - bus] == 1 else None
        seers[bus][unit] = None
    if is_summed:
        rows = [{unit: 2 if line is None else 1 for unit, line in own.items()} for own in seers]
    else:
        rows = [
            {unit: 1 for unit, line in own.items() if line != out}
            for own in seers
            for out in set(own.values()) - {None} or [-1]
        ]
    entries = [(at, unit, value) for at, row in enumerate(rows) for unit, value in row.items()]
    owners, columns, values = np.array(entries).T
    table = csr_array((values, (owners, columns)), (len(rows), len(units)))
    found = minimize(weights, LinearConstraint(table, 1 + is_summed), limit)
    cost = None if found.x is None else round(found.fun)
    return Outcome(bool(found.success), cost, cost if found.success else found.mip_dual_bound)
