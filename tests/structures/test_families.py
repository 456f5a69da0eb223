"""Every family of rows against all feasible sets of small instances."""

import itertools

import numpy as np
import pytest

import ftb_opt as ftb
from ftb_opt.problem.point import Point
from tests.reference import Definition
from tests.rows import problem_of, satisfied
from tests.samples import independent_over_gf, questions


@pytest.mark.parametrize("family", ["GriesmerRows", "PartitionRows", "ZeroHalfRows"])
def test_a_family_cuts_off_no_feasible_set(family, k6):
    vectors = [[a, b, c] for a, b, c in itertools.product((0, 1), repeat=3) if a + b + c] * 2
    code = (
        ftb.LinearMatroid(vectors, 2),
        Definition(range(14), lambda s: len(s) < 4 and independent_over_gf([vectors[e] for e in s], 2)),
    )
    rng, violated = np.random.default_rng(0), 0
    for matroid, truth in (k6, code):
        for question in questions(truth, 0, (1, 2, 3)):
            problem = problem_of(matroid, question)
            separate = {type(found).__name__: found for found in problem.structure.families()}.get(family)
            if not separate:
                continue
            feasible, known = (truth.points[question.feasible()], problem.structure.first_rows())
            for _ in range(12):
                x = rng.integers(4, size=len(matroid)) / 3 * (rng.random(len(matroid)) < 0.3 + 0.2 * question.k)
                rows = list(separate(Point(x, rng.integers(3, size=len(x)) / 2, known[-60:], rng)))
                assert satisfied(feasible, rows).all()
                violated += sum(row.violation(x) > 1e-6 for row in rows)
                known += rows
    assert violated > 20
