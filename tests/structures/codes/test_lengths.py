"""The known lengths of the shortest codes."""

import itertools

import numpy as np
import pytest

import ftb_opt as ftb
from benchmarks.cases import code
from ftb_opt.structures.codes.bounds import shortest_length_bound
from ftb_opt.structures.codes.distributions import has_no_distribution
from tests.data import needs_data, rows


@needs_data
def test_no_length_bound_exceeds_a_known_code():
    raised = 0
    for row in rows("codes/shortest_length.csv"):
        q, rank, distance, length, griesmer = map(int, row.values())
        bound = shortest_length_bound(q, rank, distance)
        assert griesmer <= bound <= length, row
        raised += bound > griesmer
    assert raised > 50


@needs_data
def test_shortest_binary_codes():
    for row in rows("codes/shortest_length.csv"):
        q, rank, distance, length, _ = map(int, row.values())
        if q == 2 and 2 <= rank <= 6 and distance <= 8:
            result = ftb.solve(code(rank, distance)[0], distance - 1)
            assert (result.status, result.cost) == ("optimal", length), row


def every_vector(q, length):
    return np.array(list(itertools.product(range(q), repeat=length)))


def test_the_plane_of_order_4_has_no_ten_points_with_at_most_three_in_line():
    points = [v for v in every_vector(4, 3).tolist() if next(filter(None, v), 0) == 1]
    result = ftb.solve(ftb.LinearMatroid(points * 7, 4), 6)
    assert (result.status, result.cost, shortest_length_bound(4, 3, 7)) == ("optimal", 11, 11)


@pytest.mark.parametrize(
    ("q", "rank", "longest"), [(2, 2, 12), (2, 3, 10), (2, 4, 8), (3, 2, 10), (3, 3, 7), (5, 2, 8)]
)
def test_the_length_bound_is_that_of_all_small_codes(q, rank, longest):
    messages = every_vector(q, rank)[1:]
    table = (messages @ messages[[next(filter(None, v)) == 1 for v in messages]].T % q != 0).astype(np.int8)
    shortest = {}
    for length in range(rank, longest + 1):
        codes = np.array(list(itertools.combinations_with_replacement(range(table.shape[1]), length)))
        for distance in range(1, sum(table[:, column] for column in codes.T).min(axis=0).max() + 1):
            shortest.setdefault(distance, length)
    assert {distance: shortest_length_bound(q, rank, distance) for distance in shortest} == shortest


@pytest.mark.parametrize(("q", "length"), [(2, 13), (3, 8), (5, 6)])
def test_the_weights_of_a_real_code_are_never_ruled_out(q, length):
    rng, space = np.random.default_rng(0), every_vector(q, length)[1:]
    for rank in rng.integers(2, length - 1, 60).tolist():
        generator = np.hstack([np.eye(rank, dtype=int), rng.integers(q, size=(rank, length - rank))])
        weights = np.unique(np.count_nonzero(every_vector(q, rank)[1:] @ generator % q, axis=1)).tolist()
        dual_distance = np.count_nonzero(space[~(space @ generator.T % q).any(axis=1)], axis=1).min()
        assert not has_no_distribution(q, length, rank, weights, dual_distance)
