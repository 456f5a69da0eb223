"""A wide piece of a covering problem, by its LP with zero-half rows. That seldom leaves a gap."""

import math

import numpy as np

from ftb_opt.methods.mip.formulation import Formulation
from ftb_opt.methods.mip.lp.patience import Patience
from ftb_opt.methods.mip.lp.program import PooledProgram, SimplexFailed
from ftb_opt.methods.mip.rounds.bracket import Bracket
from ftb_opt.methods.mip.rounds.pieces import OPEN, Pieces
from ftb_opt.problem.oracle.rows import EPSILON, Row
from ftb_opt.problem.oracle.sums import halved_known_rows
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.problem.solve.bounds import room_below
from ftb_opt.problem.solve.program import Program
from ftb_opt.support.arrays import Floats, offsets, runs
from ftb_opt.support.compiled.base import IS_COMPILED
from ftb_opt.support.fallbacks import note_fallback

_TIGHT = 0.01
_PATIENCE = Patience(12, 0.05 / 12)  # Twelve rounds together must close a twentieth of the gap.
_BOUGHT_FROM = 1 - EPSILON, 0.6, 0.4, EPSILON


def narrow_by_lp(bracket: Bracket, formulation: Formulation) -> None:
    """Interpreted, our simplex is slower than SCIP's whole solve."""
    try:
        if IS_COMPILED:
            _cut_and_round(bracket, formulation)
    except SimplexFailed:
        note_fallback("the simplex failed on a piece of a covering problem, so SCIP took that over")


def _cut_and_round(bracket: Bracket, formulation: Formulation) -> None:
    program = bracket.program
    rows, size = _rows_of(program), len(program)
    lp = PooledProgram(program.costs, np.zeros(size), [], [])
    lp.exchange(lp.store(rows))
    bounds: list[float] = []
    while True:
        bounds.append(lp.solve())
        bracket.raise_bound(math.ceil(bounds[-1]) if formulation.has_whole_costs else bounds[-1])
        values = lp.simplex.point()
        x = values[:size].clip(0, 1)
        if not bracket.is_closed:
            bracket.offer(_rounded(program, x))
        if not bracket.is_closed:
            target = bracket.cost - formulation.has_whole_costs
            _settle_by_prices(bracket, lp.simplex.reduced_costs()[:size], room_below(target, bounds[-1]))
        if bracket.is_closed or _PATIENCE.has_run_out(bounds, bracket.cost):
            return
        is_tight = values[size:] - lp.low[lp.active] < _TIGHT
        tight = [rows[number] for number in lp.active[is_tight].tolist()]
        if not (found := halved_known_rows(tight, x, formulation.context.rng, np.arange(size))):
            return
        rows += found
        formulation.context.stats.cuts += len(found)
        lp.exchange(lp.store(found), is_tight | (lp.active < len(program.low)))


def _rows_of(program: Program) -> list[Row]:
    """They hold within this piece alone."""
    starts, reason = offsets(np.bincount(program.rows, minlength=len(program.low))), Reason(Rule.TRIED)
    columns, coefficients = runs(program.columns, starts), runs(program.values.astype(np.int64), starts)
    sides = program.low.astype(np.int64).tolist()
    return [Row(*row, reason) for row in zip(columns, coefficients, sides, strict=True)]


def _rounded(program: Program, x: Floats) -> Floats:
    """The best solution with the columns that x has wholly. While that leaves a wide piece, more of x is followed."""
    split = Pieces(program, np.where(x >= _BOUGHT_FROM[0], 1, OPEN))
    for least in _BOUGHT_FROM:
        if split.is_settled:
            break
        split = Pieces(program, np.where(x >= least, 1, np.where(x < EPSILON, 0, OPEN)))
    return split.settled if split.is_settled else np.ones(len(x))


def _settle_by_prices(bracket: Bracket, reduced: Floats, room: float) -> None:
    """A better solution follows each reduced cost that exceeds the room. What those leave open may be narrow."""
    if (is_fixed := np.abs(reduced) > room).any():
        split = Pieces(bracket.program, np.where(is_fixed, reduced < 0, OPEN))
        if split.is_settled:
            bracket.offer(split.settled)
        if split.is_settled or not split.is_feasible:
            bracket.close()
