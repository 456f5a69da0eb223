import json
from dataclasses import replace

import networkx as nx
import pytest

import ftb_opt as ftb
from tests.samples import CLASSES, cities, questions, sample

GRAPH = ftb.GraphicMatroid(nx.complete_graph(4))
DEAR = tuple(GRAPH.ground[:5])


def altered(**changes):
    def wrong(*arguments, **options):
        return replace(ftb.solve(*arguments, **options), **changes)

    return wrong


def test_methods_agree_and_the_table_has_each():
    outcome = ftb.compare(GRAPH, 1, methods=["mip", "mip:ortools", "mip:pulp", "fpt:paper", "polynomial", "brute"])
    assert outcome.verdict == "agree"
    assert [row["cost"] for row in outcome.rows] == [4] * 5
    assert outcome.rows[3]["kernel_size"] == 6
    assert list(outcome.skipped) == ["polynomial"]
    assert "oracle calls" in str(outcome)


def test_different_sets_of_equal_cost_agree():
    other = ((0, 2), (0, 3), (1, 2), (1, 3))
    assert ftb.solve(GRAPH, 1, method="brute").elements != other or ftb.solve(GRAPH, 1).elements != other
    assert ftb.compare(GRAPH, 1, methods=["mip", "brute", altered(elements=other)]).verdict == "agree"


def test_a_time_out_decides_nothing():
    outcome = ftb.compare(GRAPH, 1, methods=["mip", "fpt"], time_limit={"fpt": 0})
    assert (outcome.verdict, outcome.results["fpt"].status) == ("not decided", "unknown")


@pytest.mark.parametrize(("changes", "conflict"), [
    ({"elements": DEAR, "cost": 5, "lower_bound": 5}, "bound 5, above the cost 4"),
    ({"elements": DEAR, "cost": 5, "lower_bound": 5, "status": ftb.Status.FEASIBLE}, "bound 5, above the cost 4"),
    ({"elements": DEAR[:4]}, "does not survive"),
    ({"elements": DEAR}, "costs 5"),
    ({"elements": ("x",)}, "not an element"),
    ({"status": ftb.Status.INFEASIBLE, "elements": (), "cost": None, "witness": DEAR[:1]}, "witness does not show"),
])  # fmt: skip
def test_a_wrong_method_is_caught(changes, conflict):
    outcome = ftb.compare(GRAPH, 1, methods=["mip", altered(**changes)])
    assert outcome.verdict == "disagree"
    assert conflict in "\n".join(outcome.conflicts)


def test_each_method_pays_for_its_own_oracle_calls():
    matroid = ftb.OracleMatroid(range(7), lambda s: len(s) <= 3)
    alone = ftb.solve(matroid, 1, method="fpt").stats.oracle_calls
    assert ftb.compare(matroid, 1, methods=["mip", "fpt"]).results["fpt"].stats.oracle_calls == alone > 0


@pytest.mark.filterwarnings("ignore:the graph is disconnected")
@pytest.mark.parametrize("kind", CLASSES)
def test_a_sweep_equals_separate_solves(kind):
    for seed in range(5):
        matroid, truth = sample(kind, seed)
        for question in questions(truth, seed, [0]):
            outcome = ftb.sweep(matroid, weights=question.weights, method="mip", **question.failures)
            for k, result in enumerate(outcome.results):
                replace(question, k=k).check(result)
            after = replace(question, k=len(outcome.results))
            after.check(outcome.beyond or outcome.results[-1])


def test_a_sweep_reuses_cuts():
    graph = ftb.GraphicMatroid(nx.ring_of_cliques(8, 6))
    weights = [1 if u // 6 == v // 6 else 50 for u, v in graph.ground]
    assert [row["status"] for row in ftb.sweep(graph, weights=weights).rows] == ["optimal", "optimal", "infeasible"]
    graph = cities(30, 4)
    swept = ftb.sweep(graph, weights="weight", max_k=3).results
    assert [result.cost for result in swept] == [ftb.solve(graph, k, weights="weight").cost for k in range(4)]


def test_a_best_effort_sweep_ends_when_nothing_is_left_to_add():
    links = ftb.GraphicMatroid(dict(enumerate([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 4)])))
    assert [result.cost for result in ftb.sweep(links, best_effort=True).results] == [4, 5]


def test_a_method_name_can_carry_a_pulp_solver():
    assert ftb.compare(ftb.UniformMatroid(2, 5), 1, methods=["fpt", "mip:pulp:SCIP_PY"]).verdict == "agree"
    with pytest.raises(ftb.InputError, match="NO_SUCH"):
        ftb.compare(ftb.UniformMatroid(2, 5), 1, methods=["mip:pulp:NO_SUCH"])


def test_a_sweep_takes_a_kernel_and_a_solver():
    ring = ftb.GraphicMatroid(nx.complete_graph(4))
    by_kernel = ftb.sweep(ring, kernel="cheapest-first").results
    by_solver = ftb.sweep(ring, backend="pulp", solver="SCIP_PY", root=False).results
    assert [(each.cost, each.stats.kernel) for each in by_kernel] == [(cost, "cheapest-first") for cost in (3, 4, 6)]
    assert [(each.cost, each.proved_by) for each in by_solver] == [(cost, "pulp") for cost in (3, 4, 6)]
    with pytest.raises(ftb.InputError, match="cannot call the solver 'NONE'"):
        ftb.sweep(ring, backend="pulp", solver="NONE")


@pytest.mark.filterwarnings("error")
def test_a_sweep_starts_each_k_from_the_start_and_completes_it_without_a_warning(run, file):
    """The greedy first set of a complete graph is two stars, so only the start can bring a tour at once."""
    graph, tour = ftb.GraphicMatroid(nx.complete_graph(8)), [(node, (node + 1) % 8) for node in range(8)]
    plain, started = (ftb.sweep(graph, max_k=2, start=start).results for start in (None, iter(tour)))
    assert [each.cost for each in started] == [each.cost for each in plain] == [7, 8, 12]
    assert (started[1].proved_by, set(map(frozenset, started[1].elements))) == ("bound", set(map(frozenset, tour)))
    assert plain[1].proved_by != "bound"
    links = file("k8.csv", "u,v\n" + "".join(f"{u},{v}\n" for u, v in graph.ground))
    listed = file("tour.txt", "".join(f"{u}-{v}\n" for u, v in tour))
    code, out, err = run("sweep", links, "-k", 2, "--start", listed, "--kernel", "auto", "--json")
    assert (code, err, json.loads(out)["rows"][1]["proved_by"]) == (0, "", "bound")
