"""Every row, fixing and reduction against all feasible sets of small instances."""

import itertools
import random

import numpy as np
import pytest

from ftb_opt.methods.mip.cores.symmetry import symmetry_rows
from ftb_opt.methods.mip.exported_rows import every_row
from ftb_opt.methods.mip.root.relaxation import Relaxation
from ftb_opt.methods.reductions import useful_parallels
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.problem.solve.structure import Structure
from tests.reference import Question
from tests.rows import problem_of, satisfied
from tests.samples import CLASSES, questions, sample


@pytest.mark.parametrize("kind", CLASSES)
def test_reductions_keep_an_optimum_and_rows_keep_every_set(kind):
    for seed in range(6):
        matroid, truth = sample(kind, seed)
        everything = np.arange(len(matroid))
        for question in questions(truth, seed):
            problem, feasible = problem_of(matroid, question), question.feasible()
            rows = list(every_row(problem))
            assert (satisfied(truth.points, rows) == feasible).all()
            if feasible.any() and problem.rank:
                points = truth.points[feasible]
                flats = [row.reason for row in rows[:5] if row.surviving_rank is not None]
                remembered = list(Structure.of(problem).rows_again(flats))
                assert satisfied(points, Structure.of(problem).first_rows() + remembered).all()
                optima = points[points @ problem.costs == question.optimum()]
                kept = ~optima[:, ~useful_parallels(problem)].any(axis=1)
                assert (kept & satisfied(optima, symmetry_rows(problem, everything))).any()


def test_fixing_by_reduced_cost_keeps_every_better_set(k6):
    graph, truth = k6
    fixed = 0
    for seed, k in itertools.product(range(15), (1, 2)):
        rng = random.Random(seed)
        question = Question(truth, k, {e: rng.randint(1, 60) for e in truth.ground}, rng.sample(truth.ground, seed % 3))
        problem, points = problem_of(graph, question), truth.points[question.feasible()]
        costs = points @ problem.costs
        incumbent = Incumbent(
            problem, SolveContext.of(None, 0), np.flatnonzero(points[np.argsort(costs)[1 + seed % 4]])
        )
        relaxation = Relaxation(incumbent)
        for _ in range(3):
            relaxation.solve()
            relaxation.price()
            relaxation.tighten()
            relaxation.add(relaxation.cuts.needed(relaxation.x))
        better, useful = points[costs < incumbent.cost], relaxation.reduced_costs <= relaxation.room
        assert (useful | np.isin(range(15), incumbent.best) | ~better.any(axis=0)).all()
        assert incumbent.bound <= costs.min()
        assert (better.sum(axis=1) == better[:, relaxation.columns].sum(axis=1)).all()
        assert (better[:, relaxation.columns] >= relaxation.lower).all()
        fixed += 15 - useful.sum() + relaxation.lower.sum()
    assert fixed > 30
