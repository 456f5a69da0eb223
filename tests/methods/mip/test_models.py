"""Users' rows and variables in our own branch-and-cut, against all feasible sets and against a named solver."""

import itertools
import math
import os
import random

import numpy as np
import pytest

import ftb_opt as ftb
from ftb_opt.methods.mip.own_model import linear as models
from ftb_opt.methods.mip.root.relaxation import Relaxation
from tests.own_models import MathOpt, MathOptOnScip, Pulp, both, every_way
from tests.real_questions import KINDS, real_questions
from tests.samples import cities

pytestmark = pytest.mark.filterwarnings("ignore::ftb_opt.ModelWarning")


def dot(factors, variables):
    return sum(float(factor) * variable for factor, variable in zip(factors, variables, strict=True))


@pytest.mark.parametrize("has_root", [True, False])
@pytest.mark.parametrize("kind", KINDS)
def test_random_rows_and_extras_under_every_option(kind, has_root, monkeypatch):
    if not has_root:
        monkeypatch.setattr(models, "solve_root", lambda relaxation: None)
    statuses = set()
    for seed, question in enumerate(real_questions(kind, 60 if os.environ.get("FTB_OPT_FULL") else 8)):
        rng, own, size = np.random.default_rng(seed), (Pulp, MathOpt)[seed % 2](), len(question.units)
        x = own.binaries("x", question.units)
        installed = question.stated("installed")
        points = question.points[question.feasible & (question.subsets & installed == installed)]
        anchor = points[rng.integers(len(points))] if len(points) else np.ones(size)
        for _ in range(rng.integers(4)):
            factors = rng.choice([-2, 0, 0, 1, 1, 3], size)
            side, is_equal = int(factors @ anchor) - (rng.random() < 0.2), rng.random() < 0.3
            own.add(dot(factors, x.values()) == side if is_equal else dot(factors, x.values()) <= side)
            points = points[points @ factors == side if is_equal else points @ factors <= side]
        costs = rng.integers(-3, 12, size) * rng.choice([1, 0.37])
        objective, totals = dot(costs, x.values()) + 4, points @ costs + 4
        if seed % 3 == 0:  # Whole trucks of 4, and a fee for the larger of two loads.
            loads, trucks, peak = rng.integers(4, size=(2, size)), own.variable("t", 0, None, True), own.variable("p")
            own.add(dot(loads[0], x.values()) <= 4 * trucks)
            for load in loads:
                own.add(dot(load, x.values()) <= peak)
            objective += 5 * trucks + 0.5 * peak
            totals = totals + 5 * np.ceil(points @ loads[0] / 4) + 0.5 * (points @ loads.T).max(axis=1)
        sign = rng.choice([1, -1])
        own.aim(int(sign) * objective, maximise=sign < 0)
        result = own.solve(ftb.FaultTolerant(x, question.matroid, question.k, **question.options))
        statuses.add(result.status)
        assert result.status == ("optimal" if len(points) else "infeasible")
        assert result.objective == (pytest.approx(sign * totals.min(), abs=1e-6) if len(points) else None)
    assert "optimal" in statuses


def network(own, count, seed):
    graph = cities(count, seed)
    x = own.binaries("x", graph.ground)
    return graph, x, dot(graph.ground.attributes["weight"], x.values())


def limit_degrees(own, x, most):
    for node in {node for link in x for node in link}:
        own.add(sum(x[link] for link in x if node in link) <= most)


