"""Edges that wait outside the LP."""

import networkx as nx
import numpy as np
import pytest

import ftb_opt as ftb
from ftb_opt.methods.mip.cuts import Cuts
from ftb_opt.methods.mip.root.relaxation import Relaxation
from ftb_opt.problem.reasons import Rule
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.structures.networks.rows import pricing
from tests.reference import Question
from tests.rows import problem_of, satisfied
from tests.samples import cities


@pytest.mark.parametrize("k", [1, 2, 3])
@pytest.mark.parametrize("safe", [0, 2])
def test_extended_rows_hold_for_edges_that_were_not_in_the_model(k6, k, safe):
    graph, truth = k6
    rng = np.random.default_rng(k)
    question = Question(truth, k, safe=truth.ground[:safe])
    feasible, problem = truth.points[question.feasible()], problem_of(graph, question)
    inside, outside = np.arange(15)[~np.isin(np.arange(15), [4, 5, 12])], np.array([4, 5, 12])
    core = problem.restrict(inside)
    cuts, rows = Cuts(core, rng), Structure.of(core).first_rows()
    for _ in range(25):
        x = rng.integers(1, 4, size=12) / 3 * (rng.random(12) < 0.5 + 0.15 * k)
        rows += cuts.needed(x) + cuts.stronger(x, rows[-40:])
    extended = Structure.of(problem).pricing().extended(rows, outside, 12)
    assert sum(row.reason.rule is not Rule.CUT for row in rows) > 10
    assert satisfied(feasible[:, np.concatenate([inside, outside])], extended).all()
    duals = rng.random(len(rows))
    load = sum(
        dual * np.bincount(row.elements, row.coefficients, 15)[12:] for row, dual in zip(extended, duals, strict=True)
    )
    assert Structure.of(problem).pricing().dual_load(outside, rows, duals) == pytest.approx(load)


@pytest.mark.parametrize("k", [1, 2, 3])
def test_pricing_changes_no_optimum(k, monkeypatch):
    instances = [
        (
            cities(26, seed),
            {"safe": [(0, 1), (5, 9)][: seed % 3], "scenarios": [[(0, v) for v in range(1, 20)]][: seed % 2]},
        )
        for seed in range(6)
    ]
    monkeypatch.setattr(pricing, "_EXTRA_NEIGHBOURS", 0)
    priced = [ftb.solve(graph, k, weights="weight", **options).cost for graph, options in instances]
    monkeypatch.setattr(pricing, "_EXTRA_NEIGHBOURS", 100)
    assert priced == [ftb.solve(graph, k, weights="weight", **options).cost for graph, options in instances]


@pytest.mark.filterwarnings("ignore:the graph is disconnected")
@pytest.mark.parametrize(("seed", "k"), [(9, 2), (15, 1), (25, 1)])
def test_a_node_without_links_changes_no_optimum(seed, k):
    plain, graph = cities(30, seed), nx.empty_graph(["alone"])
    graph.add_edges_from(plain.ground)
    weights = dict(zip(plain.ground, plain.ground.attributes["weight"], strict=True))
    assert ftb.solve(ftb.GraphicMatroid(graph), k, weights=weights).cost == ftb.solve(plain, k, weights=weights).cost


def test_no_junction_drops_out_of_the_lp_while_edges_wait(monkeypatch):
    rebuild, counts = Relaxation._rebuild, []

    def counting(relaxation, *arguments):
        rebuild(relaxation, *arguments)
        counts.extend([len(relaxation.core.matroid.nodes)] * relaxation.is_priced)

    monkeypatch.setattr(Relaxation, "_rebuild", counting)
    for seed in range(12):
        ftb.solve(cities(60, seed), 1, weights="weight", terminals=range(22))
    assert set(counts) == {60}


@pytest.mark.parametrize("k", [1, 2])
def test_the_last_safe_link_may_leave_the_lp(k):
    """The node rows then have all coefficients 1, and the LP takes another form."""
    graph = cities(40, 1)
    longest = graph.ground[int(np.argmax(graph.ground.attributes["weight"]))]
    result = ftb.solve(graph, k, weights="weight", safe=[longest])
    assert (result.status, result.cost) == ("optimal", ftb.solve(graph, k, weights="weight").cost)
