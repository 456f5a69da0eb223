"""The bound, the sets and the reduction for large networks, on small ones whose optimum is known."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

import ftb_opt as ftb
from ftb_opt.api.pipeline.posing import pose_weighted
from ftb_opt.problem.oracle.failures import first_set
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.structures.networks.large import network as large
from ftb_opt.structures.networks.large.shrinking import shrunk_sides
from tests.samples import cities


def searched(graph, k, **question):
    problem = pose_weighted(graph, k, question).problem
    incumbent = Incumbent(problem, SolveContext.of(None, 0), first_set(problem, problem.by_cost))
    network = large.LargeNetwork(incumbent)
    network.solve()
    return network, incumbent


def cuts_of(graph):
    sides = np.arange(1, 2 ** (len(graph.nodes) - 1))[:, None] >> np.arange(len(graph.nodes)) & 1
    return sides[:, graph.tails] ^ sides[:, graph.heads]


@pytest.mark.parametrize("seed", range(30))
def test_the_bound_and_the_reduction_hold_for_every_set(seed):
    rng, k = np.random.default_rng(seed), 1 + seed % 3
    ends = [*nx.circulant_graph(5, [1, 2]).edges, *(rng.choice(5, 2, replace=False) for _ in range(4))]
    graph = ftb.GraphicMatroid(dict(enumerate(map(tuple, ends))))
    weights = [rng.integers(1, 9, 14), rng.random(14), rng.integers(1, 3, 14) * 10 ** rng.integers(14, size=14)][
        seed % 4 % 3
    ]
    is_safe = rng.random(14) < 0.2 * (seed % 5 == 0)
    network, incumbent = searched(graph, k, weights=weights, safe=np.flatnonzero(is_safe))
    subsets = np.arange(2**14)[:, None] >> np.arange(14) & 1
    feasible = subsets[(subsets * np.where(is_safe, k + 1, 1) @ cuts_of(graph).T > k).all(axis=1)]
    costs = feasible @ incumbent.problem.costs
    assert incumbent.bound <= costs.min() * (1 + 1e-9)
    assert (feasible @ (1 << np.arange(14)) == (1 << incumbent.best).sum()).any()
    dearest = (feasible * network.program.reduced_costs()).max(axis=1)
    assert ((network.floor + dearest) * network.unit <= costs).all()


@pytest.mark.parametrize("k", [1, 2])
def test_the_bound_nears_that_of_all_cuts(k):
    rng = np.random.default_rng(k)
    places = np.repeat(rng.uniform(0, 1000, (3, 2)), 4, axis=0) + rng.uniform(0, 50, (12, 2))
    graph = ftb.GraphicMatroid(nx.complete_graph(12))
    lengths, cuts = np.linalg.norm(places[graph.tails] - places[graph.heads], axis=1), cuts_of(graph)
    value = linprog(lengths, -cuts, np.full(len(cuts), -k - 1), bounds=(0, 1)).fun
    assert 0.99 * value < searched(graph, k, weights=lengths)[1].bound < value * (1 + 1e-8)


@pytest.mark.parametrize("k", [1, 2, 3])
def test_the_tree_ends_what_the_search_began(k, monkeypatch):
    graph = cities(40, k)
    optimum = ftb.solve(graph, k, weights="weight").cost
    network, incumbent = searched(graph, k, weights="weight")
    assert 0.95 * optimum < incumbent.bound <= optimum <= incumbent.cost < 1.03 * optimum
    assert network.restated().problem.size < len(graph)
    monkeypatch.setattr(large, "LARGE_RANK", 0)
    result = ftb.solve(graph, k, weights="weight")
    assert (result.status, result.cost) == ("optimal", optimum)


@pytest.mark.parametrize("weights", [[0, 1, 0, 0, 2, 0], [10**400, 1, 2, 3, 4, 5], [Fraction(1, 3), 1, 1, 2, 2, 7]])
@pytest.mark.filterwarnings("ignore:the graph is disconnected")
def test_any_weights_and_a_node_without_links(weights, monkeypatch):
    graph = ftb.GraphicMatroid(nx.disjoint_union(nx.empty_graph(1), nx.complete_graph(4)))
    monkeypatch.setattr(large, "LARGE_RANK", 0)
    assert ftb.solve(graph, 1, weights=weights).cost == ftb.solve(graph, 1, weights=weights, method="brute").cost


def test_shrinking_finds_light_sides_and_no_others():
    rings = nx.disjoint_union_all([nx.cycle_graph(size) for size in (5, 7, 30)])
    rings.add_edges_from([(0, 5), (6, 12), (8, 20)])
    graph = ftb.GraphicMatroid(rings)
    sides = shrunk_sides(graph, np.ones(len(graph)), 2, np.random.default_rng(0))
    assert [0, 1, 2, 3, 4] in [side.tolist() for side in sides]
    assert all(nx.cut_size(rings, side.tolist()) < 2 for side in sides)
