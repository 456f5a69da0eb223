"""Every method and back end against the definition."""

import contextlib
import itertools
import os
import random

import pytest

import ftb_opt as ftb
from benchmarks.vectors import vectors
from ftb_opt.methods import choice
from ftb_opt.methods.choice import NotApplicable
from ftb_opt.methods.fpt import branching
from tests.data import catalogue, from_bases, needs_data
from tests.reference import Definition, Question
from tests.samples import CLASSES, questions, sample

pytestmark = pytest.mark.filterwarnings("ignore:the graph is disconnected")
SHARDS = 8
# The whole catalogue takes several minutes, so by default every 53rd matroid stands for it.
STRIDE = 1 if os.environ.get("FTB_OPT_FULL") else 53


def solve(matroid, question, **options):
    return ftb.solve(matroid, question.k, weights=question.weights, **question.failures, **options)


@pytest.mark.parametrize("kind", CLASSES)
def test_every_method_on_every_class(kind):
    for seed in range(4 if STRIDE > 1 else 40):
        matroid, truth = sample(kind, seed)
        for question in questions(truth, seed):
            optimum = question.optimum()
            for method in ("auto", "mip", "fpt", "brute"):
                question.check(solve(matroid, question, method=method), optimum)
            for options in (
                {"method": "polynomial"},
                {"kernel": "paper"},
                {"kernel": "cheapest-first"},
                {"kernel": "none"},
            ):
                with contextlib.suppress(NotApplicable):
                    question.check(solve(matroid, question, **options), optimum)


@pytest.mark.parametrize("kind", CLASSES)
def test_every_back_end_alone_on_every_class(kind, backend, no_root):
    for seed in range(2 if STRIDE > 1 else 10):
        matroid, truth = sample(kind, seed)
        for question in questions(truth, seed, (0, 1, 2)):
            question.check(solve(matroid, question, method="mip", backend=backend))


@pytest.mark.parametrize("kind", CLASSES)
def test_best_effort_lists_what_cannot_be_protected(kind):
    for seed, k in itertools.product(range(8), (1, 2, 3)):
        matroid, truth = sample(kind, seed)
        plain = Question(truth, k, safe=truth.ground[: seed % 3])
        fatal = [lost for lost in plain.allowed() if plain.breaks(truth.whole, lost)]
        minimal = [lost for lost in fatal if not any(other & lost == other != lost for other in fatal)]
        spots = ftb.solve(matroid, k, safe=plain.safe, best_effort=True).unprotected
        assert {truth.mask(spot) for spot in spots} <= set(fatal)
        assert {e for spot in spots for e in spot} == {e for lost in minimal for e in truth.labels(lost)}


@needs_data
@pytest.mark.parametrize("shard", range(SHARDS))
def test_all_methods_on_the_catalogue_and_its_duals(shard):
    entries = list(catalogue())
    assert len(entries) == 1744
    for name, size, bases in entries[::STRIDE][shard::SHARDS]:
        rng, ground = random.Random(name), range(size)
        primal, test = from_bases(size, bases)
        dual_test = from_bases(size, [set(ground) - set(basis) for basis in bases])[1]
        for matroid, truth in ((primal, Definition(ground, test)), (primal.dual(), Definition(ground, dual_test))):
            for k in range(4):
                weights = {e: rng.randint(0, 9) for e in ground}
                safe = rng.sample(ground, rng.randint(1, (size + 1) // 2))
                for question in (Question(truth, k), Question(truth, k, weights), Question(truth, k, weights, safe)):
                    optimum = question.optimum()
                    # Existence is decided before any method runs, so one check of an infeasible case covers all.
                    for method in ("mip", "fpt", "polynomial", "brute")[: 1 if optimum is None else 4]:
                        with contextlib.suppress(NotApplicable):
                            question.check(solve(matroid, question, method=method), optimum)


def test_a_method_that_does_not_apply_names_one_that_does():
    curve = ftb.LinearMatroid([[1, t, t * t] for t in range(30)])
    for options in ({"method": "polynomial"}, {"method": "brute"}, {"kernel": "paper", "weights": range(30)}):
        with pytest.raises(ValueError, match=r"does not apply.*'mip'"):
            ftb.solve(curve, 1, **options)
    with pytest.raises(ValueError, match="scenarios"):
        ftb.solve(curve, 1, kernel="cheapest-first", scenarios=[[0, 1]])


def test_auto_says_what_it_picked_and_why():
    curve = ftb.LinearMatroid([[1, t, t * t] for t in range(5000)])
    picks = [ftb.solve(curve, 0), ftb.solve(curve, 1), ftb.solve(sample("graphic", 1)[0], 1, backend="pulp")]
    assert [result.method for result in picks] == ["polynomial", "fpt", "mip"]
    assert "greedy" in picks[0].reason
    assert "rank 3" in picks[1].reason


@pytest.mark.parametrize("rounds", [0, 1])
def test_auto_hands_a_stalled_search_to_the_mip(monkeypatch, rounds):
    monkeypatch.setattr(choice, "_TRIAL_ROUNDS", rounds)
    monkeypatch.setattr(branching, "_ROOT_ROUNDS", 2)
    picked = set()
    for shape, seed in itertools.product(("generic", "flats", "sparse", "entries", "ranks"), range(2)):
        table, weights = vectors(shape, 150, 5, seed)
        auto, mip = (ftb.solve(ftb.LinearMatroid(table), 2, weights=weights, method=name) for name in ("auto", "mip"))
        assert (auto.status, auto.cost) == ("optimal", mip.cost)
        picked.add((auto.method, auto.backend, "stalled" in auto.reason))
    assert picked == {("fpt", None, False), ("mip", "native", True)}


def test_a_solve_that_is_stopped_names_the_method_that_ran_last(monkeypatch):
    def stop(*_, **__):
        raise KeyboardInterrupt

    table, weights = vectors("entries", 150, 5)
    monkeypatch.setattr(choice, "_TRIAL_ROUNDS", 0)
    for method, module, name in (("mip", choice, "solve_mip"), ("fpt", choice.fpt, "narrow_down")):
        monkeypatch.setattr(module, name, stop)
        result = ftb.solve(ftb.LinearMatroid(table), 2, weights=weights)
        assert (result.status, result.method) == ("feasible", method)
