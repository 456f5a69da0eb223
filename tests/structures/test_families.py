"""Every family of rows against all feasible sets of small instances."""

import itertools
from collections import Counter

import numpy as np

import ftb_opt as ftb
from ftb_opt.problem.oracle.interface import Point
from ftb_opt.problem.solve.structure import Structure
from tests.reference import Definition
from tests.rows import problem_of, satisfied
from tests.samples import CLASSES, independent_over_gf, questions, sample


def test_no_family_cuts_off_a_feasible_set(k6):
    vectors = [[a, b, c] for a, b, c in itertools.product((0, 1), repeat=3) if a + b + c] * 2
    code = (
        ftb.LinearMatroid(vectors, 2),
        Definition(range(14), lambda s: len(s) < 4 and independent_over_gf([vectors[e] for e in s], 2)),
    )
    rng, violated = np.random.default_rng(0), Counter()
    for matroid, truth in (k6, code, *(sample(kind, 0) for kind in CLASSES)):
        for question in questions(truth, 0, (1, 2, 3)):
            problem = problem_of(matroid, question)
            for family in Structure.of(problem).families():
                feasible, known = truth.points[question.feasible()], Structure.of(problem).first_rows()
                for _ in range(12):
                    x = rng.integers(4, size=len(matroid)) / 3 * (rng.random(len(matroid)) < 0.3 + 0.2 * question.k)
                    rows = list(family(Point(x, rng.integers(3, size=len(x)) / 2, known[-60:], rng)))
                    assert satisfied(feasible, rows).all(), family
                    violated[type(family)] += sum(row.violation(x) > 1e-6 for row in rows)
                    known += rows
    assert len(violated) >= 3
    assert min(violated.values()) > 20
