"""Answers that neighbouring tools are known to get wrong, on every method and back end."""

import copy
import itertools
import os
import pickle
import random
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import ftb_opt as ftb
from tests.reference import Definition, Question
from tests.samples import EVERY_SOLVER, solver_name

WHEEL = nx.wheel_graph(6)


@pytest.fixture(
    params=[*EVERY_SOLVER, *({**options, "root": "skipped"} for options in EVERY_SOLVER[1:4])], ids=solver_name
)
def solve(request):
    options = dict(request.param)
    if options.pop("root", None):
        request.getfixturevalue("no_root")
    return lambda *arguments, **more: ftb.solve(*arguments, **options, **more)


@pytest.fixture(scope="module")
def wheel():
    matroid = ftb.GraphicMatroid(WHEEL)
    return matroid, Definition(matroid.ground, lambda edges: nx.is_forest(nx.Graph(list(edges))))


def test_two_triangles(solve):
    graph = nx.Graph()
    graph.add_edges_from([(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3)], cost=1)
    graph.add_edges_from([(0, 3), (1, 4)], cost=10)
    result = solve(ftb.GraphicMatroid(graph), 1, weights="cost")
    assert (result.cost, type(result.cost)) == (24, int)


def test_parallel_links_and_loops(solve):
    assert solve(ftb.GraphicMatroid(nx.MultiGraph([(0, 1)] * 3 + [(0, 0)])), 2).elements == (
        (0, 1, 0),
        (0, 1, 1),
        (0, 1, 2),
    )
    assert solve(ftb.GraphicMatroid(nx.MultiGraph([(0, 1), (1, 2), (2, 3)] * 2)), 1).cost == 6


@pytest.mark.parametrize("k", [0, 1, 10**9])
def test_nothing_to_span(solve, k):
    for matroid in (
        ftb.UniformMatroid(0, 0), ftb.UniformMatroid(0, 4), ftb.LinearMatroid([]), ftb.LinearMatroid([[0.0], [0.0]]),
        ftb.LinearMatroid([[], []]), ftb.GraphicMatroid({}), ftb.GraphicMatroid(nx.empty_graph(1)),
        ftb.GraphicMatroid({"loop": (1, 1)}), ftb.TransversalMatroid({}), ftb.TransversalMatroid({"idle": []}),
        ftb.PartitionMatroid([]), ftb.OracleMatroid([], lambda s: True), ftb.Gammoid(nx.path_graph(2), [], [1]),
    ):  # fmt: skip
        result = solve(matroid, k, weights=[1] * len(matroid))
        assert (result.status, result.elements, result.cost, result.gap) == ("optimal", (), 0, 0)


def test_zero_weights_and_a_huge_k(solve):
    graph = ftb.GraphicMatroid(WHEEL)
    assert solve(graph, 1, weights=[0] * 10).cost == 0
    assert len(solve(graph, 10**9).witness) <= 5
    assert solve(graph, 10**30, safe=[(0, v) for v in range(1, 6)]).cost == 5
    assert solve(graph, 10**9, best_effort=True).cost == 10


@pytest.mark.parametrize("convert", [
    lambda n: Fraction(40 + n, 100), lambda n: Decimal(n) / 8, lambda n: Fraction(1, n + 2), lambda n: 10**15 + n,
    lambda n: 10**15 * (n % 3) + n, lambda n: 10**400 + n, lambda n: 10**12 * n * n + 7919**3 * n % 10**12,
])  # fmt: skip
def test_exact_weights_give_the_exact_optimum(solve, wheel, convert):
    for seed in range(3):
        rng = random.Random(seed)
        question = Question(wheel[1], 1, {edge: convert(rng.randrange(30)) for edge in WHEEL.edges})
        result = solve(wheel[0], 1, weights=question.weights)
        question.check(result)
        assert type(result.cost) is type(convert(1))


@pytest.mark.parametrize(
    "values", [(0.4, 0.49), (1e-9, 1.1e-9, 3e-9), (2**0.5, 3**0.5, 1e12), (1e-300, 3e-300), (1e15, 1e15 + 1)]
)
def test_float_weights_at_any_scale(solve, wheel, values):
    for seed in range(4):
        rng = random.Random(seed)
        weights = {edge: rng.choice(values) for edge in WHEEL.edges}
        question = Question(wheel[1], 1, {edge: Fraction(weight) for edge, weight in weights.items()})
        result = solve(wheel[0], 1, weights=weights)
        slack = 0 if values[0] == 1e15 else Fraction(1, 10**9)
        assert result.status == "optimal"
        assert question.cost(result.elements) <= question.optimum() * (1 + slack)
        assert result.cost == pytest.approx(float(question.optimum()), rel=1e-9, abs=0)


