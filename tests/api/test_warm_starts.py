"""A solve that starts from an earlier result answers as a cold one does, whatever has changed."""

import dataclasses
import pickle
import random
import warnings

import networkx as nx
import numpy as np
import pytest

import ftb_opt as ftb
from ftb_opt.api.pipeline import trail
from ftb_opt.api.pipeline.posing import pose_weighted
from ftb_opt.methods.mip.root.relaxation import Relaxation
from ftb_opt.problem.origin import origin_of
from ftb_opt.problem.question import OPTIONS
from ftb_opt.problem.reasons import Rule
from ftb_opt.structures.networks.rows import pricing
from tests.real_questions import KINDS, real_question
from tests.samples import cities

pytestmark = pytest.mark.filterwarnings("ignore::ftb_opt.ModelWarning")


def drawn(name, rng, matroid, last):
    """A new value for one option. What is forbidden or can fail is often a part of the last set."""
    ground, nodes = list(matroid.ground), list(getattr(matroid, "nodes", ()))

    def some(most):
        among = list(last.elements) if last.elements and rng.random() < 0.7 else ground
        return rng.sample(among, min(len(among), rng.randint(1, most)))

    return {
        **dict.fromkeys(("safe", "installed", "required", "forbidden"), lambda: some(2)),
        **dict.fromkeys(("groups", "scenarios"), lambda: [some(3) for _ in range(2)]),
        **dict.fromkeys(("node_failures", "sources"), lambda: rng.sample(nodes, 2)),
        **dict.fromkeys(("max_failed_groups", "max_failed_nodes"), lambda: rng.randint(0, 1)),
        "best_effort": lambda: True,
        "terminals": lambda: rng.sample(nodes, max(2, len(nodes) - 3)),
        "survive": lambda: {node: rng.randint(0, 2) for node in rng.sample(nodes, 2)},
        "demand": lambda: dict.fromkeys(nodes[:2], rng.randint(1, 9)),
        "targets": lambda: some(3) if not hasattr(matroid, "vectors") else matroid.vectors[:2].tolist(),
    }[name]()


def wander(matroid, weights, rng, steps, names, **method):
    """Each step changes k, some prices or one option, and solves from the last result and from nothing."""
    k, question = 1, {"weights": weights}
    last = ftb.solve(matroid, k, **question, **method)
    for _ in range(steps):
        name, before = rng.choice(["k", "weights", "weights", *names]), (k, dict(question))
        if name == "k":
            k = rng.choice([0, 1, 1, 2, 2])
        elif name == "weights":
            scale = rng.choice([1, 1, 1, 2])
            question[name] = [
                scale * max(0, w + (rng.random() < 0.2) * rng.randint(-w // 3, w // 3 + 1)) for w in weights
            ]
        elif question.pop(name, None) is None:
            question[name] = drawn(name, rng, matroid, last)
        if len(question) > 3:
            del question[rng.choice([each for each in question if each != "weights"])]
        try:
            cold = ftb.solve(matroid, k, **question, **method)
        except ftb.InputError:  # Such as an element that is both required and forbidden.
            k, question = before
            continue
        last = ftb.solve(matroid, k, start=last, **question, **method)
        assert (last.status, last.cost, last.lower_bound) == (cold.status, cold.cost, cold.lower_bound), (k, question)


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_job_under_changes_of_every_option(kind):
    for seed in range(3):
        rng, matroid = random.Random(seed), real_question(kind, seed).matroid
        is_graph = isinstance(matroid, ftb.GraphicMatroid)
        of_nodes = ("node_failures", "sources", "terminals", "survive", "demand")
        names = [name for name in OPTIONS if (name != "targets" if is_graph else name not in of_nodes)]
        wander(matroid, [rng.randint(1, 30) for _ in matroid.ground], rng, 12, names, method="mip")


@pytest.mark.parametrize("seed", range(4))
def test_networks_whose_rows_are_priced_under_changes_of_every_option(seed, monkeypatch):
    monkeypatch.setattr(pricing, "_EXTRA_NEIGHBOURS", 1)
    monkeypatch.setattr(pricing, "_FEW_EDGES", 0)
    graph = cities(14, seed)
    names = [name for name in OPTIONS if name not in ("targets", "best_effort")]
    wander(graph, list(graph.ground.attributes["weight"]), random.Random(seed), 16, names)


@pytest.fixture
def carried(monkeypatch):
    """For each root, its problem and the rows that it took from an earlier solve."""
    found, add = [], Relaxation.add_earlier_flats

    def watched(relaxation):
        add(relaxation)
        found.append((relaxation.core, relaxation.rows[relaxation.permanent_rows :]))

    monkeypatch.setattr(Relaxation, "add_earlier_flats", watched)
    return found


def least_value(graph, k, core, row, question):
    """Of the row's left side, over all feasible sets of the core."""
    weights = np.zeros(len(graph), dtype=int)
    weights[core.origin[row.elements]] = row.coefficients
    outside = graph.ground.labels(np.setdiff1d(np.arange(len(graph)), core.origin))
    return ftb.solve(graph, k, **{**question, "weights": weights, "forbidden": outside}).cost


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"k": 2}, {"k": 2}),
        ({"k": 2}, {"k": 1}),
        ({"k": 2, "node_failures": True}, {"k": 2}),
        ({"k": 2, "groups": [[(0, v) for v in range(1, 9)]]}, {"k": 2}),
        ({"k": 2}, {"k": 2, "safe": [(v, v + 1) for v in range(8)]}),
        ({"k": 2}, {"k": 2, "terminals": range(8)}),
        ({"k": 2}, {"k": 2, "survive": dict.fromkeys(range(5), 1)}),
    ],
    ids=["prices", "k", "nodes", "groups", "safe", "terminals", "survive"],
)
def test_only_rows_that_hold_are_carried_over(first, second, carried):
    graph = cities(13, 3)
    weights = np.array(graph.ground.attributes["weight"])
    old = ftb.solve(graph, weights=weights, **first)
    assert any(left.rows for left in origin_of(old).trail.rows)
    carried.clear()
    ftb.solve(graph, weights=weights + np.arange(len(graph)) % 2, start=old, **second)
    for core, rows in carried[:1]:
        for row in rows if type(core.matroid) is ftb.GraphicMatroid else ():
            assert least_value(graph, second["k"], core, row, {n: v for n, v in second.items() if n != "k"}) >= row.rhs
        assert first != second or any(row.reason.rule is Rule.ROUNDED_SUM for row in rows)


