"""Limits on how many of the failures are groups or nodes, against the definition."""

import itertools
import os
import random
from dataclasses import replace

import networkx as nx
import pytest

import ftb_opt as ftb
from ftb_opt.api import auditing
from ftb_opt.cli import main
from tests.api.test_audit import check_audit, sets_to_audit
from tests.data import ROOT
from tests.proof.truth import certified, is_true
from tests.real_questions import KINDS, real_questions

pytestmark = pytest.mark.filterwarnings("ignore::ftb_opt.ModelWarning")
COUNT = 40 if os.environ.get("FTB_OPT_FULL") else 2


def limited_questions(kind):
    """Each at a k that its limits bind at. Many safe units keep some of them feasible."""
    for seed, question in enumerate(real_questions(kind, COUNT)):
        rng, units = random.Random(seed), list(question.units)
        options = question.options | {"max_failed_groups": 1, "safe": rng.sample(units, rng.choice([0, 1, 3]))}
        options["groups"] = {f"g{at}": rng.sample(units, rng.randint(1, 3)) for at in range(rng.randint(2, 4))}
        if "node_failures" in options:
            options["max_failed_nodes"] = rng.choice([1, 1, 2])
        yield replace(question, k=rng.choice([2, 2, 3]), options=options)


@pytest.mark.parametrize("kind", KINDS)
def test_solves_and_audits(kind):
    for seed, question in enumerate(limited_questions(kind)):
        for method in ("mip", "fpt", "brute"):
            asked = {"weights": question.weights, "method": method, **question.options}
            question.check(ftb.solve(question.matroid, question.k, **asked))
        check_audit(question, sets_to_audit(question, random.Random(seed))[seed % 2], 3)


@pytest.mark.parametrize("kind", ["denser network", "supply network", "transversal", "finite"])
def test_certificates(kind, tmp_path):
    for question in itertools.islice(limited_questions(kind), 4 * COUNT):
        result, lines = certified(question, path := tmp_path / "limits.proof")
        question.check(result)
        assert lines[0]["max_failed_groups"] == 1
        assert ftb.check(path)
        assert is_true(lines[0])


@pytest.mark.parametrize("seed", range(40))
def test_larger_networks_against_a_list_of_all_failures(seed):
    rng = random.Random(seed)
    graph = nx.MultiGraph(nx.random_regular_graph(3, 8, seed) if seed % 2 else nx.circular_ladder_graph(4))
    graph.add_edges_from(rng.sample(list(graph.edges()), rng.randint(6, 12)))
    links, k, most = list(graph.edges), 3, rng.choice([1, 1, 2])
    safe, nodes = set(rng.sample(links, rng.choice([0, 4, 8]))), rng.sample(list(graph), rng.randint(4, 8))

    def survives(dead):
        rest = nx.Graph()
        rest.add_nodes_from(set(graph) - set(dead))
        for u, v, key in links:
            if u in rest and v in rest:
                strength = k + 1 if (u, v, key) in safe else 1
                rest.add_edge(u, v, weight=rest.get_edge_data(u, v, {"weight": 0})["weight"] + strength)
        return nx.is_connected(rest) and nx.stoer_wagner(rest)[0] > k - len(dead)

    expected = all(survives(dead) for count in range(most + 1) for dead in itertools.combinations(nodes, count))
    verdict = ftb.verify(ftb.GraphicMatroid(graph), links, k, safe=safe, node_failures=nodes, max_failed_nodes=most)
    assert (bool(verdict), len(verdict.failed_nodes) <= most) == (expected, True)


def test_a_long_ladder_survives_a_node_and_a_link():
    """Each rung is a cut of two nodes, which the search has to pass one by one."""
    ladder = nx.MultiGraph(2 * list(nx.ladder_graph(600).edges))
    asked = ftb.GraphicMatroid(ladder), list(ladder.edges), 2
    assert ftb.verify(*asked, node_failures=True, max_failed_nodes=1)
    assert len(ftb.verify(*asked, node_failures=True).failed_nodes) == 2


def test_a_rack_and_a_disk_lies_between_one_rack_and_two():
    slots = ftb.read(ROOT / "models" / "racks.csv", field=256)
    costs = [ftb.solve(slots, k, max_failed_groups=most).cost for k, most in ((1, None), (2, 1), (2, None))]
    assert costs[0] < costs[1] < costs[2]
    assert ftb.solve(slots, 2, max_failed_groups=0).cost == ftb.solve(slots, 2, groups=()).cost


def test_the_checker_refuses_a_row_beyond_the_limit(tmp_path):
    slots, path = ftb.read(ROOT / "models" / "racks.csv", field=256), tmp_path / "racks.proof"
    ftb.solve(slots, 2, certificate=path)
    assert ftb.check(path)
    path.write_text(path.read_text().replace('"k":2', '"k":2,"max_failed_groups":1', 1))
    assert "the question allows no such failure" in ftb.check(path).reason


def test_margins_count_groups_and_single_failures_apart():
    """No group holds a member of the block that is weakest against single failures."""
    found = ftb.audit(ftb.PartitionMatroid({"a": [1, 2, 3], "b": [4, 5, 6, 7, 8]}), groups=[[4], [5, 6], [7, 8]])
    assert found.margins == ((0, 2, True), (1, 2, True), (2, 0, True))


def test_margins_that_are_cut_short_say_so(monkeypatch):
    monkeypatch.setattr(auditing, "_MARGIN_SECONDS", -1e9)
    found = ftb.audit(ftb.UniformMatroid(2, 6), groups=[[0, 1]])
    assert (found.k, found.limit) == (3, None)
    assert [margin.record["single_failures_survived"] for margin in found.margins] == ["not decided"] * 2


@pytest.mark.parametrize("name", ["max_failed_groups", "max_failed_nodes"])
def test_a_limit_that_is_wrong_or_idle(name, capsys):
    with pytest.raises(ftb.InputError, match=f"{name} must be a whole number"):
        ftb.solve(ftb.UniformMatroid(1, 3), 1, **{name: -1})
    with pytest.warns(ftb.ModelWarning, match=f"{name} has no effect"):
        ftb.solve(ftb.UniformMatroid(1, 3), 1, **{name: 1})
    assert main(["solve", str(ROOT / "models" / "backbone.csv"), "-k", "1", f"--{name.replace('_', '-')}", "0"]) == 0
    assert "at most 0 failed" in capsys.readouterr().out
