"""The lengths of detours, against networkx."""

import random

import networkx as nx
import pytest

import ftb_opt as ftb
from ftb_opt.api.pipeline import detours
from tests.data import ROOT


def measured(seed):
    rng, graph = random.Random(seed), nx.MultiGraph(nx.gnm_random_graph(14, 17, seed))
    graph.add_edges_from(rng.choices(list(graph), k=2) for _ in range(2))
    nx.set_edge_attributes(graph, {link: rng.randint(1, 50) for link in graph.edges(keys=True)}, "length")
    return graph, list(graph.edges(keys=True))


def around(graph, link):
    rest = nx.restricted_view(graph, [], [link])
    return nx.shortest_path_length(rest, *link[:2], "length") if nx.has_path(rest, *link[:2]) else None


@pytest.mark.filterwarnings("ignore::ftb_opt.ModelWarning")
@pytest.mark.parametrize("seed", range(12))
def test_a_plan_names_its_longest_detour_and_an_explanation_measures_each(seed):
    graph, links = measured(seed)
    network, safe = ftb.GraphicMatroid(graph), links[:3]
    ways = {link: around(graph, link) for link in links if link[0] != link[1]}
    worst = ftb.solve(network, 1, installed=links, safe=safe, best_effort=True).worst_detour
    assert worst.around == ways[worst.link] == max(way for link, way in ways.items() if way and link not in safe)
    assert worst.length == graph.edges[worst.link]["length"]
    for link, way in ways.items():
        assert list(ftb.explain(network, failure=[link]).lengths.values()) == [way] * bool(way)
    fed = ftb.explain(network, failure=links[5:6], sources=[0, 1])
    nearest = nx.multi_source_dijkstra_path_length(nx.restricted_view(graph, [], links[5:6]), {0, 1}, weight="length")
    assert {end: way for (_, end), way in fed.lengths.items()} == {
        v: nearest[v] for v in links[5][:2] if nearest.get(v)
    }


RING = ftb.GraphicMatroid({"ab": ("a", "b"), "bc": ("b", "c"), "ca": ("c", "a")})


def test_the_words_say_what_was_measured(file):
    assert ftb.solve(RING, 1).worst_detour.description.endswith("leaves a way round of 2 links")
    assert ftb.solve(RING, 0).worst_detour is None
    assert (
        "of weight 1, leaves a way round of weight 9" in ftb.solve(RING, 1, weights=[4, 1, 5]).worst_detour.description
    )
    assert ftb.explain(RING, failure=["ab"], lengths=[1, 2, 3]).lines[1] == "  a to b: a → c → b (length 5)"
    both = ftb.read(file("links.csv", "from,to,cost,length (km)\na,b,7,29\nb,c,1,2000\nc,a,1,520\n"), weight="cost")
    assert (
        "link a–b, of length 29 km, leaves a way round of length 2520 km" in ftb.solve(both, 1).worst_detour.description
    )
    mains = ftb.read(ROOT / "models" / "water.geojson")
    assert ftb.solve(mains, 1).worst_detour.description.endswith(" km, with all sources taken as one place")
    with pytest.raises(ftb.InputError, match="lengths apply only to a network"):
        ftb.explain(ftb.UniformMatroid(1, 2), lengths=[1, 2])


def test_a_detour_is_stored_with_its_result(tmp_path):
    ftb.write_result(result := ftb.solve(RING, 1, weights=[4, 1, 5]), tmp_path / "plan.json")
    assert ftb.read_result(tmp_path / "plan.json").worst_detour == result.worst_detour


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(detours, "_SECONDS", 0)
    network = ftb.GraphicMatroid(nx.random_regular_graph(3, 100, seed=0))
    worst = ftb.solve(network, 1, installed=network.ground).worst_detour
    assert "may be a longer one" in worst.description
