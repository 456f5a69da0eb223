"""The root node, shared by all back ends: cut, price, round and fix until the gap stops closing."""

import numpy as np

from ftb_opt.methods.mip.heuristic import PrimalHeuristic
from ftb_opt.methods.mip.relaxation import Relaxation
from ftb_opt.problem.rows import EPSILON, is_integral

_SLOW = 0.05
"""A phase is slow when it closes less than this share of the gap."""
_WORTH_SEARCHING = 0.4
_SMALL_RANK = 64
_DIVE_SHARE = 6


def solve_root(relaxation: Relaxation) -> None:
    """Phases of a few rounds of rows. Each ends with a bound, perhaps a better set, and fewer elements."""
    incumbent = relaxation.incumbent
    is_network = incumbent.problem.structure.local_search() is not None
    patience = 2 if is_network else 9  # Flat rows come a few at a time, so their bound rises unevenly.
    rounds = incumbent.problem.structure.tuning().rounds_per_phase
    strengthen, incumbents, slow_phases = False, 0, 0
    relaxation.solve()
    while not incumbent.is_proven:
        before = relaxation.value
        exhausted = _cut(relaxation, strengthen, rounds)
        relaxation.price()
        gain = abs(relaxation.value - before)
        if not incumbent.is_proven and is_network:
            # Local search is dear, so it waits until the rows alone are not about to close the gap.
            incumbents += strengthen and gain < _WORTH_SEARCHING * relaxation.room
            _search_network(relaxation, incumbents)
        elif not incumbent.is_proven and (exhausted or (gain < _SLOW * relaxation.room and slow_phases % 3 == 0)):
            _heuristic(relaxation).round(relaxation.x)
        if incumbent.is_proven:
            return
        slow_phases = slow_phases + 1 if exhausted or gain < _SLOW * relaxation.room else 0
        entering = relaxation.cheapest_waiting(2 * incumbent.problem.rank, below=-1e-7)
        relaxation.tighten(entering)
        relaxation.solve()
        if strengthen and not len(entering) and (exhausted or slow_phases >= patience):
            if not is_network:
                _dive(relaxation)
            relaxation.price()
            return
        strengthen = strengthen or is_network or slow_phases > 0


def _heuristic(relaxation: Relaxation) -> PrimalHeuristic:
    return PrimalHeuristic(relaxation.incumbent, relaxation.snapshot(), relaxation.scale.costs(relaxation.columns))


def _search_network(relaxation: Relaxation, effort: int) -> None:
    # A small graph's loops are still interpreted, and its rows close the gap sooner than kicks would.
    heuristic, rank = _heuristic(relaxation), relaxation.incumbent.problem.rank
    heuristic.round(relaxation.x, descend=rank >= _SMALL_RANK or effort > 1)
    if rank >= _SMALL_RANK and not relaxation.incumbent.is_proven:
        heuristic.kick(relaxation.x, min(effort, 8) * rank // 32)


def _cut(relaxation: Relaxation, strengthen: bool, rounds: int) -> bool:
    """Add rows and solve again, a few times. Says whether no more rows were found."""
    for _ in range(rounds):
        x = relaxation.x
        rows = relaxation.cuts.needed(x)
        if not rows and is_integral(x):
            relaxation.incumbent.insist(relaxation.columns[x > 0.5])
        if strengthen:
            rows += relaxation.cuts.stronger(x, relaxation.rows)
        if not rows:
            return True
        relaxation.add(rows)
        relaxation.solve()
        if not relaxation.is_priced and relaxation.is_beaten:
            break
    return False


def _dive(relaxation: Relaxation) -> None:
    """Buy the likeliest elements a few at a time and let the LP adapt, until it is whole or too dear."""
    forced = np.zeros(len(relaxation.columns), dtype=bool)
    while not relaxation.is_beaten:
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
