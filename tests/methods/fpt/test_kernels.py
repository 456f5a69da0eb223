"""The paper's kernel and the cheapest-first rule keep an optimum, and really shrink their input."""

import itertools
import random

import numpy as np
import pytest

import ftb_opt as ftb
from ftb_opt import paper
from ftb_opt.methods.fpt.cheapest_first import flat_limits
from ftb_opt.methods.fpt.important import Important, non_loops, threshold
from tests.reference import Definition, Question
from tests.samples import clustered, independent_over_gf


def as_oracle(vectors):
    linear = ftb.LinearMatroid(vectors)
    return ftb.OracleMatroid(range(len(vectors)), lambda s: linear.rank_at(np.array(sorted(s), dtype=int)) == len(s))


def copies(points, count):
    return [[scale * entry for entry in point] for point in points for scale in range(1, count + 1)]


def test_the_thresholds_are_the_papers():
    assert [threshold(r, r, 1) for r in (1, 2, 3)] == [2, 8, 78]
    assert flat_limits(3, 1, 10**6) == [0, 2, 8, 26]


@pytest.mark.parametrize(("vectors", "branches", "kept"), [
    ([[0], [1], [2], [0]], {"small flat": 1}, 2),
    (copies([[1]], 9), {"threshold": 1}, 2),
    ([[1, t] for t in range(8)] + [[0, 0]], {"small flat": 1}, 8),
    ([[1, t] for t in range(30)], {"threshold": 1}, 8),
    ([*copies([[1, 0], [0, 1]], 10), [1, 1]], {"recursion": 1, "threshold": 2, "small flat": 1}, 9),
    ([[1, t, t * t] for t in range(78)] + [[0, 0, 0]], {"small flat": 1}, 78),
    ([[1, t, t * t] for t in range(90)], {"threshold": 1}, 78),
    (copies([[1, 0, 0], [0, 1, 0], [0, 0, 1]], 45), {"recursion": 4, "threshold": 3}, 18),
    ([[1, t, 0] for t in range(100)] + copies([[0, 0, 1]], 2), {"recursion": 1, "threshold": 1, "small flat": 2}, 44),
])  # fmt: skip
def test_every_branch_of_important(vectors, branches, kept):
    matroid = as_oracle(vectors)
    elements = non_loops(matroid)
    procedure = Important(matroid, matroid.rank(), 1)
    w = procedure(matroid.basis_at(elements), elements).tolist()
    assert procedure.branches == branches
    assert len(w) == kept < len(vectors)
    optimum = ftb.solve(ftb.LinearMatroid(vectors), 1, method="mip").cost
    assert ftb.solve(ftb.LinearMatroid([vectors[e] for e in w]), 1, method="mip").cost == optimum
    result = ftb.solve(ftb.LinearMatroid(vectors), 1, kernel="paper")
    assert (result.cost, result.stats.kernel, result.stats.kernel_size) == (optimum, "paper", kept)


def test_the_building_blocks():
    matroid = as_oracle([[0, 0], [1, 0], [2, 0], [0, 1], [1, 1]])
    assert list(paper.remove_loops(matroid).ground) == [1, 2, 3, 4]
    assert paper.uniform_set(matroid, [1, 3]) == (1, 3, 4)
    assert paper.is_uniform(matroid, [1, 3, 4], 2)
    assert not paper.is_uniform(matroid, [1, 2, 3], 2)
    assert paper.important(matroid, 1) == (1, 2, 3, 4)
    assert paper.size_bounds(matroid, 3) == (5, 8)
    assert paper.exists(matroid, 1)
    assert paper.exists(matroid, 2).witness == (3, 4)


@pytest.mark.parametrize(
    "options", [{"method": "fpt"}, {"kernel": "cheapest-first"}, {"method": "polynomial"}, {"method": "mip"}]
)
def test_sorting_and_stopping_at_the_threshold_would_be_wrong(options):
    pairs = copies([[1, 0], [0, 1]], 2)
    singles = [[1, t] for t in range(1, 21)]
    assert ftb.solve(as_oracle(pairs + singles), 1, weights=[0, 0, 1, 1] + [100] * 20, **options).cost == 2
    assert ftb.solve(as_oracle(pairs + singles[:1]), 1, weights=[2, 2, 2, 2, 3], **options).cost == 7


def test_the_cheapest_first_rule_against_brute_force():
    shrunk = 0
    for seed in range(60):
        rng = random.Random(seed)
        q, rank, k = rng.choice([(2, 2, 1), (3, 2, 1), (2, 2, 2), (2, 3, 1), (2, 1, 2), (11, 2, 1)])
        vectors = [[rng.randrange(q) for _ in range(rank)] for _ in range(12)]
        truth = Definition(
            range(12), lambda s, v=vectors, q=q, r=rank: len(s) <= r and independent_over_gf([v[e] for e in s], q)
        )
        question = Question(truth, k, {e: rng.randint(0, 20) for e in range(12)}, rng.sample(range(12), seed % 4))
        kept = paper.cheapest_first(ftb.LinearMatroid(vectors, q), k, weights=question.weights, safe=question.safe)
        inside = question.feasible() & (truth.subsets & ~truth.mask(kept) == 0)
        assert (
            min((truth.points[inside] @ list(question.weights.values())).tolist(), default=None) == question.optimum()
        )
        shrunk += len(kept) < 12
    assert shrunk > 50


def test_the_rule_fills_no_flat_past_its_limit_and_drops_nothing_else():
    vectors, weights = clustered(300, 3, 5)
    matroid, limits = ftb.LinearMatroid(vectors), flat_limits(3, 1, 10**6)
    kept = paper.cheapest_first(matroid, 1, weights=weights)
    flats = {matroid.closure(s) for h in range(4) for s in itertools.combinations(kept, h) if h < 3} | {
        frozenset(range(300))
    }
    loads = {flat: (sorted(flat.intersection(kept)), limits[matroid.rank(flat)]) for flat in flats}
    assert all(len(inside) <= limit for inside, limit in loads.values())
    for dropped in set(range(300)) - set(kept):
        assert any(
            dropped in flat and sum(e < dropped for e in inside) == limit for flat, (inside, limit) in loads.items()
        )


@pytest.mark.parametrize("rank", [2, 3, 4, 5])
@pytest.mark.parametrize("size", [100, 400, 2000])
def test_fpt_and_mip_agree_on_large_structured_instances(size, rank):
    for seed, k in itertools.product(range(2), (1, 2)):
        vectors, weights = clustered(size, rank, seed)
        options = {"weights": weights, "safe": range(5, size, 7) if seed else ()}
        fpt, mip = (ftb.solve(ftb.LinearMatroid(vectors), k, method=method, **options) for method in ("fpt", "mip"))
        assert (fpt.status, fpt.cost) == ("optimal", mip.cost)
        assert mip.stats.kernel is None
