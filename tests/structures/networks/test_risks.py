"""Node failures, groups and terminals on graphs too large to tabulate, where pricing and sparse certificates act."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest

import ftb_opt as ftb
from ftb_opt.structures.networks.rows.pricing import EdgePricing
from ftb_opt.structures.networks.search.paths import Routes
from tests.samples import cities

pytestmark = pytest.mark.filterwarnings("ignore::ftb_opt.ModelWarning")


def pieces(graph, alive, nodes, edges):
    return sum(bool(alive & piece) for piece in nx.connected_components(nx.restricted_view(graph, nodes, edges)))


def survives(graph, chosen, k, groups=(), node_failures=(), terminals=None, best_effort=False):
    """Every choice of up to k failures, with networkx."""
    own = nx.Graph(list(chosen))
    own.add_nodes_from(graph)
    events = [([edge], []) for edge in chosen] + [(g, []) for g in groups] + [([], [node]) for node in node_failures]
    for struck in itertools.chain(*(itertools.combinations(events, count) for count in range(k + 1))):
        edges, nodes = ([each for event in struck for each in event[at]] for at in (0, 1))
        alive = set(graph if terminals is None else terminals) - set(nodes)
        count = pieces(own, alive, nodes, edges)
        if count > 1 and not (best_effort and count == pieces(graph, alive, nodes, edges)):
            return False
    return True


def options_for(graph, rng):
    edges = list(graph.edges)
    return {
        "groups": [rng.sample(edges, 4) for _ in range(rng.choice([0, 3]))],
        "node_failures": rng.sample(list(graph), rng.choice([0, 3, len(graph)])),
        "terminals": rng.choice([None, rng.sample(list(graph), 4)]),
    }


@pytest.mark.parametrize("seed", range(12))
def test_best_effort_on_a_dense_graph_with_a_tail(seed):
    rng, graph = random.Random(seed), nx.lollipop_graph(13, 2)
    matroid, options, k = ftb.GraphicMatroid(graph), options_for(graph, rng), 1
    weights = [rng.randint(1, 50) for _ in matroid.ground]
    result = ftb.solve(matroid, k, weights=weights, best_effort=True, **options)
    assert survives(graph, result.elements, k, best_effort=True, **options)
    # Two rings through one node survive every cut link, but not every lost node.
    rings = [*nx.cycle_graph(range(6, 13)).edges, *nx.cycle_graph(range(7)).edges, (12, 13), (13, 14)]
    for chosen in (rings, *(set(result.elements) - {edge} for edge in result.elements[::3])):
        verdict = ftb.verify(matroid, chosen, k, best_effort=True, **options)
        assert bool(verdict) == survives(graph, chosen, k, best_effort=True, **options)


@pytest.mark.parametrize("seed", range(12))
def test_pricing_changes_no_optimum(seed, monkeypatch):
    rng, matroid, k = random.Random(seed), cities(22, seed), 1 + seed % 2
    graph = nx.Graph(list(matroid.ground))
    options = options_for(graph, rng)
    weights = [rng.choice([length, length // 3]) for length in matroid.ground.attributes["weight"]]
    priced = ftb.solve(matroid, k, weights=weights, **options)
    monkeypatch.setattr(EdgePricing, "starting_columns", lambda self, costs: np.ones(len(costs), dtype=bool))
    assert priced.status == "optimal"
    assert priced.cost == ftb.solve(matroid, k, weights=weights, **options).cost
    assert survives(graph, priced.elements, k, **options)


@pytest.mark.parametrize("k", [3, 5])
def test_node_failures_are_vertex_connectivity(k):
    """There are far too many choices of k nodes to list."""
    for graph in (nx.hkn_harary_graph(k + 1, 200), nx.hkn_harary_graph(k, 200), nx.random_regular_graph(k + 1, 200, 0)):
        matroid = ftb.GraphicMatroid(graph)
        assert bool(ftb.verify(matroid, matroid.ground, k, node_failures=True)) == (nx.node_connectivity(graph) > k)


def test_many_groups_are_not_listed():
    """Every link of a 6-connected graph is doubled, and each pair is a group: 600 choose 5 ways to lose them."""
    edges = list(nx.hkn_harary_graph(6, 200).edges)
    matroid = ftb.GraphicMatroid({(number, copy): edge for number, edge in enumerate(edges) for copy in (0, 1)})
    groups = [[(number, 0), (number, 1)] for number in range(len(edges))]
    assert ftb.verify(matroid, matroid.ground, 5, groups=groups)
    assert len(ftb.verify(matroid, matroid.ground, 6, groups=groups).failed_groups) >= 5


@pytest.mark.parametrize("seed", range(5))
def test_a_route_is_a_shortest_path_and_more_routes_are_disjoint(seed):
    graph = nx.random_regular_graph(4, 80, seed)
    matroid, costs = ftb.GraphicMatroid(graph), np.random.default_rng(seed).random(160)
    nx.set_edge_attributes(graph, dict(zip(matroid.ground, costs, strict=True)), "weight")

    def bought(terminals, need):
        routes = Routes(80, matroid.tails, matroid.heads, costs, np.ones(160), np.full(80, need))
        routes.join(np.array([matroid.nodes.index(node) for node in terminals]))
        return routes.selection()

    assert costs[bought([0, 1], 1)].sum() == pytest.approx(nx.dijkstra_path_length(graph, 0, 1))
    assert ftb.verify(matroid, matroid.ground.labels(bought(range(6), 3)), 2, terminals=range(6))
