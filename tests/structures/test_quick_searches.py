"""The quick routes for targets, devices and groups against the definition, also where the prime misleads them."""

import itertools
import os
import random

import numpy as np
import pytest

import ftb_opt as ftb
from benchmarks.shapes import load_shaped
from ftb_opt.api.pipeline.posing import pose
from ftb_opt.matroids import linear
from ftb_opt.matroids.fields.field_loops import Field
from ftb_opt.matroids.fields.small import LARGEST_PRIME as PRIME
from ftb_opt.matroids.fields.sparse import SparseVectors
from ftb_opt.problem.oracle.failures import first_failure
from ftb_opt.structures.default import risks
from ftb_opt.structures.default.known_flats import Flat, KnownFlats
from ftb_opt.structures.default.surplus import Staffing
from ftb_opt.structures.targets.descent import Descent
from tests.real_questions import RealQuestion, Spanning
from tests.reference import Definition
from tests.samples import independent_over_q

SCALE = 20 if os.environ.get("FTB_OPT_FULL") else 1


def sparse_question(shape, seed):
    """Each entry is small, or is zero modulo the prime."""
    rng, options = random.Random(f"{shape} {seed}"), {}
    entries = [0, 0, 0, 1, 1, -1, 2, *[PRIME, PRIME] * (seed % 2)]
    vectors = [[rng.choice(entries) for _ in range(3 + seed % 3 // 2)] for _ in range(9)]
    truth = Definition(range(9), lambda chosen: independent_over_q([vectors[at] for at in chosen]))
    matroid, units = ftb.LinearMatroid(vectors), {at: [at] for at in range(9)}
    if shape == "targets":
        options["targets"], matroid = vectors[7:], matroid.delete([8])
        del units[8]
    elif shape == "devices":
        units = {name: rng.sample(range(9), rng.randint(1, 3)) for name in "abcdefgh"}
        matroid = ftb.Devices(matroid, units)
    wanted = [7, 8] if shape == "targets" else sorted({part for parts in units.values() for part in parts})
    if shape == "groups" or rng.random() < 0.3:
        options["groups"] = {f"g{at}": rng.sample(list(units), 2) for at in range(4)}
    if rng.random() < 0.3:
        options["safe"] = rng.sample(list(units), 2)
    if rng.random() < 0.2:
        options["best_effort"] = True
    weights = {unit: rng.randint(1, 20) for unit in units}
    return RealQuestion(matroid, Spanning(truth, wanted), units, rng.choice([1, 1, 2]), weights, options)


@pytest.mark.parametrize("shape", ["targets", "devices", "groups"])
def test_sets_rows_and_optima_are_true_though_they_are_found_modulo_a_prime(shape, monkeypatch):
    monkeypatch.setattr(linear, "SKETCH_DIMENSION", 0)
    rng = np.random.default_rng(0)
    for seed in range(8 * SCALE):
        question = sparse_question(shape, seed)
        matroid, labels, k, options = question.matroid, list(question.units), question.k, question.options
        question.check(ftb.solve(matroid, k, weights=question.weights, method="mip", **options))
        oracle, feasible = ftb.SeparationOracle(matroid, k, **options), question.points[question.feasible]
        for point in rng.random((6, len(labels))):
            chosen = list(itertools.compress(labels, point > 0.2))
            assert bool(ftb.verify(matroid, chosen, k, **options)) == question.feasible[question.mask(chosen)]
            for coefficients, rhs in oracle(dict(zip(labels, point**2, strict=True))):
                assert rhs <= (feasible @ [coefficients.get(label, 0) for label in labels]).min(initial=rhs)


def test_sparse_vectors_span_what_dense_elimination_says():
    rng = np.random.default_rng(0)
    for scale in [1, 2**61] * 50 * SCALE:  # Vectors of the larger entries are not merged.
        table = scale * rng.choice([0, 0, 0, 0, 0, 1, -1, 2], size=(10, 6))
        subset, candidates = rng.permutation(10)[: rng.integers(8)], rng.permutation(10)[:4]
        expected = ftb.LinearMatroid(table).spanned_at(subset, candidates)
        assert SparseVectors(table).spanned(subset, candidates).tolist() == expected.tolist()


def test_one_staffing_judges_one_loss_after_another_as_halls_condition_does():
    rng = np.random.default_rng(0)
    choices = np.array(list(itertools.product([0, 1], repeat=4)))[1:]
    for _ in range(20 * SCALE):
        serves, needs, supply = rng.random((4, 14)) < 0.5, rng.integers(1, 3, size=4), rng.integers(1, 5, size=14) / 4
        staffing = Staffing(serves, needs, supply)
        for surplus in rng.integers(3, size=10).tolist():
            lost = rng.integers(14, size=2)
            left = np.where(np.isin(np.arange(14), lost), 0, supply)
            has_surplus = ((choices @ serves > 0) @ left >= choices @ needs + surplus).all()
            assert staffing.has_surplus(lost, surplus) == has_surplus
            if rng.random() < 0.5:
                short = staffing.short_sets(rng.permutation(4), lost, surplus)
                assert bool(short) != has_surplus
                assert all(left[serves[posts].any(axis=0)].sum() < needs[posts].sum() + surplus for posts in short)


def test_a_flat_that_was_found_under_one_group_gives_its_row_under_another():
    problem = pose(ftb.UniformMatroid(2, 6), 1, {"groups": [[0, 1], [2, 3]]}).problem
    known, rng = KnownFlats(problem), np.random.default_rng(0)
    (first,) = known.rows(np.array([1.0, 1, 1, 0, 0, 0]), rng, lambda outage: [Flat(np.ones(6, dtype=bool), 2)])
    (second,) = known.rows(np.array([1.0, 0, 1, 1, 0, 0]), rng, lambda outage: [])
    assert (first.elements.tolist(), second.elements.tolist(), second.rhs) == ([2, 3, 4, 5], [0, 1, 4, 5], 2)


@pytest.mark.parametrize(("source", "k"), [("meters 30 0 + threes 0", 1), ("staff 60 6 + threes 0", 2)])
def test_a_set_that_survives_needs_no_general_search_under_its_groups(source, k, monkeypatch):
    task = load_shaped(source, k)
    chosen = ftb.solve(task.matroid, k, weights=task.weights, **task.options).elements
    monkeypatch.setattr(risks, "_failure_under", lambda *_: pytest.fail("the quick test has not vouched for it"))
    assert first_failure(pose(task.matroid, k, task.options).problem, np.array(chosen)) is None


def test_a_descent_finds_the_lightest_cut_from_a_tree_that_lacks_it():
    """Two triangles are joined by the last two links, and both of those are in the tree."""
    links = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5), (0, 3), (1, 4)]
    units, field = np.eye(6, dtype=int), Field(7, np.zeros(0, dtype=int))
    columns = np.array([units[tail] - units[head] for tail, head in [*links, (2, 5)]]).T % 7
    basis, table = field.systematic(columns, np.array([6, 7, 2, 0, 5]))
    met = Descent(field, table[:5], basis, 8, np.array([3.0, 3, 3, 3, 3, 3, 1, 1, 0])).walk(2)
    assert [np.flatnonzero(outside).tolist() for outside in met] == [[3, 4, 6, 8], [6, 7, 8]]
