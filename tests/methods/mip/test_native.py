"""Our own tree, on instances that make it branch."""

import pytest

import ftb_opt as ftb
from ftb_opt.methods.mip.backends.native import cutting, nodes, tree
from ftb_opt.structures.networks import Networks
from ftb_opt.support.compiled.base import IS_COMPILED
from tests.samples import cities

pytestmark = pytest.mark.skipif(not IS_COMPILED, reason="SCIP has the tree")


@pytest.fixture
def weak_rows(monkeypatch):
    monkeypatch.setattr(Networks, "families", lambda self: [])


@pytest.mark.parametrize(
    "setting",
    [(tree, "_PLUNGING", 0), (tree, "_POOL_GROWTH", -1), (nodes, "_MOST_BYTES", 0), (cutting, "_POOL_AGE", 0)],
    ids=lambda setting: setting[1],
)
def test_no_order_of_search_or_loss_of_rows_changes_an_optimum(setting, monkeypatch, request):
    cases = [(cities(18, seed), 2) for seed in range(3)] + [(cities(45, seed), 1) for seed in range(3)]
    expected = [ftb.solve(graph, k, weights="weight", backend="scip").cost for graph, k in cases]
    request.getfixturevalue("weak_rows")
    monkeypatch.setattr(*setting)
    results = [ftb.solve(graph, k, weights="weight", backend="native") for graph, k in cases]
    assert [(result.status, result.cost) for result in results] == [("optimal", cost) for cost in expected]
    assert sum(result.stats.nodes for result in results) > 40
    assert all(step.lower_bound <= result.cost for result in results for step in result.history)
