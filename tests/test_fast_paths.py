"""Fast paths that decline some inputs by design. On one that it is meant for, each must run without the slow path."""

import networkx as nx
import numpy as np
import pytest

import ftb_opt as ftb
from ftb_opt.formats.tables.cells.packed import PackedRows
from ftb_opt.matroids.fields.exact import Rationals
from ftb_opt.methods import mip, trimming
from ftb_opt.methods.fpt import multipliers
from ftb_opt.structures import default, networks

RING = ftb.GraphicMatroid(nx.cycle_graph(30))


def slow_path(*_, **__):
    pytest.fail("the slow path ran")


def test_large_sparse_vectors_need_no_dense_exact_elimination(monkeypatch):
    """Their rank comes from sparse elimination, and their bases from the sketch."""
    flows = ftb.LinearMatroid(nx.incidence_matrix(nx.cycle_graph(200), oriented=True).toarray().T[:, 1:].astype(int))
    for name in ("pivots", "reduce", "spanned"):
        monkeypatch.setattr(Rationals, name, slow_path)
    assert ftb.solve(flows, 0).cost == 199


def test_a_code_is_verified_by_its_light_words(monkeypatch):
    monkeypatch.setattr(default, "confirmed_failures", slow_path)
    code = ftb.LinearMatroid([[pow(point, power, 31) for power in range(8)] for point in range(1, 17)], field=31)
    assert ftb.verify(code, code.ground, 8)


def test_small_cuts_of_a_network_are_listed_without_flows(monkeypatch):
    monkeypatch.setattr(networks, "cut_failures", slow_path)
    assert len(ftb.audit(RING).critical) == 30 * 29 // 2


def test_the_free_links_that_are_needed_are_not_tested_one_by_one(monkeypatch):
    monkeypatch.setattr(trimming, "first_failure", slow_path)
    assert len(ftb.solve(RING, 1, weights=[0] * 30).elements) == 30


def test_a_regular_table_is_read_packed(file, monkeypatch):
    made, make = [], PackedRows.of
    monkeypatch.setattr(PackedRows, "of", lambda *arguments: made.append(make(*arguments)) or made[-1])
    ftb.read(file("net.csv", "u,v,cost\n" + "".join(f"a{at},b{at},{at}\n" for at in range(5000))))
    assert made
    assert None not in made


def test_the_climb_leaves_its_first_corner():
    table, costs = np.array([[1.0, 1, 0], [0, 1, 1], [1, 0, 1]]), np.array([1.0, 1.1, 1.2])
    climb = multipliers.Climb(table, np.ones(3), costs, 3, multipliers.Corner())
    climb.run(np.inf)
    assert climb.prices(costs).sum() == pytest.approx(1.65)


def test_the_fpt_trial_branches_and_closes_a_low_rank():
    rng = np.random.default_rng(1)
    result = ftb.solve(ftb.LinearMatroid(rng.integers(-1, 2, (150, 4))), 2, weights=rng.integers(1, 1000, 150))
    assert (result.proved_by, result.stats.nodes > 0) == ("fpt", True)


def test_a_dead_end_does_not_keep_the_rest_of_a_network_at_best_effort(monkeypatch):
    roots, solve_root = [], mip.solve_root
    monkeypatch.setattr(mip, "solve_root", lambda relaxation: roots.append(relaxation.core) or solve_root(relaxation))
    graph = nx.complete_graph(7)
    graph.add_edge(0, 7)
    ftb.solve(ftb.GraphicMatroid(graph), 1, weights=range(1, 23), best_effort=True)
    assert [core.keeps_full_rank for core in roots if core.size > 1] == [True]