@pytest.mark.parametrize("seed", range(8))
def test_rows_that_call_for_links_which_wait_outside_the_lp(seed, monkeypatch):
    monkeypatch.setattr("ftb_opt.structures.networks.rows.pricing._FEW_EDGES", 0)
    start, priced, results = Relaxation.__init__, [], []
    monkeypatch.setattr(Relaxation, "__init__", lambda *a: (start(*a), priced.append(a[0].is_priced))[0])
    for own in (MathOpt(), MathOptOnScip()):
        rng, (graph, x, length) = random.Random(seed), network(own, 22, seed)
        longest = sorted(x, key=dict(zip(x, graph.ground.attributes["weight"], strict=True)).get)[-60:]
        own.add(sum(x[link] for link in rng.sample(longest, 5)) >= 2)
        own.add(dot([rng.randint(1, 9) for _ in x], x.values()) <= 90 + 45 * (seed % 2))
        limit_degrees(own, x, 3 + seed % 2)
        own.aim(length)
        results.append(own.solve(ftb.FaultTolerant(x, graph, 1 + seed % 2, node_failures=seed > 5)))
    assert priced == [True]
    assert (results[0].status, results[0].objective) == ("optimal", results[1].objective)


@both
def test_a_variable_may_serve_two_elements_and_two_constraints(library):
    own, costs = library(), [5, 4, 3, 9, 1]
    x = list(own.binaries("x", range(5)).values())
    own.aim(dot(costs, x))
    pair = ftb.FaultTolerant([x[0], x[0], x[1], x[2], x[3]], ftb.UniformMatroid(2, 5), 1)
    other = ftb.FaultTolerant(x[3:], ftb.UniformMatroid(1, 2), 0)
    fits = [v for v in itertools.product((0, 1), repeat=5) if 2 * v[0] + sum(v[1:4]) >= 3 and sum(v[3:])]
    assert own.solve(pair, other).objective == min(np.dot(v, costs) for v in fits)


@both
def test_a_large_budget_is_kept_to_the_unit(library):
    own, prices = library(), [5_000_001, 5_000_000, 4_000_000]
    x = own.binaries("x", range(3))
    own.add(dot(prices, x.values()) <= 10_000_000)
    own.aim(dot([1, 2, 9], x.values()))
    assert own.solve(ftb.FaultTolerant(x, ftb.UniformMatroid(1, 3), 1)).selections == ((0, 2),)


@every_way
def test_an_unbounded_relaxation_is_no_proof_of_anything(library):
    own = library()
    x = own.binaries("x", range(2))
    own.aim(dot([1, 1], x.values()) - own.variable("free", 0))
    with pytest.raises(ftb.InputError, match="unbounded"):
        own.solve(ftb.FaultTolerant(x, ftb.UniformMatroid(1, 2), 1))


@both
@pytest.mark.parametrize("sign", [1, -1])
def test_progress_is_true_and_a_gap_stops_with_a_verified_set(library, sign):
    own, seen = library(), []
    graph, x, length = network(own, 60, 1)
    limit_degrees(own, x, 2)
    own.aim(sign * (length + 100), maximise=sign < 0)
    constraint = ftb.FaultTolerant(x, graph, 1)
    best = own.solve(constraint, progress=seen.append)
    assert (best.status, seen[-1].cost, seen[-1].lower_bound) == ("optimal", best.objective, best.objective)
    for _, objective, bound in seen:
        assert sign * bound <= sign * best.objective <= (math.inf if objective is None else sign * objective)
    rough = own.solve(constraint, gap=0.3)
    assert (rough.status, rough.limit, len(rough.selections[0])) == ("feasible", "gap", 60)
    assert 0 < sign * (rough.objective - rough.bound) <= 0.3 * abs(rough.objective)
    assert ftb.verify(graph, rough.selections[0], 1)


@every_way
def test_a_start_within_the_gap_is_enough(library):
    own = library()
    graph, x, length = network(own, 45, 1)
    own.aim(length)
    start = ftb.solve(graph, 1, weights="weight")
    result = own.solve(ftb.FaultTolerant(x, graph, 1, start=start.elements), gap=0.5)
    assert (result.limit, result.objective) == ("gap", start.cost)
    with pytest.raises(ftb.InputError, match="gap"):
        own.solve(ftb.FaultTolerant(x, graph, 1), gap=2)
