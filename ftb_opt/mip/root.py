"""The root node, shared by all back ends: cut, price, round and fix until the gap stops closing."""

import numpy as np

from ftb_opt.mip.heuristics.guide import Guide
from ftb_opt.mip.relaxation import Relaxation
from ftb_opt.separation.rows import EPSILON, is_integral

import os
T=lambda n,d: float(os.environ.get(n,d))
_ROUNDS_PER_PHASE = int(T("PH",3))
_SLOW = T("LP",0.05)
_WORTH_SEARCHING = T("WS",0.4)
_PATIENCE = int(T("PAT2",6))
_DIVE_SHARE = 6


def solve_root(relaxation: Relaxation) -> None:
    """First the rows that feasibility needs, then the stronger families as well, a phase of rounds at a time."""
    search = relaxation.search
    relaxation.solve()
    strengthen, searches, slow_phases = False, 0, 0
    while not search.closed:
        before = relaxation.value
        exhausted = _cut(relaxation, strengthen, _ROUNDS_PER_PHASE)
        relaxation.price()
        if search.closed:
            return
        gain = abs(relaxation.value - before)
        entering = relaxation.cheapest_waiting(2 * search.problem.rank, below=-1e-7)
        guide = Guide(search, relaxation.snapshot(), relaxation.scale.costs(relaxation.columns))
        if guide.networks:
            # Local search is dear, so it waits until the cuts alone are not about to close the gap.
            guide.round(relaxation.x)
            if strengthen and gain < _WORTH_SEARCHING * relaxation.room and not search.closed:
                searches += 1
                guide.kick(int(T("KICK",.4)*min(searches, 3) * search.problem.rank))
        elif exhausted or gain < _SLOW * relaxation.room:
            guide.round(relaxation.x)
        if os.environ.get("V"): print(f"{search.run.deadline.elapsed:.3f} lp {relaxation.value:.1f} bound {search.bound} ub {search.cost} cols {len(relaxation.columns)} wait {len(relaxation.waiting)} rows {len(relaxation.rows)} nnz {sum(len(r.elements) for r in relaxation.rows)} in {len(entering)}")
        if search.closed:
            return
        slow = exhausted or gain < _SLOW * relaxation.room
        slow_phases = slow_phases + 1 if slow else 0
        relaxation.tighten(entering)
        relaxation.solve()
        if strengthen and not len(entering) and (exhausted or slow_phases >= (T("SPH",1) if guide.networks else _PATIENCE)):
            break
        strengthen = strengthen or slow or (guide.networks is not None and gain < T("EARLY",50) * relaxation.room)
    if not search.closed:
        if not guide.networks:
            _dive(relaxation)
        relaxation.price()


def _cut(relaxation: Relaxation, strengthen: bool, rounds: int) -> bool:
    """Add rows and solve again, a few times. Says whether no more rows were found."""
    for _ in range(rounds):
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


def _dive(relaxation: Relaxation) -> None:
    """Buy the likeliest elements a few at a time and let the LP adapt, until it is whole or too dear."""
    search, forced = relaxation.search, np.zeros(len(relaxation.columns), dtype=bool)
    while relaxation.value <= relaxation.scale.down(search.target):
        x = relaxation.x
        fractional = np.flatnonzero((x > EPSILON) & (x < 1 - EPSILON))
        if len(fractional):
            likeliest = fractional[np.argsort(-x[fractional], kind="stable")[: len(fractional) // _DIVE_SHARE + 1]]
            forced[likeliest] = True
            relaxation.force(likeliest, True)
            relaxation.solve()
        if _cut(relaxation, False, 2) and is_integral(relaxation.x):
            break
    relaxation.force(np.flatnonzero(forced), False)
    relaxation.solve()