def test_rows_carry_over_to_a_network_that_was_read_again_with_other_links(carried):
    graph = cities(30, 1)
    weights = dict(zip(graph.ground, graph.ground.attributes["weight"], strict=True))
    old = ftb.solve(graph, 2, weights=weights)
    del weights[old.elements[3]]  # All later links move up.
    other = nx.empty_graph(graph.nodes)
    other.add_edges_from(weights)
    carried.clear()
    warm = ftb.solve(ftb.GraphicMatroid(other), 2, weights=weights, start=old)
    assert any(row.reason.rule is Rule.ROUNDED_SUM for row in carried[0][1])
    cold = ftb.solve(ftb.GraphicMatroid(other), 2, weights=weights)
    assert warm.cost == cold.cost
    assert warm.stats.cuts < cold.stats.cuts


@pytest.mark.parametrize("seed", range(30))
def test_every_set_that_beats_the_old_optimum_meets_its_departure(seed):
    rng = random.Random(seed)
    old = real_question(rng.choice(["network", "denser network", "supply network"]), seed)
    weights = {unit: rng.randint(1, 9) for unit in old.units}
    options = {name: value for name, value in old.options.items() if name != "best_effort"}
    old = dataclasses.replace(old, k=min(old.k, seed % 2), weights=weights, options=options)
    result = ftb.solve(old.matroid, old.k, weights=weights, **options)
    changed = {unit: max(0, weight + rng.choice([0, 0, 0, -4, 4])) for unit, weight in weights.items()}
    options = {name: value for name, value in options.items() if name not in ("forbidden", "installed")[: seed % 3]}
    new = dataclasses.replace(old, weights=changed, options=options)
    posed = pose_weighted(new.matroid, new.k, {"weights": changed, **options})
    row = origin_of(result).trail.departure(posed)
    assert (row is None) == (result.status == "infeasible" or not isinstance(old.matroid, ftb.GraphicMatroid))
    if row:
        costs = new.points @ new.costs
        kept = costs[new.mask(result.elements) | new.stated("required")]
        better = new.points[new.feasible & (costs < kept)][:, posed.allowed]
        assert (better[:, row.elements] @ row.coefficients >= row.rhs).all()
    new.check(ftb.solve(new.matroid, new.k, weights=changed, start=result, **options))


