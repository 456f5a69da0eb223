"""An answer holds nothing idle, and a stopped solve has the free bounds and a pruned set."""

import itertools
import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import ftb_opt as ftb
from ftb_opt.api.pipeline.posing import pose_weighted
from ftb_opt.methods import fpt, mip
from ftb_opt.methods.reductions import basis_bound
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.structures.default import failures
from ftb_opt.support import deadline
from tests.real_questions import KINDS, real_questions

pytestmark = pytest.mark.filterwarnings("ignore::ftb_opt.ModelWarning")


@pytest.fixture
def patient(monkeypatch):
    """Overtime is as long as it takes, so that no test depends on the clock."""
    monkeypatch.setattr(deadline, "_LEAST_OVERTIME", 600)
    monkeypatch.setattr(deadline, "_MOST_OVERTIME", 600)


def run_out_of_time(*_, **__):
    raise deadline.Stopped(ftb.Limit.TIME)


def spare(question, result):
    chosen = question.mask(result.elements)
    assert question.feasible[chosen]
    return [label for label in result.added if question.feasible[chosen & ~question.mask([label])]]


@pytest.mark.parametrize("kind", KINDS)
def test_no_free_element_is_idle(kind):
    rng = random.Random(0)
    for question in real_questions(kind, 12):
        question = replace(question, weights={unit: rng.choice([0, 0, 1, 2]) for unit in question.units})
        result = ftb.solve(question.matroid, question.k, weights=question.weights, **question.options)
        assert result.cost == question.optimum
        assert result.cost is None or spare(question, result) == []


@pytest.mark.parametrize("kind", KINDS)
def test_a_stopped_solve_can_spare_nothing_and_its_bound_is_true(kind, patient, monkeypatch):
    monkeypatch.setattr(mip, "solve_by_components", run_out_of_time)
    for question in real_questions(kind, 12):
        result = ftb.solve(question.matroid, question.k, weights=question.weights, method="mip", **question.options)
        if question.optimum is not None:
            assert result.lower_bound <= question.optimum <= result.cost
            assert spare(question, result) == []


def test_the_free_bound_is_the_cheapest_spanning_set_of_rank_plus_k():
    graph, rng = ftb.GraphicMatroid(nx.complete_graph(5)), random.Random(0)
    for k in range(4):
        weights = {link: rng.randint(1, 30) for link in graph.ground}
        spanning = [links for links in itertools.combinations(graph.ground, 4 + k) if graph.rank(links) == 4]
        cheapest = min(sum(map(weights.get, links)) for links in spanning)
        assert basis_bound(pose_weighted(graph, k, {"weights": weights}).problem) == cheapest


@pytest.mark.parametrize("options", [{"time_limit": 0}, {"method": "brute"}, {"root": False}])
def test_a_solve_that_takes_no_bound_has_it_once_it_is_stopped(options, patient, monkeypatch):
    monkeypatch.setattr("ftb_opt.methods.choice.MethodChoice.solve", run_out_of_time)
    result = ftb.solve(ftb.GraphicMatroid(nx.petersen_graph()), 1, **options)
    assert (result.lower_bound, result.limit) == (10, "time")


@pytest.mark.parametrize("entries", [float, int])
def test_dense_vectors_of_rank_20_at_k_12(entries, patient, monkeypatch):
    """To verify fewer than 140 of them takes long, so the overtime is cut there."""
    rng = np.random.default_rng(0)
    vectors, weights = (100 * rng.normal(size=(200, 20))).astype(entries), rng.integers(1, 1000, 200)
    take = Incumbent.take

    def take_until_140(incumbent, selection, cost):
        take(incumbent, selection, cost)
        if len(selection) <= 140:
            run_out_of_time()

    monkeypatch.setattr(fpt, "narrow_down", run_out_of_time)
    monkeypatch.setattr(Incumbent, "take", take_until_140)
    result = ftb.solve(ftb.LinearMatroid(vectors), 12, weights=weights)
    assert (result.status, len(result.elements), result.lower_bound) == ("feasible", 140, np.sort(weights)[:32].sum())


def test_half_as_many_disjoint_bases_vouch_only_for_sets_that_survive():
    rng, vouched = np.random.default_rng(0), 0
    for _ in range(150):
        matroid = ftb.LinearMatroid(rng.integers(3, size=(9, 2)), field=3)
        everything, budget = np.arange(9), int(rng.integers(4, 7))
        protected = matroid.basis_at(everything[: rng.integers(2)])
        exposed = everything[len(protected) :]
        if failures._survives_by_disjoint_bases(matroid, 2, protected, exposed, budget):
            vouched += len(exposed) < (budget + 1) * (2 - len(protected))
            kept = itertools.combinations(exposed.tolist(), len(exposed) - budget)
            assert all(matroid.rank([*protected.tolist(), *rest]) == 2 for rest in kept)
    assert vouched > 10


@pytest.mark.parametrize("method", ["auto", "fpt", "brute"])
@pytest.mark.parametrize("start", [None, [("a", "b", 2), ("b", "c", 1), ("c", "a", 2)]])
def test_a_copy_is_taken_only_beside_its_original(method, start, file):
    ring = ftb.read(file("ring.csv", "u,v,cost\na,b,1\nb,c,1\nc,a,1\n"), copies=3)
    assert ftb.solve(ring, 1, method=method, start=start).elements == tuple(ring.copies)


def test_a_copy_stays_where_it_is_better_than_its_original(file):
    pair = ftb.read(file("pair.csv", "u,v,cost\na,b,1\n"), copies=2)
    assert ftb.solve(pair, 1, safe=[("a", "b", 1)]).elements == (("a", "b", 1),)
