"""Phasor measurement units without zero injection: read a MATPOWER case with numpy, and solve one model in HiGHS."""

from pathlib import Path

import numpy as np
from scipy.optimize import LinearConstraint
from scipy.sparse import csr_array

from benchmarks.baselines.highs import minimize
from benchmarks.outcome import Outcome
from ftb_opt.support.arrays import Ints

_ISOLATED = 4


def solve(path: Path, k: int, limit: float) -> Outcome:
    """Each bus needs k + 1 units at itself and its neighbours."""
    text = path.read_text(encoding="utf-8")
    numbers, kinds = _columns(text, "bus", (0, 1))
    tails, heads, statuses = _columns(text, "branch", (0, 1, 10))
    live = numbers[kinds != _ISOLATED]
    position = np.full(numbers.max() + 1, -1)
    position[live] = buses = np.arange(len(live))
    works = (statuses != 0) & (position[tails] >= 0) & (position[heads] >= 0)
    tails, heads = position[tails[works]], position[heads[works]]
    rows, columns = np.concatenate([buses, tails, heads]), np.concatenate([buses, heads, tails])
    table = csr_array((np.ones(len(rows), dtype=bool), (rows, columns))).astype(float)
    found = minimize(np.ones(len(live)), LinearConstraint(table, k + 1), limit)
    cost = None if found.x is None else round(found.fun)
    return Outcome(bool(found.success), cost, cost if found.success else found.mip_dual_bound)


def _columns(text: str, table: str, columns: tuple[int, ...]) -> Ints:
    start = text.index("[", text.index(f"\nmpc.{table} ")) + 1
    lines = text[start : text.index("];", start)].replace(";", "").splitlines()
    return np.loadtxt(lines, np.int64, comments="%", usecols=columns, unpack=True)
