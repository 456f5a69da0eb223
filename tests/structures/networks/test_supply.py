"""Sources and a k for each node, in the forms that the searches give them. `test_real_questions` has the mixtures."""

import itertools
import random

import networkx as nx
import numpy as np
import pulp
import pytest

import ftb_opt as ftb
from ftb_opt.api.own_models import constraints
from ftb_opt.api.pipeline.posing import pose
from ftb_opt.methods.mip.own_model import linear
from ftb_opt.problem.oracle.failures import first_failure
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.structures.networks import GradedNetworks, backbone
from ftb_opt.structures.networks.backbone.pricing import LayerPricing
from ftb_opt.support.deadline import Stopped
from tests.real_questions import RealQuestion, Supplying
from tests.replay import Replay
from tests.samples import cities


def hanging_blocks(seed):
    """Rings and dead ends, of which each hangs on an earlier one."""
    rng, graph = random.Random(seed), nx.MultiGraph([(0, 1)])
    while graph.number_of_edges() < 9:
        nodes = [rng.choice(list(graph)), *range(len(graph), len(graph) + rng.randint(1, 3))]
        (nx.add_cycle if rng.random() < 0.7 else nx.add_path)(graph, nodes)
        graph.add_edges_from([rng.choices(list(graph), k=2)] * (rng.random() < 0.4))
    edges, nodes = {label: label[:2] for label in graph.edges(keys=True)}, list(graph)
    options = {"sources": rng.sample(nodes, rng.randint(1, 3)), "best_effort": True, "safe": rng.sample(list(edges), 1)}
    options["node_failures"] = rng.random() < 0.7 or rng.sample(nodes, 3)
    job = Supplying(edges, nodes, nodes, options["sources"])
    return RealQuestion(ftb.GraphicMatroid(graph), job, {edge: [edge] for edge in edges}, 1, None, options)


@pytest.mark.parametrize("seed", range(15))
def test_blocks_at_the_source_have_the_same_feasible_sets(seed):
    question, rng = hanging_blocks(seed), np.random.default_rng(seed)
    equivalent = Structure.of(pose(question.matroid, 1, question.options).problem).equivalent()
    assert equivalent.job.needs_basis
    feasible = question.subsets[question.feasible]
    near = [subset & ~(1 << at) for subset in rng.choice(feasible, 6) for at in range(equivalent.size)]
    for subset in {*near, *rng.choice(feasible, 10)}:
        assert (not first_failure(equivalent, np.flatnonzero(question.points[subset]))) == question.feasible[subset]
    question.check(ftb.solve(question.matroid, 1, **question.options))


def classes(count, seed):
    nodes = random.Random(seed).sample(range(count), count // 2)
    return {node: 2 if at < count // 6 else 1 for at, node in enumerate(nodes)}


@pytest.mark.parametrize(
    ("seed", "options"),
    [
        (0, {}),
        (1, {"sources": [0, 1]}),
        (4, {"node_failures": [0, 1, 2, 3]}),
        (3, {"terminals": range(9), "safe": [(0, 5)]}),
    ],
)
def test_a_backbone_with_pricing_has_the_optimum_of_plain_cuts(seed, options, monkeypatch, tmp_path):
    network, question = cities(26, seed), {"weights": "weight", "survive": classes(26, seed), **options}
    priced, original = [], LayerPricing.dual_load
    monkeypatch.setattr(LayerPricing, "dual_load", lambda *arguments: priced.append(1) or original(*arguments))
    result = ftb.solve(network, 0, certificate=tmp_path / "plan.proof", **question)
    assert priced
    assert '"step":"feed"' in (tmp_path / "plan.proof").read_text()
    assert ftb.check(tmp_path / "plan.proof").lower_bound == result.cost
    monkeypatch.setattr(GradedNetworks, "restated", lambda structure, incumbent: incumbent)
    assert ftb.solve(network, 0, start=result.elements, **question).cost == result.cost


def test_pricing_gives_each_waiting_element_a_coefficient_that_holds(monkeypatch):
    """Its loads are those of the rows as it extends them, and those are no weaker than the rows' own reasons."""
    checked, original = [], LayerPricing.dual_load

    def watched(pricing, elements, rows, duals):
        load, replay = original(pricing, elements, rows, duals), Replay(pricing.problem)
        table = np.array([pricing.coefficients(row.reason, elements) for row in rows])
        assert load == pytest.approx(duals @ table)
        assert (table >= [replay(row.reason)[0][elements] for row in rows]).all()
        checked.extend(row.reason.rule.name for row in rows)
        return load

    monkeypatch.setattr(LayerPricing, "dual_load", watched)
    ftb.solve(cities(36, 5), 0, weights="weight", survive=classes(36, 5))
    assert {"CUT", "FEEDING", "ROUNDED_SUM"} <= set(checked)


def test_sources_take_the_path_of_the_plain_problem():
    network = cities(12, 0)
    for options in ({}, {"best_effort": True}, {"node_failures": True}, {"demand": {3: 1}}):
        assert pose(network, 1, {"sources": [0, 1], **options}).problem.job.needs_basis
    assert ftb.solve(network, 0, weights="weight", sources=[0, 1]).method == "polynomial"
    assert backbone.has_backbone(pose(network, 0, {"survive": {0: 1, 1: 1}}).problem)


def model_of(network, sets, shares_variables=True):
    """One constraint for each k and its terminals."""
    model, weights = pulp.LpProblem("classes"), network.ground.attributes["weight"]
    copies = range(1 if shares_variables else len(sets))
    xs = [[model.add_variable(f"x{copy}_{at}", cat="Binary") for at in range(len(network))] for copy in copies]
    model += pulp.lpSum(pulp.lpDot(weights, x) for x in xs)
    return model, *(
        ftb.FaultTolerant(x, network, k, terminals=nodes) for x, (k, nodes) in zip(itertools.cycle(xs), sets)
    )


NESTED = [(0, None), (2, [0, 1, 2]), (1, [0, 1, 2, 3, 4, 5])]


def test_nested_constraints_are_one_with_a_k_for_each_node(monkeypatch):
    network, counts, original = cities(11, 1), [], constraints.solve_linear
    monkeypatch.setattr(constraints, "solve_linear", lambda *each: counts.append(len(each[3])) or original(*each))
    best = ftb.solve(network, 0, weights="weight", survive={0: 2, 1: 2, 2: 2, 3: 1, 4: 1, 5: 1})
    answer = ftb.solve_model(*model_of(network, NESTED))
    assert (answer.status, answer.objective, len(answer.selections)) == ("optimal", best.cost, 3)
    ftb.solve_model(*model_of(network, [(1, [0, 1]), (2, [2, 3])]))
    assert counts == [1, 2]


@pytest.mark.parametrize("shares_variables", [True, False])
def test_every_constraint_gets_the_heuristics(shares_variables, monkeypatch):
    """With no tree, only a heuristic can find a solution."""
    network, sets = cities(16, 2), [(1, [0, 1, 2, 3, 9]), (2, [4, 5, 6]), (0, None)]
    apart = sum(ftb.solve(network, k, weights="weight", terminals=nodes).cost for k, nodes in sets)
    monkeypatch.setattr(linear, "solve_tree", lambda *arguments: (_ for _ in ()).throw(Stopped(ftb.Limit.TIME)))
    answer = ftb.solve_model(*model_of(network, sets, shares_variables))
    assert answer.status == "feasible"
    assert answer.objective <= apart * (0.9 if shares_variables else 1.15)
