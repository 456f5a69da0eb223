"""Every class answers every question of the contract as its definition does."""

import itertools
import pickle
import random

import numpy as np
import pytest

import ftb_opt as ftb
from tests.samples import CLASSES, sample

every_class = pytest.mark.parametrize("kind", CLASSES)


@every_class
def test_rank_closure_basis_and_cocircuits(kind):
    for seed in range(12):
        matroid, truth = sample(kind, seed)
        rng = random.Random(seed)
        for _ in range(10):
            order = rng.sample(range(len(matroid)), rng.randint(0, len(matroid)))
            labels = [truth.ground[at] for at in order]
            assert matroid.rank(labels) == truth.rank(labels)
            assert matroid.closure(labels) == {
                e for e in truth.ground if truth.rank([*labels, e]) == truth.rank(labels)
            }
            greedy = [e for at, e in enumerate(labels) if truth.rank(labels[: at + 1]) > truth.rank(labels[:at])]
            basis, table = matroid.cocircuits_at(np.array(order, dtype=np.int64))
            assert list(matroid.ground.labels(basis)) == greedy
            assert table.tolist() == [
                [truth.rank({*greedy} - {b} | {e}) == len(greedy) for e in labels] for b in greedy
            ]
            assert matroid.restrict_at(np.array(order, dtype=np.int64)).rank() == len(greedy)


@every_class
def test_components_and_parallel_classes(kind):
    for seed in range(12):
        matroid, truth = sample(kind, seed)
        circuits = [
            s for s in truth.subsets[truth.ranks == truth.points.sum(axis=1) - 1].tolist()
            if all(truth.ranks[s & ~(1 << at)] == truth.ranks[s] for at in range(len(matroid)))
        ]  # fmt: skip
        components, parallels = matroid.component_ids(), matroid.parallel_ids()
        loops = [1 << at in circuits for at in range(len(matroid))]
        assert (components < 0).tolist() == (parallels < 0).tolist() == loops
        for a, b in itertools.combinations(np.flatnonzero(components >= 0).tolist(), 2):
            pair = 1 << a | 1 << b
            assert (components[a] == components[b]) == any(circuit & pair == pair for circuit in circuits)
            assert (parallels[a] == parallels[b]) == (pair in circuits)


@every_class
def test_axioms_hold_and_matroids_pickle(kind):
    matroid, truth = sample(kind, 0)
    ftb.check_axioms(matroid)
    if kind != "oracle":
        assert pickle.loads(pickle.dumps(matroid)).rank() == truth.rank(truth.ground)


def test_a_subclass_needs_only_a_ground_set_and_rank():
    class Laminar(ftb.Matroid):
        def rank_at(self, positions):
            return min(3, min(1, int((positions < 3).sum())) + int((positions >= 3).sum()))

    for method in ("mip", "fpt"):
        assert (
            ftb.solve(Laminar(["a", "b", "c", "d", "e", "f"]), 1, weights=[1, 1, 1, 5, 5, 5], method=method).cost == 16
        )


def test_an_object_with_sages_interface_is_a_matroid():
    class Sage:
        def groundset(self):
            return frozenset("wxyz")

        def rank(self, subset):
            return min(2, len(subset))

    assert ftb.solve(Sage(), 1, weights={"w": 9, "x": 1, "y": 1, "z": 1}).elements == ("x", "y", "z")


@pytest.mark.parametrize("size", [4, 30])
@pytest.mark.parametrize(
    ("oracle", "fault"),
    [
        (lambda s: len(s) == 1, "empty set"),
        (lambda s: s <= {0, 1, 2} or len(s) <= 1, "extends"),
        (lambda s: len(s) <= 3 and s != {1} and s != {2}, "subset|extends"),
    ],
)
def test_the_axiom_check_names_the_fault(oracle, fault, size):
    with pytest.raises(ftb.NotAMatroidError, match=fault):
        ftb.check_axioms(ftb.OracleMatroid(range(size), oracle), samples=3000)
