"""The root node, shared by all back ends: cut, price, round and fix until the gap stops closing."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ftb_opt.methods.mip.heuristics.primal import PrimalHeuristic
from ftb_opt.methods.mip.lp.program import SimplexFailed
from ftb_opt.methods.mip.root.relaxation import Relaxation
from ftb_opt.problem.oracle.rows import EPSILON, is_integral
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.support.fallbacks import note_fallback

_SLOW_SHARE = 0.05  # A phase is slow when it closes less than this share of the gap.
_ENTERING_PER_RANK = 2  # More new columns at once would mostly leave again.
_ENTERING_BELOW = -1e-7  # A reduced cost nearer to zero is the simplex's noise.


class _Phase(NamedTuple):
    """How far a few rounds of rows moved the LP's value, and whether they ran out of rows."""

    gain: float
    is_exhausted: bool


def solve_root(relaxation: Relaxation) -> None:
    """The back end can do without the root, only more slowly."""
    has_local_search = Structure.of(relaxation.incumbent.problem).local_search() is not None
    try:
        with relaxation.incumbent.context.phase():
            (_SearchingRoot if has_local_search else _RoundingRoot)(relaxation).solve()
    except SimplexFailed:
        note_fallback("the simplex failed at the root, so the back end began with the rows found until then")


class _Root(ABC):
    """Phases that each end with a bound, perhaps a better set, and fewer elements."""

    patience: int  # After so many slow phases in a row, the tree takes over.
    slow_phases_before_families: int  # Until then, only the rows that feasibility needs are added.

    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation, self.incumbent = relaxation, relaxation.incumbent
        self.rank = self.incumbent.problem.rank
        self.uses_families = False
        self.slow_phases = 0

    def solve(self) -> None:
        self.relaxation.solve()
        while not self.incumbent.is_proven:
            phase = self._raise_bound()
            if not self.incumbent.is_proven:
                self.look_for_a_better_set(phase)
            if self.incumbent.is_proven:
                return
            self.slow_phases = self.slow_phases + 1 if self.is_slow(phase) else 0
            has_new_columns = self._exchange_columns()
            if self.uses_families and not has_new_columns and (phase.is_exhausted or self.slow_phases >= self.patience):
                self.finish()
                return
            self.uses_families |= self.slow_phases >= self.slow_phases_before_families

    @abstractmethod
    def look_for_a_better_set(self, phase: _Phase) -> None: ...

    def finish(self) -> None:
        self.relaxation.price()

    def is_slow(self, phase: _Phase) -> bool:
        return phase.is_exhausted or phase.gain < _SLOW_SHARE * self.relaxation.gap

    def heuristic(self) -> PrimalHeuristic:
        relaxation = self.relaxation
        return PrimalHeuristic(self.incumbent, relaxation.snapshot(), relaxation.prices[relaxation.columns])

    def add_rows(self, rounds: int, uses_families: bool) -> bool:
        """Add rows and solve again, so many times. Says whether no more rows were found."""
        relaxation = self.relaxation
        for _ in range(rounds):
            x = relaxation.x
            rows = relaxation.cuts.needed(x)
            if not rows and is_integral(x):
                self.incumbent.insist(relaxation.columns[x > 0.5])
            if uses_families:
                rows += relaxation.cuts.stronger(x, relaxation.rows)
            if not rows:
                return True
            relaxation.add(rows)
            relaxation.solve()
            if not relaxation.is_priced and relaxation.is_beaten:
                break
        return False

    def _raise_bound(self) -> _Phase:
        before = self.relaxation.value
        is_exhausted = self.add_rows(Structure.of(self.incumbent.problem).tuning().rounds_per_phase, self.uses_families)
        self.relaxation.price()
        return _Phase(abs(self.relaxation.value - before), is_exhausted)

    def _exchange_columns(self) -> bool:
        """Drop the columns that cannot help, and take in those that price out. Says whether any came in."""
        entering = self.relaxation.cheapest_waiting(_ENTERING_PER_RANK * self.rank, below=_ENTERING_BELOW)
        self.relaxation.tighten(entering)
        self.relaxation.solve()
        return len(entering) > 0


class _SearchingRoot(_Root):
    """With a local search, which runs in every phase and tries harder as the rows slow down."""

    patience = 2  # Such structures give many rows a round, so a slow phase is seldom followed by a fast one.
    slow_phases_before_families = 0
    slowing_share = 0.4  # While phases close more of the gap than this, the rows alone are about to close it.
    small_rank = 64  # Below this, they close it sooner than kicks would in any case.
    rank_per_kick = 32  # For each step of effort.
    most_effort = 8  # Caps the time that one phase spends on kicks.

    def __init__(self, relaxation: Relaxation) -> None:
        super().__init__(relaxation)
        self.effort = 0
        self.uses_families = len(relaxation.rows) > relaxation.permanent_rows  # An earlier solve has found its cuts.

    def look_for_a_better_set(self, phase: _Phase) -> None:
        if self.uses_families and phase.gain < self.slowing_share * self.relaxation.gap:
            self.effort = min(self.effort + 1, self.most_effort)
        heuristic, x, is_large = self.heuristic(), self.relaxation.x, self.rank >= self.small_rank
        heuristic.round(x, descend=is_large or self.effort > 1)
        if is_large and not self.incumbent.is_proven:
            heuristic.kick(x, self.effort * self.rank // self.rank_per_kick)
            heuristic.beside(x)  # Last, since what they found may use elements that enter the LP only next.


class _RoundingRoot(_Root):
    """Without one. Rounding takes a verification for each element, so it waits for the rows to stall."""

    patience = 9  # Flat rows come a few at a time, so their bound rises unevenly.
    slow_phases_before_families = 1
    slow_phases_per_rounding = 3  # The point barely moves from one slow phase to the next.
    fractional_per_forced = 6  # A dive buys one in so many of the fractional elements at each step,
    rounds_per_dive_step = 2  # and then adds only so many rounds of rows.

    def look_for_a_better_set(self, phase: _Phase) -> None:
        if phase.is_exhausted or (self.is_slow(phase) and self.slow_phases % self.slow_phases_per_rounding == 0):
            self.heuristic().round(self.relaxation.x)

    def finish(self) -> None:
        self._dive()
        super().finish()

    def _dive(self) -> None:
        """Buy the likeliest elements a few at a time and let the LP adapt, until it is whole or too dear."""
        relaxation = self.relaxation
        forced = np.zeros(len(relaxation.columns), dtype=bool)
        while not relaxation.is_beaten:
            x = relaxation.x
            fractional = np.flatnonzero((x > EPSILON) & (x < 1 - EPSILON))
            if len(fractional):
                count = len(fractional) // self.fractional_per_forced + 1
                likeliest = fractional[np.argsort(-x[fractional], kind="stable")[:count]]
                forced[likeliest] = True
                relaxation.force(likeliest, True)
                relaxation.solve()
            if self.add_rows(self.rounds_per_dive_step, uses_families=False) and is_integral(relaxation.x):
                break
        relaxation.force(np.flatnonzero(forced), False)
        relaxation.solve()