def test_near_ties_that_floating_point_cannot_order_are_not_called_optimal(backend):
    # Node potentials add the same to every tour, so all 360 tours lie within a few units of 10^16.
    rng = random.Random(0)
    potential = [rng.randrange(10**15, 12 * 10**14) for _ in range(7)]
    noise = {edge: rng.randrange(9) for edge in itertools.combinations(range(7), 2)}
    graph = ftb.GraphicMatroid(nx.complete_graph(7))
    optimum = 2 * sum(potential) + ftb.solve(graph, 1, weights={e: 1000 + n for e, n in noise.items()}).cost - 7000
    result = ftb.solve(
        graph, 1, weights={(u, v): potential[u] + potential[v] + n for (u, v), n in noise.items()}, backend=backend
    )
    assert (result.status, result.limit) == ("feasible", "precision")
    assert result.lower_bound <= optimum <= result.cost
    assert result.gap < 1e-7


def test_the_named_weight_is_used_and_must_be_there(solve):
    graph = nx.Graph(
        [(0, 1, {"weight": 1, "cost": 9}), (1, 2, {"weight": 1, "cost": 2}), (2, 0, {"weight": 9, "cost": 2})]
    )
    assert [solve(ftb.GraphicMatroid(graph), 0, weights=name).cost for name in ("weight", "cost")] == [2, 4]
    graph.add_edge(2, 3, weight=1)
    with pytest.raises(ValueError, match=r"\(2, 3\) has no weight 'cost'"):
        solve(ftb.GraphicMatroid(graph), 0, weights="cost")


def test_labels_that_look_alike_stay_distinct(solve):
    labels = ["a-b", "a_b", 1, "1", (1, 2), (2, 1), "(1, 2)", None]
    matroid = ftb.LinearMatroid([[1, t, t * t] for t in range(8)], labels=labels)
    assert solve(matroid, 2, weights=dict(zip(labels, [1, 9, 9, 1, 9, 1, 1, 1], strict=True))).elements == (
        "a-b",
        "1",
        (2, 1),
        "(1, 2)",
        None,
    )
    assert solve(ftb.TransversalMatroid({"a": ["a", "b"], "b": ["a"], "c": ["b"]}), 1).cost == 3


def test_either_direction_names_an_edge():
    graph = ftb.GraphicMatroid(nx.cycle_graph(3))
    result = ftb.solve(graph.dual().dual(), 1, weights={(1, 0): 1, (2, 1): 1, (2, 0): 5}, safe=[(1, 0), (2, 1)])
    assert result.elements == ((0, 1), (1, 2))


@pytest.mark.parametrize(("call", "message"), [
    (lambda m: ftb.solve(m, -1), "k must be"),
    (lambda m: ftb.solve(m, 1.5), "k must be"),
    (lambda m: ftb.solve(m, True), "k must be"),
    (lambda m: ftb.solve(m, 1, weights=[1, -1, 1]), "weight of 1"),
    (lambda m: ftb.solve(m, 1, weights=np.array([1, 1, np.nan])), "weight of 2"),
    (lambda m: ftb.solve(m, 1, weights=[np.inf, 1, 1]), "weight of 0"),
    (lambda m: ftb.solve(m, 1, weights=[1, "2", 1]), "weight of 1"),
    (lambda m: ftb.solve(m, 1, weights=[1, 1]), "3 elements but 2"),
    (lambda m: ftb.solve(m, 1, weights={0: 1, 1: 1}), "2 has no weight"),
    (lambda m: ftb.solve(m, 1, weights="cost"), "no element has"),
    (lambda m: ftb.solve(m, 1, safe=[9]), "unknown element 9 in safe"),
    (lambda m: ftb.solve(m, 1, safe="ab"), "collection"),
    (lambda m: ftb.solve(m, 1, scenarios={"duct": [9]}), "scenario 'duct'"),
    (lambda m: ftb.solve(m, 1, scenarios=[0, 1]), "collection"),
    (lambda m: ftb.solve(m, 1, method="magic"), "choose from"),
    (lambda m: ftb.solve(m, 1, backend="cplex"), "choose from"),
    (lambda m: ftb.solve(m, 1, time_limit=float("nan")), "time limit"),
    (lambda m: ftb.solve(m, 1, gap=5), "fraction"),
    (lambda m: ftb.solve(nx.path_graph(2), 1), "GraphicMatroid"),
    (lambda m: ftb.GraphicMatroid(nx.DiGraph()), "undirected"),
    (lambda m: ftb.GraphicMatroid({"e": "ab"}), "pair"),
    (lambda m: ftb.LinearMatroid([[1], [2]], labels=["a", "a"]), "duplicate label 'a'"),
    (lambda m: ftb.PartitionMatroid([[1, 2], [2]]), "duplicate label 2"),
    (lambda m: ftb.PartitionMatroid([[1]], [1, 2]), "1 blocks but 2"),
    (lambda m: ftb.OracleMatroid([[1]], bool), "hashable"),
    (lambda m: ftb.Gammoid(nx.path_graph(2), [5], [1]), "5 in sources"),
    (lambda m: ftb.UniformMatroid(3, 2), "exceed"),
])  # fmt: skip
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(ftb.InputError, match=message):
        call(ftb.UniformMatroid(1, 3))