def test_a_tree_keeps_its_optimum_beside_a_departure(no_root, backend):
    graph = cities(9, 2)
    weights = np.array(graph.ground.attributes["weight"])
    old = ftb.solve(graph, 1, weights=weights)
    for seed in range(3):
        changed = weights * np.random.default_rng(seed).choice([6, 10, 10, 10, 14], len(graph)) // 10
        warm = ftb.solve(graph, 1, weights=changed, start=old, backend=backend)
        assert (warm.cost, warm.proved_by) == (ftb.solve(graph, 1, weights=changed, method="fpt").cost, backend)


def test_a_change_that_helps_no_other_set_needs_no_search():
    graph = cities(20, 0)
    weights = np.array(graph.ground.attributes["weight"])
    old = ftb.solve(graph, 1, weights=weights)
    unused = next(label for label in graph.ground if label not in old.elements)
    weights[graph.ground.positions(old)[0]] -= 1  # In place, which the old result must not see.
    warm = ftb.solve(graph, 1, weights=weights, forbidden=[unused], start=old)
    assert (warm.proved_by, warm.elements, warm.cost, warm.stats.cuts) == ("bound", old.elements, old.cost - 1, 0)
    weights[graph.ground.positions(old)[0]] += 5000
    assert ftb.solve(graph, 1, weights=weights, start=warm).cost == ftb.solve(graph, 1, weights=weights).cost


def test_an_oracle_may_change_between_two_solves():
    most = [3]
    matroid = ftb.OracleMatroid(range(6), lambda chosen: len(chosen) <= most[0])
    old = ftb.solve(matroid, 1, method="mip")
    most[0] = 1
    assert (old.cost, ftb.solve(matroid, 1, method="mip", start=old).cost) == (4, 2)


def test_a_result_as_a_start_draws_no_warning_and_needs_no_set():
    graph = ftb.GraphicMatroid(nx.complete_graph(5))
    old, hopeless = ftb.solve(graph, 1), ftb.solve(graph, 4)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert ftb.solve(graph, 2, forbidden=old.elements[:1], start=old).cost == 8
        assert ftb.solve(graph, 1, start=hopeless).cost == 5
    with pytest.raises(ftb.InputError, match=r"unknown element \(0, .\) in start"):
        ftb.solve(ftb.UniformMatroid(1, 3), 1, start=old)


def test_a_result_serves_wherever_a_set_is_taken():
    graph = ftb.GraphicMatroid(nx.complete_graph(5))
    ring = ftb.solve(graph, 1)
    assert ftb.verify(graph, ring, 1)
    assert ftb.audit(graph, ring).k == 1
    assert ftb.verify(graph, ftb.audit(graph, ring), 1)
    assert ftb.explain(graph, ring, ring.elements[:1])
    assert graph.rank(ring) == 4
    assert ftb.solve(graph, 2, installed=ring).installed == ring.elements
    assert set(ftb.solve(graph, 1, forbidden=ring).elements).isdisjoint(ring.elements)
    assert ftb.sweep(graph, start=ring).results[1].cost == 5
    path = [(0, 1), (1, 2), (2, 3), (3, 4)]
    assert ftb.verify(graph, ftb.harden(graph, 1, installed=path, sources=[0]), 1)
    with pytest.raises(ftb.InputError, match="passed as installed has no set; its status is infeasible"):
        ftb.solve(graph, 1, installed=ftb.solve(graph, 4))


def test_a_copy_of_a_result_holds_nothing_of_its_question():
    result = ftb.solve(ftb.OracleMatroid(range(4), lambda chosen: len(chosen) <= 2), 1)
    assert pickle.loads(pickle.dumps(result)) == result
    assert "_origin" not in {**vars(result), **dataclasses.asdict(result)}


def test_only_the_latest_results_keep_their_rows(monkeypatch):
    monkeypatch.setattr(trail, "_MOST_KEPT", 3)
    matroid = ftb.UniformMatroid(2, 4)
    base, other = ftb.solve(matroid, 1), ftb.solve(matroid, 1)
    later = [ftb.solve(matroid, 1, start=base) for _ in range(4)]
    assert [origin_of(each).trail is not None for each in (base, other, *later)] == [1, 0, 0, 0, 1, 1]
