"""The k-d tree's pricing, against a look at every pair."""

import numpy as np
import pytest

import ftb_opt as ftb
from ftb_opt.formats.text.limits import LIMITS
from ftb_opt.structures.networks.large.pair_search import PairSearch
from ftb_opt.support.sets import Sets
from tests.point_files import RULES, point_file


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("count", [2, 32, 45])
def test_no_pair_is_below_its_bound_and_few_are_far_above(rule, count, tmp_path, monkeypatch):
    monkeypatch.setitem(LIMITS, "elements", 0)
    pairs, rng = ftb.read(**point_file(tmp_path, rule, count)).matroid, np.random.default_rng(count)
    order, leaves = pairs.order, np.arange(count)
    lengths = pairs.metric.lengths(np.repeat(order, count), np.tile(order, count)).reshape(count, count)
    unit = float(np.median(lengths)) or 1.0
    runs = [leaves[low : high + 1] for low, high in np.sort(rng.integers(count, size=(8, 2)))]
    sides = [*leaves[:, None], *runs, *(rng.permutation(count)[: count // 3] for _ in range(3))]
    prices, inside = rng.random(len(sides)) / 8, np.array([np.isin(leaves, side) for side in sides])
    reduced = lengths / unit - np.tensordot(prices, inside[:, :, None] ^ inside[:, None, :], 1)
    tails, heads = rng.integers(count, size=(2, count // 3))
    reduced[tails, heads] = reduced[heads, tails] = reduced[leaves, leaves] = np.inf
    metric = pairs.metric._replace(places=pairs.metric.places[order])
    search, slack = PairSearch(metric, unit, Sets.of(sides), prices, tails, heads), 1e-6 + bool(metric.rounding) / unit

    others, lowest = search.cheapest()
    truth = np.minimum(reduced.min(axis=1), 0)
    assert (lowest <= truth).all()
    assert np.median(truth - lowest) < (slack if rule.startswith("MA") else 1e-6)  # Those have halves to round.
    assert (reduced[leaves, others] <= lowest + slack)[others >= 0].all()
    is_found = np.zeros((count, count), dtype=bool)
    is_found[search.below(0.3, count**2)] = True
    assert is_found[reduced < 0.3].all()
    assert (reduced[is_found] < 0.3 + slack).all()
    assert search.below(np.inf, 1) is None
