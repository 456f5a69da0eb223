"""The construction and the search that give short codes, against the weights of all words."""

import itertools

import numpy as np
import pytest

import ftb_opt as ftb
from benchmarks.cases import geometry
from ftb_opt.api.pipeline.posing import pose
from ftb_opt.structures.codes.bounds import griesmer_length
from ftb_opt.structures.codes.subspaces import geometry_less_subspaces
from ftb_opt.structures.codes.swaps import Swaps


def supports(q, rank):
    """For a prime q, where each nonzero word is not zero, on the points in the order of `geometry`."""
    messages = np.array(list(itertools.product(range(q), repeat=rank)))[1:]
    return messages @ messages[[next(filter(None, message)) == 1 for message in messages]].T % q != 0


@pytest.mark.parametrize(("q", "rank"), [(2, 2), (2, 4), (2, 5), (3, 3), (5, 2)])
def test_a_geometry_less_subspaces_has_the_distance(q, rank):
    table, vectors, rng = np.tile(supports(q, rank), 3), geometry(q, rank, 3)[0], np.random.default_rng(0)
    weight_of_copy = q ** (rank - 1)
    for distance in range(1, 3 * weight_of_copy + 1):
        code = geometry_less_subspaces(pose(vectors, distance - 1, {}).problem, vectors, rng)
        assert len(set(code)) == len(code)
        assert table[:, code].sum(axis=1).min() >= distance
        if q == 2 and -distance % weight_of_copy in (0, 1, 2, 4, 8):  # One subspace is all that must go.
            assert len(code) == griesmer_length(q, rank, distance)


@pytest.mark.parametrize(
    ("q", "rank", "distance", "length"), [(2, 5, 7, 15), (2, 6, 23, 47), (2, 7, 32, 64), (4, 3, 16, 21), (3, 4, 9, 15)]
)
def test_a_code_that_meets_the_bound_needs_no_lp(q, rank, distance, length):
    result = ftb.solve(geometry(q, rank, 2)[0], distance - 1)
    assert (result.status, result.cost, result.stats.cuts, result.stats.nodes) == ("optimal", length, 0, 0)


def test_swaps_keep_the_length_and_the_stock_and_give_only_codes():
    table, rng, found = supports(2, 4), np.random.default_rng(0), 0
    for _ in range(100):
        most = rng.integers(3, size=15)
        start = rng.permutation(np.repeat(np.arange(15), most))[: rng.integers(7, 11)]
        counts = Swaps(table, most, 4).code_from(start, rng.integers(15, size=30))
        if counts is not None:
            assert counts.sum() == len(start)
            assert ((counts >= 0) & (counts <= most)).all()
            assert (table @ counts).min() >= 4
            found += (table @ np.bincount(start, minlength=15)).min() < 4
    assert found > 20
