"""The climb of the prices against an LP solver, and the search where costs follow the structure."""

import numpy as np
import pytest
from scipy.optimize import linprog

import ftb_opt as ftb
from benchmarks.vectors import vectors
from ftb_opt.methods.fpt.multipliers import Climb, Corner, untied
from ftb_opt.problem.solve.bounds import dual_bound


@pytest.mark.parametrize("seed", range(30))
def test_the_climb_reaches_the_top_from_any_start(seed):
    rng = np.random.default_rng(seed)
    table = rng.integers(1, 2 + seed % 3, (25, 40)) * (rng.random((25, 40)) < 0.5) * 1.0
    costs, corner = rng.integers(seed % 2, 4, 40) / 40, Corner()
    nudged, demands = untied(costs, rng), np.minimum(rng.integers(-1, 6, 25), table[:, :25].sum(axis=1))
    for free in (40, 33, 25, 40):
        climb = Climb(table, demands, nudged, free, corner)
        climb.run(np.inf)
        top = linprog(costs[:free], -table[:, :free], -demands, bounds=(0, 1)).fun
        prices = climb.prices(costs)
        assert top - 1e-6 < dual_bound(prices * demands, costs[:free], prices @ table[:, :free]) <= top + 1e-12
        corner = climb.corner if seed % 5 else Corner(*(rng.permutation(25)[:3] for _ in "rc"))


@pytest.mark.parametrize("rank", [4, 5])
@pytest.mark.parametrize("k", [2, 3])
def test_the_search_is_short_where_costs_follow_the_entries(rank, k):
    for seed in range(3):
        table, weights = vectors("entries", 150, rank, seed)
        fpt, mip = (ftb.solve(ftb.LinearMatroid(table), k, weights=weights, method=name) for name in ("fpt", "mip"))
        assert (fpt.status, fpt.cost) == ("optimal", mip.cost)
        assert fpt.stats.nodes < 500
