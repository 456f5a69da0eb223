"""Best effort in sparse graphs, where it differs most from the plain problem."""

import networkx as nx
import numpy as np
import pytest

import ftb_opt as ftb
from ftb_opt.methods.mip.cuts import Cuts
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.structures.networks.rows import pricing
from tests.rows import problem_of, satisfied, with_truth
from tests.samples import best_effort_questions, cities


def test_the_rows_and_the_local_search_of_networks_serve_best_effort():
    rng, strengthened = np.random.default_rng(0), 0
    for seed in range(4):
        graph = nx.gnm_random_graph(6, 11, seed)
        graph.add_edges_from([(0, 6), (6, 7)] if seed % 2 else [(0, 6), (6, 1)])
        matroid, truth = with_truth(graph)
        for question in best_effort_questions(truth, seed):
            problem = problem_of(matroid, question)
            cuts, rows = Cuts(problem, rng), Structure.of(problem).first_rows()
            for _ in range(4):
                x = rng.integers(4, size=len(matroid)) / 3
                rows += cuts.needed(x) + (stronger := cuts.stronger(x, rows[-30:]))
                strengthened += len(stronger)
            assert satisfied(truth.points[question.feasible()], rows).all()
            question.check(ftb.solve(matroid, question.k, weights=question.weights, **question.failures))
    assert strengthened > 100


@pytest.mark.parametrize("k", [1, 2, 3])
def test_best_effort_in_a_priced_network_is_the_plain_problem_and_the_weak_links(k, monkeypatch):
    monkeypatch.setattr(pricing, "_EXTRA_NEIGHBOURS", 0)
    graph = nx.complete_graph(30)
    weights = dict(zip(graph.edges, cities(30, k).ground.attributes["weight"], strict=True))
    plain = ftb.solve(ftb.GraphicMatroid(graph), k, weights=weights).cost
    # A path whose ends are linked anyway is bought whole, and helps no more than one free link would.
    weak = {(0, 30): 7, (30, 31): 5, (31, 1): 1} if k > 1 else {(0, 30): 13}
    graph.add_edges_from(weak)
    result = ftb.solve(ftb.GraphicMatroid(graph), k, weights=weights | weak, best_effort=True)
    if k > 1:
        doubled = {edge: edge for edge in weights} | {"free": (0, 1)}
        plain = ftb.solve(ftb.GraphicMatroid(doubled), k, weights=weights | {"free": 0}).cost
    assert (result.status, result.cost) == ("optimal", plain + 13)


@pytest.mark.parametrize("best_effort", [False, True])
def test_passing_over_light_scenarios_lets_no_failing_set_through(best_effort):
    matroid, verdicts = ftb.GraphicMatroid(nx.wheel_graph(5)), set()
    links = list(matroid.ground)
    question = {"scenarios": [links[:2], [links[0], *links[5:7]]], "best_effort": best_effort}
    oracle = ftb.SeparationOracle(matroid, 1, **question)
    for bits in range(2 ** len(links)):
        chosen = [link for at, link in enumerate(links) if bits >> at & 1]
        survives = bool(ftb.verify(matroid, chosen, 1, **question))
        assert (not oracle(dict.fromkeys(chosen, 1))) == survives
        verdicts.add(survives)
    assert verdicts == {False, True}
