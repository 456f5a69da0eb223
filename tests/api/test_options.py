"""What users see of the options: words, errors, sweeps, exports and their own functions."""

from decimal import Decimal
from fractions import Fraction
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pyscipopt
import pytest

import ftb_opt as ftb
from ftb_opt import paper
from tests.data import ROOT
from tests.real_questions import real_questions

SQUARE = ftb.GraphicMatroid({e: tuple(e) for e in ("ab", "bc", "cd", "da", "ac")})
PLANE = ftb.LinearMatroid(pd.DataFrame([[1, 0, 0], [2, 0, 0], [0, 1, 0], [1, 1, 0]], list("pqrs"), ["x", "y", "z"]))


def test_a_failure_is_named_in_the_users_terms():
    graph = nx.Graph([("Kiel", "Hamburg"), ("Kiel", "Bremen"), ("Hamburg", "Bremen")])
    graph.add_edges_from((u, v) for u in ("Hamburg", "Bremen") for v in ("Essen", "Bonn"))
    graph.add_edge("Essen", "Bonn")
    safe = set(graph.edges) - {("Kiel", "Hamburg")}
    result = ftb.solve(ftb.GraphicMatroid(graph), 2, safe=safe, node_failures=["Bremen"])
    assert str(result) == "infeasible: losing site Bremen and link Kiel–Hamburg cuts off 1 node: Kiel"
    assert (result.failed_nodes, len(result.witness)) == (("Bremen",), 5)
    result = ftb.solve(SQUARE, 1, groups={"duct": ["ab", "bc"]}, terminals=["b", "d"])
    assert (result.failed_groups, result.description) == (("duct",), "losing group duct cuts off 1 terminal: b")
    assert ftb.solve(PLANE, 1, targets=["y"], forbidden=["s"]).description.endswith("leaves 1 target undetermined: y")


def test_forbidding_does_not_lower_what_must_be_kept():
    result = ftb.solve(SQUARE, 0, forbidden=["ab", "bc"])
    assert (result.status, result.witness) == ("infeasible", ())
    assert str(result).endswith("with nothing lost, the set of all that may be bought cuts off 1 node: b")
    with pytest.warns(ftb.ModelWarning, match="cuts off 1 node: b"):
        assert ftb.solve(SQUARE, 0, forbidden=["ab", "bc"], best_effort=True).cost == 2


def test_what_is_never_paid_for_needs_no_weight():
    result = ftb.solve(
        SQUARE, 1, weights={"bc": 2, "cd": 3, "da": 4.5}, installed=["ab"], forbidden=["ac"], required=["da"]
    )
    assert (result.elements, result.added, result.cost) == (("ab", "bc", "cd", "da"), ("bc", "cd", "da"), 9.5)
    assert str(result) == "optimal: 4 elements, 3 of them added, cost 9.5"


def test_nothing_is_added_just_because_it_is_free():
    assert ftb.solve(SQUARE, 1, weights=[0] * 5, installed=["ab", "bc", "cd", "da"]).added == ()


@pytest.mark.parametrize(
    ("matroid", "options", "message"),
    [
        (SQUARE, {"installed": ["ab"], "forbidden": ["ab"]}, "'ab' is both installed and forbidden"),
        (SQUARE, {"required": ["ab"], "forbidden": ["ab"]}, "'ab' is both required and forbidden"),
        (SQUARE, {"installed": ["xy"]}, "unknown element 'xy' in installed"),
        (SQUARE, {"groups": {"duct": ["xy"]}}, "unknown element 'xy' in group 'duct'"),
        (SQUARE, {"groups": ["ab", "bc"]}, "group 0 must be a collection"),
        (SQUARE, {"terminals": ["a", "z"]}, "unknown node 'z' in terminals"),
        (SQUARE, {"terminals": {"a": True, "b": False}}, "looks like a mask"),
        (SQUARE, {"terminals": True}, "no file marks any terminals"),
        (SQUARE, {"node_failures": "a"}, "node_failures must be a collection"),
        (SQUARE, {"node_failures": True, "targets": ["ab"]}, "targets do not go with"),
        (PLANE, {"terminals": ["p"]}, "only to a network"),
        (PLANE, {"node_failures": True}, "only to a network"),
        (PLANE, {"targets": [1, 0, 0]}, "must list vectors"),
        (PLANE, {"targets": [[1, 0]]}, "has 2 entries, but the vectors have 3"),
        (PLANE, {"targets": ["w"]}, "unknown coordinate 'w'"),
        (PLANE, {"targets": [[1, np.nan, 0]]}, "target 0.* not a finite"),
    ],
)
def test_bad_options_name_their_cause(matroid, options, message):
    with pytest.raises(ftb.InputError, match=message):
        ftb.solve(matroid, 1, **options)


