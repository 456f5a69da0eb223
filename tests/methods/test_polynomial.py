import random

import pytest

import ftb_opt as ftb
from ftb_opt.matroids.fields.small import LARGEST_PRIME as PRIME
from tests.reference import Definition, Question
from tests.samples import partition


@pytest.mark.parametrize("seed", range(25))
def test_truncated_unit_partitions_minimise_over_every_share(seed):
    rng = random.Random(seed)
    base, test = partition(rng, 10, [1])
    for rank in (1, 2, 3):
        truth = Definition(base.ground, lambda s, rank=rank: len(s) <= rank and test(s))
        for k in range(5):
            question = Question(truth, k, {e: rng.choice([0, 1, 2, 30]) for e in truth.ground})
            question.check(ftb.solve(base.truncate(rank), k, weights=question.weights, method="polynomial"))


def test_rank_two_asks_an_oracle_a_linear_number_of_questions():
    size = 3000
    matroid = ftb.OracleMatroid(range(size), lambda s: len(s) <= 2 and len({e // 3 for e in s}) == len(s))
    result = ftb.solve(matroid, 1, weights=range(size), method="polynomial")
    assert result.elements == (0, 1, 3, 4)
    assert result.stats.oracle_calls < 10 * size


@pytest.mark.parametrize("weights", [[1] * 7, [1, 1, 2, 2, 3, 3, 4]])
def test_a_basis_of_the_sketch_is_taken_only_where_none_is_cheaper(weights, monkeypatch):
    """The second vector is zero modulo the prime, but is in the cheapest basis."""
    monkeypatch.setattr(ftb.LinearMatroid, "_is_large_and_exact", property(lambda m: m.rows.dtype == object))
    vectors = [[1, 0], [0, PRIME * 2**64], [0, 1], [1, 1], [1, 2], [1, 3], [1, 4]]
    result = ftb.solve(ftb.LinearMatroid(vectors), 0, weights=weights)
    assert (result.cost, result.proved_by) == (2, "polynomial")
