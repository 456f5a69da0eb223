"""Every row, fixing and reduction against all feasible sets of small instances."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest

import ftb_opt as ftb
from ftb_opt.methods.mip.carried_flats import flats_behind, rows_from
from ftb_opt.methods.mip.cuts import Cuts
from ftb_opt.methods.mip.proof import every_row
from ftb_opt.methods.mip.relaxation import Relaxation
from ftb_opt.methods.mip.symmetry import symmetry_rows
from ftb_opt.methods.reductions import useful_parallels
from ftb_opt.problem.context import SolveContext
from ftb_opt.problem.incumbent import Incumbent
from ftb_opt.problem.point import Point
from ftb_opt.structures.networks import pricing
from tests.reference import Definition, Question
from tests.rows import problem_of, satisfied, with_truth
from tests.samples import CLASSES, cities, independent_over_gf, questions, sample


@pytest.fixture(scope="module")
def k6():
    return with_truth(nx.complete_graph(6))


@pytest.mark.parametrize("family", ["GriesmerRows", "PartitionRows", "ZeroHalfRows"])
def test_a_family_cuts_off_no_feasible_set(family, k6):
    vectors = [[a, b, c] for a, b, c in itertools.product((0, 1), repeat=3) if a + b + c] * 2
    code = (
        ftb.LinearMatroid(vectors, 2),
        Definition(range(14), lambda s: len(s) < 4 and independent_over_gf([vectors[e] for e in s], 2)),
    )
    rng, violated = np.random.default_rng(0), 0
    for matroid, truth in (k6, code):
        for question in questions(truth, 0, (1, 2, 3)):
            problem = problem_of(matroid, question)
            separate = {type(found).__name__: found for found in problem.structure.families()}.get(family)
            if not separate:
                continue
            feasible, known = (truth.points[question.feasible()], problem.structure.first_rows())
            for _ in range(12):
                x = rng.integers(4, size=len(matroid)) / 3 * (rng.random(len(matroid)) < 0.3 + 0.2 * question.k)
                rows = list(separate(Point(x, rng.integers(3, size=len(x)) / 2, known[-60:], rng)))
                assert satisfied(feasible, rows).all()
                violated += sum(row.violation(x) > 1e-6 for row in rows)
                known += rows
    assert violated > 20


@pytest.mark.parametrize("k", [1, 2, 3])
@pytest.mark.parametrize("safe", [0, 2])
def test_lifted_rows_hold_for_edges_that_were_not_in_the_model(k6, k, safe):
    graph, truth = k6
    rng = np.random.default_rng(k)
    question = Question(truth, k, safe=truth.ground[:safe])
    feasible, problem = truth.points[question.feasible()], problem_of(graph, question)
    inside, outside = np.arange(15)[~np.isin(np.arange(15), [4, 5, 12])], np.array([4, 5, 12])
    core = problem.restrict(inside)
    cuts, rows = Cuts(core, rng, lifts=True), core.structure.first_rows()
    for _ in range(25):
        x = rng.integers(1, 4, size=12) / 3 * (rng.random(12) < 0.5 + 0.15 * k)
        rows += cuts.needed(x) + cuts.stronger(x, rows[-40:])
    lifted = problem.structure.pricing().lifted(rows, outside, 12)
    assert sum(not isinstance(row.lift, np.ndarray) for row in rows) > 10
    assert satisfied(feasible[:, np.concatenate([inside, outside])], lifted).all()
    duals = rng.random(len(rows))
    load = sum(
        dual * np.bincount(row.elements, row.coefficients, 15)[12:] for row, dual in zip(lifted, duals, strict=True)
    )
    assert problem.structure.pricing().dual_load(outside, rows, duals) == pytest.approx(load)


@pytest.mark.parametrize("kind", CLASSES)
def test_reductions_keep_an_optimum_and_rows_keep_every_set(kind):
    for seed in range(6):
        matroid, truth = sample(kind, seed)
        everything = np.arange(len(matroid))
        for question in questions(truth, seed):
            problem, feasible = problem_of(matroid, question), question.feasible()
            rows = list(every_row(problem))
            assert (satisfied(truth.points, rows) == feasible).all()
            if feasible.any() and problem.rank:
                points = truth.points[feasible]
                remembered = rows_from(flats_behind(problem, everything, rows[:5]), problem, everything)
                assert satisfied(points, problem.structure.first_rows() + remembered).all()
                optima = points[points @ problem.costs == question.optimum()]
                kept = ~optima[:, ~useful_parallels(problem)].any(axis=1)
                assert (kept & satisfied(optima, symmetry_rows(problem, everything))).any()


def test_fixing_by_reduced_cost_keeps_every_better_set(k6):
    graph, truth = k6
    fixed = 0
    for seed, k in itertools.product(range(15), (1, 2)):
        rng = random.Random(seed)
        question = Question(truth, k, {e: rng.randint(1, 60) for e in truth.ground}, rng.sample(truth.ground, seed % 3))
        problem, points = problem_of(graph, question), truth.points[question.feasible()]
        costs = points @ problem.costs
        incumbent = Incumbent(
            problem, SolveContext.of(None, 0), np.flatnonzero(points[np.argsort(costs)[1 + seed % 4]])
        )
        relaxation = Relaxation(incumbent)
        for _ in range(3):
            relaxation.solve()
            relaxation.price()
            relaxation.tighten()
            relaxation.add(relaxation.cuts.needed(relaxation.x))
        better, useful = points[costs < incumbent.cost], relaxation.reduced_costs <= relaxation.room
        assert (useful | np.isin(range(15), incumbent.best) | ~better.any(axis=0)).all()
        assert incumbent.bound <= costs.min()
        assert (better.sum(axis=1) == better[:, relaxation.columns].sum(axis=1)).all()
        assert (better[:, relaxation.columns] >= relaxation.lower).all()
        fixed += 15 - useful.sum() + relaxation.lower.sum()
    assert fixed > 30


@pytest.mark.parametrize("k", [1, 2, 3])
def test_pricing_changes_no_optimum(k, monkeypatch):
    instances = [
        (
            cities(26, seed),
            {"safe": [(0, 1), (5, 9)][: seed % 3], "scenarios": [[(0, v) for v in range(1, 20)]][: seed % 2]},
        )
        for seed in range(6)
    ]
    monkeypatch.setattr(pricing, "_EXTRA_NEIGHBOURS", 0)
    priced = [ftb.solve(graph, k, weights="weight", **options).cost for graph, options in instances]
    monkeypatch.setattr(pricing, "_EXTRA_NEIGHBOURS", 100)
    assert priced == [ftb.solve(graph, k, weights="weight", **options).cost for graph, options in instances]
