"""Verification and separation against every subset of small matroids."""

import random

import networkx as nx
import numpy as np
import pytest

import ftb_opt as ftb
from tests.samples import CLASSES, questions, sample


@pytest.mark.parametrize("kind", CLASSES)
def test_verify_and_the_oracle_are_exact_on_integer_points(kind):
    for seed in range(8):
        matroid, truth = sample(kind, seed)
        rng = random.Random(seed)
        for question in questions(truth, seed):
            feasible = question.feasible()
            oracle = ftb.SeparationOracle(matroid, question.k, **question.failures)
            for subset in [
                truth.whole,
                *(rng.getrandbits(len(matroid)) | rng.getrandbits(len(matroid)) for _ in range(5)),
            ]:
                verdict = ftb.verify(matroid, truth.labels(subset), question.k, **question.failures)
                assert bool(verdict) == feasible[subset] == (not oracle(truth.points[subset]))
                if not verdict:
                    question.check_witness(truth.labels(subset), verdict.witness)


@pytest.mark.parametrize("kind", CLASSES)
def test_rows_cut_off_the_point_and_no_feasible_set(kind):
    rows = 0
    for seed in range(8):
        matroid, truth = sample(kind, seed)
        rng = np.random.default_rng(seed)
        for question in questions(truth, seed):
            feasible = truth.points[question.feasible()]
            oracle = ftb.SeparationOracle(matroid, question.k, **question.failures)
            for x in (
                rng.random(len(matroid)),
                rng.integers(3, size=len(matroid)) / 2,
                rng.integers(2, size=len(matroid)),
            ):
                for cut in oracle(x):
                    factors = np.array([cut.coefficients.get(label, 0) for label in truth.ground])
                    assert factors @ x < cut.rhs
                    assert (feasible @ factors >= cut.rhs).all()
                    rows += 1
    assert rows > 100


@pytest.mark.parametrize("kind", ["graphic", "oracle", "transversal"])
def test_each_row_is_that_of_a_whole_flat(kind):
    for seed in range(10):
        matroid, truth = sample(kind, seed)
        for cut in ftb.SeparationOracle(matroid, 1)(np.random.default_rng(seed).integers(2, size=len(matroid))):
            inside = set(truth.ground) - set(cut.coefficients)
            assert matroid.closure(inside) == inside
            assert matroid.rank() - matroid.rank(inside) == cut.rhs - 1 or kind == "transversal"


def test_one_call_gives_many_rows():
    graph = nx.ring_of_cliques(12, 4)
    x = {edge: float(edge[0] // 4 == edge[1] // 4) for edge in graph.edges}
    assert len(ftb.SeparationOracle(ftb.GraphicMatroid(graph), 1)(x)) >= 11


@pytest.mark.parametrize(
    ("matroid", "largest_k"),
    [
        (ftb.GraphicMatroid(nx.complete_graph(40)), 38),
        (ftb.UniformMatroid(50, 200), 150),
        (ftb.PartitionMatroid([range(30 * b, 30 * b + 30) for b in range(20)]).truncate(10), 329),
        (ftb.TransversalMatroid({w: [w % 20, (w + 1) % 20] for w in range(400)}), 39),
        (ftb.LinearMatroid([[1, t, t * t] for t in range(45)]), 42),
    ],
)
def test_structure_settles_what_enumeration_never_could(matroid, largest_k):
    assert ftb.verify(matroid, matroid.ground, largest_k)
    witness = ftb.verify(matroid, matroid.ground, largest_k + 1).witness
    assert len(witness) == largest_k + 1
    assert matroid.delete(witness).rank() < matroid.rank()


@pytest.mark.parametrize("point", [[1, 1], [1, 1, 2], [1, 1, float("nan")], {7: 1}, [1, 1, "x"]])
def test_a_bad_point_is_refused(point):
    with pytest.raises(ftb.InputError):
        ftb.SeparationOracle(ftb.UniformMatroid(1, 3), 1)(point)
