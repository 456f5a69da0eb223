"""The root node, shared by all back ends: cut, price, round and fix until the gap stops closing."""

import numpy as np

from ftb_opt.mip.heuristics.guide import Guide
from ftb_opt.mip.relaxation import Relaxation
from ftb_opt.separation.rows import is_integral

import os
T=lambda n,d: float(os.environ.get(n,d))
_ROUNDS_PER_PHASE = int(T("PH",5))
_LEAST_PROGRESS = T("LP",0.05)


def solve_root(relaxation: Relaxation) -> None:
    search = relaxation.search
    relaxation.solve()
    strengthen = False
    phase = 0
    while not search.closed:
        before = relaxation.value
        converged = _cut(relaxation, strengthen)
        relaxation.price()
        if search.closed:
            return
        entering = relaxation.cheapest_waiting(search.problem.rank, below=-1e-7)
        progress = relaxation.value - before
        slow = progress < _LEAST_PROGRESS * relaxation.room
        if strengthen or converged or slow:
            phase += 1
            Guide(relaxation).round(relaxation.x, int(T("KICK",1)*search.problem.rank))
        if os.environ.get("V"): print(f"{search.run.deadline.elapsed:.3f} lp {relaxation.value:.1f} bound {search.bound} ub {search.cost} cols {len(relaxation.columns)} wait {len(relaxation.waiting)} rows {len(relaxation.rows)} nnz {sum(len(r.elements) for r in relaxation.rows)} in {len(entering)}")
        if search.closed:
            return
        slow = progress < _LEAST_PROGRESS * relaxation.room
        relaxation.tighten(entering)
        relaxation.solve()
        if strengthen and (converged or slow) and not len(entering):
            relaxation.price()
            return
        strengthen = strengthen or converged or slow


def _cut(relaxation: Relaxation, strengthen: bool) -> bool:
    """A few rounds of rows. Says whether they ran out."""
    for _ in range(_ROUNDS_PER_PHASE):
        x = relaxation.x
        rows = relaxation.cuts.needed(x)
        if not rows and is_integral(x):
            relaxation.search.insist(relaxation.columns[x > 0.5])
        if strengthen:
            rows += relaxation.cuts.stronger(x, relaxation.rows)
        if not rows:
            return True
        relaxation.add(rows)
        relaxation.solve()
        if not relaxation.is_priced and relaxation.value > relaxation.scale.down(relaxation.search.target):
            break
    return False
