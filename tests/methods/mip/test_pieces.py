"""Reductions of a covering problem keep its optimum, and its pieces are independent."""

import functools
import math
import random

import numpy as np
import pytest

import ftb_opt as ftb
from ftb_opt.methods.mip import rounds
from ftb_opt.methods.mip.formulation import Formulation
from ftb_opt.methods.mip.lp.program import PooledProgram, SimplexFailed
from ftb_opt.methods.mip.rounds import cutting
from ftb_opt.methods.mip.rounds.bracket import Bracket
from ftb_opt.methods.mip.rounds.pieces import OPEN, Pieces
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.problem.solve.program import Program
from ftb_opt.support.compiled.base import IS_COMPILED
from tests.structures.test_line_outages import Placement, random_grid


def covering(seed):
    rng = np.random.default_rng(seed)
    rows = []
    for _ in range(rng.integers(1, 10)):
        columns = rng.choice(5, rng.integers(2, 5), replace=False) + rng.choice([0, 4, 5])
        rows.append((columns, rng.choice([1, 1, 1, 2, 3], len(columns)), rng.choice([0, 1, 1, 2, 2, 2, 3]), math.inf))
    return Program.of_binaries(rng.integers(4, size=10).astype(float)).with_rows(rows)


def solutions(program):
    table = np.zeros((len(program.low), len(program)))
    table[program.rows, program.columns] = program.values
    points = np.arange(2 ** len(program))[:, None] >> np.arange(len(program)) & 1
    return points[(points @ table.T >= program.low).all(axis=1)]


def cheapest(program):
    return min(solutions(program), key=program.costs.dot)


def check_causes(program, reason):
    """A column is bought for a row that has it, and is dropped for a column that is no dearer, or for none."""
    for column, value, cause in zip(reason.members, *reason.data, strict=True):
        if value:
            assert column in program.columns[program.rows == cause]
        elif cause >= 0:
            assert cause != column and program.costs[cause] <= program.costs[column]


@pytest.mark.parametrize(("width", "counts_of_pieces"), [(0, {0, 1, 2}), (2, {0, 1}), (9, {0})])
def test_the_optima_of_the_pieces_make_an_optimum(width, counts_of_pieces):
    counts = set()
    for seed in range(600):
        program = covering(seed)
        given = np.random.default_rng(seed).choice([OPEN] * 8 + [0, 1], 10) if seed % 3 == 0 else np.full(10, OPEN)
        split, feasible = Pieces(program, given, width), solutions(program)
        feasible = feasible[((feasible == given) | (given == OPEN)).all(axis=1)]
        assert split.is_feasible == bool(len(feasible))
        if split.is_feasible:
            check_causes(program, split.reason)
            x = split.settled
            for piece in split.pieces:
                part = split.on(piece)
                x += part.lift_point(cheapest(part.problem))
            assert (feasible == x).all(axis=1).any()
            assert program.costs @ x == (feasible @ program.costs).min()
        counts.add(len(split.pieces) if split.is_feasible else None)
    assert counts == {None, *counts_of_pieces}


def test_a_new_row_changes_the_key_of_its_own_piece_alone():
    triangles = [(np.array(pair) + first, [1, 1], 1, math.inf) for first in (0, 3) for pair in ((0, 1), (0, 2), (1, 2))]
    before = Program.of_binaries(np.ones(6)).with_rows(triangles)
    after = before.with_rows([(np.arange(3, 6), [1, 1, 1], 2, math.inf)])
    old, new = (
        {piece.key: piece.variables.tolist() for piece in Pieces(each, width=0).pieces} for each in (before, after)
    )
    assert [old[key] for key in old.keys() & new.keys()] == [[0, 1, 2]]


def knotted(seed):
    """Thirteen columns in so many short rows that the LP has a gap."""
    rng = np.random.default_rng(seed)
    rows = [
        (np.sort(rng.choice(13, 4, replace=False)), rng.choice([1, 1, 1, 2], 4), rng.integers(1, 3), math.inf)
        for _ in range(30)
    ]
    costs = [np.ones(13), rng.integers(5, 9, 13).astype(float), 1e6 * (1 + rng.random(13))][seed % 3]
    return Program.of_binaries(costs).with_rows(rows)


@pytest.mark.skipif(not IS_COMPILED, reason="an interpreted solve leaves wide pieces to SCIP")
@pytest.mark.parametrize("width", [0, 3])
def test_the_lp_of_a_wide_piece_brackets_its_optimum(monkeypatch, width):
    monkeypatch.setattr(cutting, "Pieces", functools.partial(Pieces, width=width))
    closed, context = 0, SolveContext.of(None, 0)
    for seed in range(45):
        bracket = Bracket.of_cover(program := knotted(seed))
        stated = {"costs": program.costs, "lower": program.lower, "rows": [], "has_whole_costs": seed % 3 < 2}
        cutting.narrow_by_lp(bracket, Formulation(context=context, needed=lambda x: [], **stated))
        assert not program.breaches(bracket.x).any()
        optimum = (solutions(program) @ program.costs).min()
        assert bracket.bound - 1e-6 <= optimum <= bracket.cost + 1e-6
        closed += bracket.is_closed
    assert closed > 15
    assert context.stats.cuts > 50


def meshed_grid():
    return Placement(*random_grid(random.Random(1), 40, 60)[:3], [], None, line_outages=False).read()


@pytest.mark.skipif(not IS_COMPILED, reason="an interpreted solve leaves wide pieces to SCIP")
def test_scip_is_credited_just_if_it_ran(monkeypatch):
    alone = ftb.solve(meshed_grid(), 1)
    monkeypatch.setattr(rounds, "narrow_by_lp", lambda *_: None)
    helped = ftb.solve(meshed_grid(), 1)
    assert (alone.proved_by, helped.proved_by) == ("root", "scip")
    assert alone.cost == helped.cost == ftb.solve(meshed_grid(), 1, backend="native").cost


@pytest.mark.falls_back
@pytest.mark.skipif(not IS_COMPILED, reason="an interpreted solve leaves wide pieces to SCIP")
def test_scip_takes_over_a_piece_whose_simplex_fails_and_the_result_says_so(monkeypatch):
    def fail(*_):
        raise SimplexFailed

    optimum = ftb.solve(meshed_grid(), 1).cost
    monkeypatch.setattr(PooledProgram, "solve", fail)
    result = ftb.solve(meshed_grid(), 1)
    assert (result.cost, result.proved_by) == (optimum, "scip")
    assert "SCIP took that over" in result.fallbacks[0]
