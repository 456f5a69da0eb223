"""A rota by HiGHS: add the Hall rows that its answer breaks and solve again, first as an LP and then as a MIP."""

import time
from typing import Any

import numpy as np
from scipy.optimize import LinearConstraint
from scipy.sparse import csr_array

from benchmarks.baselines.highs import minimize
from benchmarks.outcome import Outcome
from ftb_opt.structures.default.surplus import short_post_sets


def solve(rota: Any, wages: Any, k: int, limit: float) -> Outcome:
    """Any posts of a shift need k more workers than they have places. Short ones are found by ftb_opt's own flows."""
    ends, bound, is_whole = time.perf_counter() + limit, 0.0, False
    rows: dict[bytes, tuple[Any, int]] = {}

    def add(shift: Any, posts: Any) -> None:
        row = np.zeros(len(wages))
        row[shift.workers] = shift.serves[posts].any(axis=0)
        need = int(shift.needs[posts].sum()) + k
        rows[row.tobytes()] = row, max(need, rows.get(row.tobytes(), (row, 0))[1])

    for shift in rota.shifts:
        for posts in (every := np.arange(len(shift.needs)), *every[:, None]):
            add(shift, posts)
    while (seconds := ends - time.perf_counter()) > 0:
        table, needs = zip(*rows.values(), strict=True)
        found = minimize(wages, LinearConstraint(csr_array(np.array(table)), needs), seconds, integrality=is_whole)
        if found.x is None:
            break
        x, is_short = found.x.round() if is_whole else found.x, False
        bound = max(bound, found.fun if found.success else found.mip_dual_bound or 0)
        for shift in rota.shifts:
            for posts in short_post_sets(shift.serves, shift.needs, x[shift.workers], k):
                add(shift, posts)
                is_short = True
        if is_whole and not is_short:
            return Outcome(bool(found.success), round(found.fun), bound)
        is_whole |= not is_short
    return Outcome(False, None, bound)
