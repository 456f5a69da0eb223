"""What a protection demands of a flat, against every subset of small matroids."""

import numpy as np
import pytest

from ftb_opt.problem.oracle.rows import flat_row
from tests.rows import problem_of, satisfied
from tests.samples import CLASSES, best_effort_questions, sample


@pytest.mark.parametrize("kind", CLASSES)
def test_best_effort_meets_the_row_of_every_flat(kind):
    for seed in range(2):
        matroid, truth = sample(kind, seed)
        spanned = truth.ranks[truth.subsets[:, None] | 1 << np.arange(len(matroid))] == truth.ranks[:, None]
        flats = [flat for flat in truth.subsets[(spanned == truth.points).all(axis=1)] if flat != truth.whole]
        for question in best_effort_questions(truth, seed):
            problem = problem_of(matroid, question)
            rows = [
                flat_row(problem, outage, np.flatnonzero(1 - truth.points[flat]), problem.rank - int(truth.ranks[flat]))
                for flat in flats
                for outage in problem.outages
            ]
            assert (satisfied(truth.points, rows) == question.feasible()).all()
