"""Units, round-off and rounding in float vectors. The same vectors in exact numbers give the right ranks."""

import re
import warnings

import numpy as np
import pytest

import ftb_opt as ftb
from benchmarks.cases import meters


def same_ranks(first, second, seed=0):
    rng = np.random.default_rng(seed)
    subsets = [rng.permutation(len(first))[: rng.integers(1, len(first) + 1)] for _ in range(60)]
    return list(map(first.rank_at, subsets)) == list(map(second.rank_at, subsets))


def small_integers(rng, zeros):
    shape = rng.integers(3, 14), rng.integers(2, 7)
    return rng.integers(-3, 4, shape) * (rng.random(shape) > zeros)


@pytest.mark.filterwarnings("ignore:coordinate")
@pytest.mark.parametrize("zeros", [0, 0.6])
@pytest.mark.parametrize(("rows", "columns"), [(0, 6), (100, 0), (5, 5)])
def test_units_change_no_rank(rows, columns, zeros):
    for seed in range(150):
        rng = np.random.default_rng(seed)
        exact = small_integers(rng, zeros)
        units = rng.uniform(-rows, rows, (len(exact), 1)) + rng.uniform(-columns, columns, exact.shape[1])
        assert same_ranks(ftb.LinearMatroid(exact * 10.0**units), ftb.LinearMatroid(exact)), seed


@pytest.mark.filterwarnings("ignore:coordinate")
@pytest.mark.parametrize("unit", [1e300, 1e30, 1e16, 1e12, 1e-12, 1e-30, 1e-300])
def test_one_column_in_an_extreme_unit(unit):
    for seed in range(50):
        exact = small_integers(np.random.default_rng(seed), 0.3)
        scaled = exact * np.r_[unit, np.ones(exact.shape[1] - 1)]
        assert same_ranks(ftb.LinearMatroid(scaled), ftb.LinearMatroid(exact)), seed


@pytest.mark.filterwarnings("ignore:coordinate")
@pytest.mark.parametrize("unit", [1, 1e-5, 1e5])
def test_round_off_among_the_entries_is_not_blown_up(unit):
    for seed in range(100):
        rng = np.random.default_rng(seed)
        exact = small_integers(rng, 0.4)
        exact = exact[exact.any(axis=1)]
        blurred = exact + rng.normal(0, 1e-16, exact.shape)
        blurred[:, exact.any(axis=0).argmax()] *= unit
        assert same_ranks(ftb.LinearMatroid(blurred), ftb.LinearMatroid(exact)), seed


@pytest.mark.parametrize(("size", "rank", "verdict"), [(1e-17, 1, "for round-off"), (1e-40, 2, "for real entries")])
def test_a_column_that_could_be_either_gets_a_warning(size, rank, verdict):
    with pytest.warns(ftb.ModelWarning, match=f"coordinate 2 .*{verdict}"):
        assert ftb.LinearMatroid([[1.0, size], [2.0, -3 * size], [1.5, 0.0]]).rank() == rank


@pytest.mark.parametrize("style", ["%.4f", "%.6f", "%.5g", "%.7g"])
def test_the_advice_for_rounded_entries_gives_the_true_ranks(style):
    rng = np.random.default_rng(1)
    links = [(u, v) for u in range(7) for v in range(u) if rng.random() < 0.6]
    ends = np.array([np.eye(7, dtype=int)[u] - np.eye(7, dtype=int)[v] for u, v in links])
    flows = ends * rng.integers(30, 300, (len(links), 1))
    exact = np.vstack([flows, ends.T @ flows])
    rounded = np.char.mod(style, exact / 7).astype(float)
    with pytest.warns(ftb.ModelWarning, match="shows rank 6") as caught:
        ftb.LinearMatroid(rounded)
    advice = str(caught[0].message)
    assert "exact" not in advice
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        matroid = ftb.LinearMatroid(rounded, tolerance=float(re.search(r"--tolerance (\S+)", advice)[1]))
        assert same_ranks(matroid, ftb.LinearMatroid(exact))


@pytest.mark.parametrize("seed", range(4))
def test_large_sparse_floats_are_the_matroid_of_their_integers(seed):
    (exact, costs), rng = meters(30, seed), np.random.default_rng(seed)
    floats = ftb.LinearMatroid(exact.vectors / 100)
    assert same_ranks(floats, exact)
    for size in (12, 30, 75):
        order = rng.permutation(len(exact))[:size]
        assert all(map(np.array_equal, floats.cocircuits_at(order), exact.cocircuits_at(order)))
    for options in ({}, {"safe": range(0, 75, 4)}, {"scenarios": [range(0, 75, 9)]}, {"best_effort": True}):
        assert len({ftb.solve(matroid, 1, weights=costs, **options).cost for matroid in (floats, exact)}) == 1