def test_targets_keep_the_arithmetic_of_the_vectors():
    close = ftb.LinearMatroid([[10**15, 10**14 + 1], [10, 1], [0, 1]])
    assert ftb.solve(close, 0, weights=[1, 5, 5], targets=np.array([[1, 0.1]])).elements == (1,)
    assert ftb.solve(PLANE, 0, targets=["z"]).status == "infeasible"
    assert ftb.solve(PLANE, 0, targets=pd.DataFrame([{"y": 1, "x": 0}])).elements == ("r",)
    assert ftb.solve(PLANE, 1, targets=[]).elements == ()


def test_devices_are_no_matroid():
    devices = ftb.Devices(PLANE, {"both": ["p", "r"], "one": ["q"]})
    assert ftb.Devices(devices, {"all": ["both", "one"]}).rank() == 2
    for call in (
        devices.dual,
        lambda: devices.truncate(1),
        lambda: devices.contract(["one"]),
        lambda: paper.important(devices, 1),
    ):
        with pytest.raises(ftb.InputError, match="devices"):
            call()
    with pytest.warns(ftb.ModelWarning, match="only 1 of the 2 independent"):
        ftb.solve(devices.delete(["both"]), 0)


def test_compare_calls_a_function_of_the_first_release_as_it_did():
    def released(matroid, k, *, weights, safe, scenarios, best_effort, time_limit, seed):
        return ftb.solve(matroid, k)

    assert ftb.compare(ftb.Instance(SQUARE), 1, methods=[released, "mip"]).verdict == "agree"


def test_compare_notices_a_function_that_ignores_an_option():
    def deaf(matroid, k, **_):
        return ftb.solve(matroid, k)

    for options in ({"required": ["ac"]}, {"forbidden": ["ab"]}, {"groups": [["ab", "cd"]]}):
        assert ftb.compare(SQUARE, 1, methods=[deaf], **options).verdict == "disagree"


@pytest.mark.parametrize(
    ("budget", "k"), [(0.29, 0), (0.3, 1), (Fraction(3, 10), 1), (Decimal("0.59"), 1), (np.inf, 2), (0, None)]
)
def test_a_budget_buys_the_most_failures(budget, k):
    swept = ftb.sweep(ftb.UniformMatroid(1, 3), weights=[0.1, 0.2, 0.3], budget=budget)
    assert (swept.affordable and swept.affordable.k, swept.beyond.k) == (k, 0 if k is None else k + 1)


@pytest.mark.filterwarnings("ignore::ftb_opt.ModelWarning")
@pytest.mark.parametrize(("rows", "suffix"), [("proof", "lp"), ("all", "mps")])
def test_an_exported_model_has_the_optimum(rows, suffix, tmp_path):
    for question in (*real_questions("network", 3), *real_questions("rational", 12)):
        path = tmp_path / f"model.{suffix}"
        ftb.export(question.matroid, question.k, path, rows=rows, weights=question.weights, **question.options)
        model = pyscipopt.Model()
        model.hideOutput()
        model.readProblem(str(path))
        model.optimize()
        assert (round(model.getObjVal()) if model.getStatus() == "optimal" else None) == question.optimum


@pytest.mark.parametrize("keyword", ["terminals", "node_failures", "safe", "installed", "required", "targets", "start"])
def test_the_values_of_a_mapping_are_not_lost_unsaid(keyword):
    keys = "abc" if keyword in ("terminals", "node_failures") else ["ab", "bc", "cd"]
    with pytest.warns(ftb.ModelWarning, match=f"only the keys of {keyword} are used, and not values such as 3"):
        ftb.solve(SQUARE, 0, **{keyword: dict.fromkeys(keys, 3)})


@pytest.mark.filterwarnings("error")
def test_flags_and_the_views_of_a_graph_are_plain_lists():
    graph = nx.cycle_graph(4)
    assert ftb.solve(ftb.GraphicMatroid(graph), 1, terminals={0: True, 1: 1}, safe=graph.edges).cost == 1


@pytest.mark.parametrize(
    "keyword", ["line_outages", "all_shifts", "unweighted", "exact", "header", "merge_arcs", "best_effort"]
)
@pytest.mark.parametrize("value", [[1], "false", np.array([1, 2])])
def test_a_flag_takes_no_list_and_no_word(keyword, value):
    call = partial(ftb.solve, SQUARE, 1) if keyword == "best_effort" else partial(ftb.read, ROOT / "models" / "pmu.m")
    with pytest.raises(ftb.InputError, match=f"{keyword} must be True or False"):
        call(**{keyword: value})
