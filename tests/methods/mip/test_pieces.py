"""Reductions of a covering problem keep its optimum, and its pieces are independent."""

import itertools
import math

import numpy as np

from ftb_opt.methods.mip.rounds.pieces import Pieces
from ftb_opt.problem.solve.program import Program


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
    points = np.array(list(itertools.product((0, 1), repeat=len(program))))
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


def test_the_optima_of_the_pieces_make_an_optimum():
    counts = set()
    for seed in range(600):
        program = covering(seed)
        split, feasible = Pieces(program), solutions(program)
        assert split.is_feasible == bool(len(feasible))
        if split.is_feasible:
            check_causes(program, split.reason)
            x = split.settled
            for piece in split.pieces:
                part = split.joined([piece])
                x += part.lift_point(cheapest(part.problem))
            assert (feasible == x).all(axis=1).any()
            assert program.costs @ x == (feasible @ program.costs).min()
        counts.add(len(split.pieces) if split.is_feasible else None)
    assert counts >= {None, 0, 1, 2}


def test_a_new_row_changes_the_key_of_its_own_piece_alone():
    triangles = [(np.array(pair) + first, [1, 1], 1, math.inf) for first in (0, 3) for pair in ((0, 1), (0, 2), (1, 2))]
    before = Program.of_binaries(np.ones(6)).with_rows(triangles)
    after = before.with_rows([(np.arange(3, 6), [1, 1, 1], 2, math.inf)])
    old, new = ({piece.key: piece.variables.tolist() for piece in Pieces(each).pieces} for each in (before, after))
    assert [old[key] for key in old.keys() & new.keys()] == [[0, 1, 2]]