def test_a_disconnected_graph_warns():
    with pytest.warns(ftb.ModelWarning, match="2 components is kept connected on its own"):
        assert ftb.solve(ftb.GraphicMatroid(nx.disjoint_union(WHEEL, WHEEL)), 1).cost == 12


def test_inputs_are_unchanged_and_results_pickle(solve):
    vectors, weights, scenarios = (np.array([[1.0, 0], [0, 2], [3, 3], [4, 1]]), np.array([4, 3, 2, 1]), {"s": [0, 1]})
    before = copy.deepcopy((vectors.tolist(), weights.tolist(), scenarios))
    result = solve(ftb.LinearMatroid(vectors), 1, weights=weights, scenarios=scenarios)
    assert (vectors.tolist(), weights.tolist(), scenarios) == before
    assert pickle.loads(pickle.dumps(result)) == result


def test_the_hash_seed_changes_no_answer():
    program = """
import itertools, ftb_opt as ftb
names = set("abcdefg")
graph = ftb.GraphicMatroid({u + v: (u, v) for u, v in itertools.combinations(sorted(names), 2)})
staff = ftb.TransversalMatroid({name: names - {name} for name in sorted(names)}).truncate(3)
for matroid in (graph, staff, ftb.OracleMatroid(names, lambda s: len(s) < 3), ftb.PartitionMatroid([names], 2)):
    for options in ({"method": "fpt"}, {"method": "mip"}, {"backend": "ortools"}, {"backend": "pulp"}):
        print(ftb.solve(matroid, 1, safe=set(matroid.ground[:2]), **options).elements)
"""
    runs = {
        subprocess.check_output([sys.executable, "-c", program], env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "123"
    }
    assert len(runs) == 1


def test_a_warm_start_is_used_and_a_broken_one_is_completed():
    graph, ring = ftb.GraphicMatroid(WHEEL), [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (0, 5)]
    assert ftb.solve(graph, 1, start=ring).history[1].cost == 6
    with pytest.warns(ftb.ModelWarning, match="start"):
        assert ftb.solve(graph, 1, start=ring[:2]).cost == 6


@pytest.mark.parametrize(
    "mask", [[False, False, True, True], np.array([False, True]), [0, 0, 1, 1], {0: 0, 1: 0, 2: 1, 3: 1}]
)
def test_a_mask_does_not_pass_for_labels(mask):
    matroid = ftb.UniformMatroid(2, 4)
    for call in (lambda: ftb.solve(matroid, 1, safe=mask), lambda: ftb.verify(matroid, mask, 1)):
        with pytest.raises(ftb.InputError, match="mask"):
            call()
    assert ftb.verify(matroid, [0, 1], 0, safe=None, scenarios=None)
    assert ftb.verify(ftb.PartitionMatroid([[False, True]]), [False, True], 1)


def test_a_masked_weight_is_a_missing_weight():
    with pytest.raises(ftb.InputError, match="element 1 has no weight"):
        ftb.solve(ftb.UniformMatroid(1, 2), 0, weights=np.ma.array([1, 2], mask=[0, 1]))
