"""Solving a model anew after each round of rows, for problems in which few rows stay unknown.

Each round's model is a relaxation, so its bound is a true one, and an optimum of it that needs no row is the answer.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from ftb_opt.methods.mip.formulation import Formulation
from ftb_opt.methods.mip.rounds.bracket import Bracket
from ftb_opt.methods.mip.rounds.cutting import narrow_by_lp
from ftb_opt.methods.mip.rounds.pieces import Pieces
from ftb_opt.problem.oracle.rows import end_to_end
from ftb_opt.problem.solve.program import Program
from ftb_opt.support.arrays import Floats
from ftb_opt.support.deadline import Stopped

_ROUNDING_PERIOD = 4  # A rounding costs as much as a round, and matters only to a solve that is stopped.


def solve_in_rounds(formulation: Formulation) -> None:
    program, rows = formulation.program, formulation.rows
    known: dict[bytes, Bracket] = {}
    for number in itertools.count(1):
        program = program.with_least(end_to_end(rows))
        is_covering = not (formulation.own_model or formulation.lower.any() or (program.values <= 0).any())
        for x, bound in _by_pieces(program, formulation, known) if is_covering else _as_a_whole(program, formulation):
            if x is None or bound >= formulation.cutoff:
                formulation.bounded(formulation.cutoff)
                return
            rows = formulation.needed(x)
            if not rows:
                formulation.found(x)
            elif number % _ROUNDING_PERIOD == 0:
                formulation.rounded(x)
            formulation.bounded(bound)
            if formulation.is_done():
                return
            if rows:
                break
        if not rows:
            return
        formulation.context.stats.cuts += len(rows)


def _by_pieces(
    program: Program, formulation: Formulation, known: dict[bytes, Bracket]
) -> Iterator[tuple[Floats | None, float]]:
    """Solutions with bounds, of which the last is optimal. SCIP runs only if the first needs no row and has a gap.

    The pieces that no new row has touched are `known`, and are not solved again.
    """
    split = Pieces(program)
    if not split.is_feasible:
        yield None, math.inf
        return
    new = [piece for piece in split.pieces if piece.key not in known]
    known.update((piece.key, Bracket.of_cover(split.on(piece).problem)) for piece in new)
    brackets = [known[piece.key] for piece in split.pieces]

    def together() -> tuple[Floats, float]:
        x = split.settled.copy()
        for piece, bracket in zip(split.pieces, brackets, strict=True):
            x[piece.variables] = bracket.x
        return x, math.fsum([*program.costs[split.settled > 0].tolist(), *(bracket.bound for bracket in brackets)])

    try:
        for piece in new:
            narrow_by_lp(known[piece.key], formulation)
        yield together()
        if gaps := [bracket for bracket in brackets if not bracket.is_closed]:
            for bracket in sorted(gaps, key=lambda bracket: len(bracket.program)):
                _close_by_scip(bracket, formulation)
            yield together()
    except Stopped:
        _salvage(*together(), formulation)
        raise


def _as_a_whole(program: Program, formulation: Formulation) -> Iterator[tuple[Floats | None, float]]:
    bracket = Bracket(program)
    try:
        _close_by_scip(bracket, formulation)
    except Stopped:
        _salvage(None if formulation.own_model else bracket.x, bracket.bound, formulation)
        raise
    yield bracket.x, bracket.bound


def _close_by_scip(bracket: Bracket, formulation: Formulation) -> None:
    from ftb_opt.methods.mip.rounds.scip_rounds import close_by_scip

    close_by_scip(bracket, formulation)


def _salvage(x: Floats | None, bound: float, formulation: Formulation) -> None:
    """What a round has when a limit ends it."""
    formulation.bounded(bound)
    if x is not None:
        with formulation.context.deadline.overtime():
            formulation.rounded(np.rint(x))
