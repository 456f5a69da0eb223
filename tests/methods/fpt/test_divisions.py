"""Divided rows against all feasible sets of small instances."""

import numpy as np

from ftb_opt.methods.fpt.divisions import divided_rows
from ftb_opt.problem.oracle.separation import Separator
from tests.rows import problem_of, satisfied
from tests.samples import CLASSES, questions, sample


def test_no_divided_row_cuts_off_a_feasible_set(k6):
    rng, count = np.random.default_rng(0), 0
    for matroid, truth in (k6, *(sample(kind, seed) for kind in CLASSES for seed in range(2))):
        for question in questions(truth, 1, (1, 2, 3)):
            size, feasible = len(matroid), truth.points[question.feasible()]
            if not len(feasible):
                continue
            separate = Separator(problem_of(matroid, question), rng)
            known = [row for _ in range(4) for row in separate(rng.random(size) / 2)]
            for _ in range(10 * (len(known) > 2)):
                tight = [known[at] for at in rng.permutation(len(known))[: rng.integers(1, 5)]]
                even = rng.permutation(size)[: len(tight)]
                rows = list(divided_rows(tight, even, rng.random(size) < 0.3, np.arange(size)))
                assert satisfied(feasible, rows).all()
                known, count = known + rows, count + len(rows)
    assert count > 500
