"""The table of all codewords against the definition, and against the search that it replaces."""

import itertools

import numpy as np
import pytest

import ftb_opt as ftb
from ftb_opt.problem.oracle.failures import failures
from ftb_opt.structures import codes
from ftb_opt.structures.codes.codewords import Codewords
from tests.rows import problem_of
from tests.samples import best_effort_questions, questions, sample


@pytest.mark.parametrize("by_words", [True, False])
def test_every_set_of_a_small_code_is_judged_as_the_definition_does(monkeypatch, by_words):
    monkeypatch.setattr(codes, "is_worth_listing", lambda *_: by_words)
    for seed in range(4):
        matroid, truth = sample("finite", seed)
        for question in itertools.chain(questions(truth, seed, (1, 2, 3)), best_effort_questions(truth, seed)):
            problem, feasible, allowed = problem_of(matroid, question), question.feasible(), question.allowed()
            for subset in truth.subsets[:: -1 if len(matroid) < 8 else -11].tolist():
                found = [int((1 << f.elements).sum()) for f in failures(problem, np.flatnonzero(truth.points[subset]))]
                assert bool(found) != feasible[subset]
                assert all(lost in allowed and question.breaks(subset, lost) for lost in found)


@pytest.mark.parametrize(("q", "rank"), [(2, 7), (2, 11), (3, 5), (4, 4), (9, 2), (31, 2)])
def test_the_transform_counts_the_entries_of_every_word(q, rank):
    table = np.vstack([np.eye(rank, dtype=int), np.random.default_rng(0).integers(q, size=(40, rank))])
    matroid, everything = ftb.LinearMatroid(np.hstack([table[:, :1], table]), q), np.arange(len(table))
    words = Codewords(matroid, everything, rank)
    weights = words.weights(everything)
    assert weights.tolist() == words.supports(np.arange(q**rank), everything).sum(axis=1).tolist()
    assert np.count_nonzero(weights) == q**rank - 1


def test_the_simplex_code_survives_one_failure_less_than_its_distance():
    points = ftb.LinearMatroid(np.arange(1, 128)[:, None] >> np.arange(7) & 1, 2)
    assert ftb.verify(points, range(127), 63)
    assert len(ftb.solve(points, 64).witness) == 64
    assert ftb.solve(points, 31, gap=1).cost
