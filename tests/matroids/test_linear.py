import hashlib
from decimal import Decimal
from fractions import Fraction

import flint
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import ftb_opt as ftb
from benchmarks.cases import meters
from ftb_opt.matroids.fields import exact
from ftb_opt.matroids.fields.polynomials import default_polynomial
from ftb_opt.matroids.fields.small import LARGEST_PRIME
from ftb_opt.support.deadline import Deadline
from tests.samples import EVERY_SOLVER, solver_name


def test_gf4_is_not_the_integers_modulo_4():
    assert ftb.LinearMatroid([[1, 2], [2, 3]], field=4).rank() == 1
    assert ftb.LinearMatroid([[2, 0], [0, 2]], field=4).rank() == 2


@pytest.mark.parametrize("q", [4, 8, 9, 25, 256])
def test_a_projective_line_has_q_plus_one_points(q):
    vectors = (
        [[a, b] for a in range(q) for b in range(q) if a or b] if q < 100 else [[a, 7] for a in range(q)] + [[1, 0]]
    )
    assert len(set(ftb.LinearMatroid(vectors, q).parallel_ids().tolist())) == q + 1


@pytest.mark.parametrize("field", [6, 1, 0, -2, 2.0, "4", 2**64])
def test_a_field_is_a_prime_power(field):
    with pytest.raises(ValueError, match="prime power"):
        ftb.LinearMatroid([[1]], field=field)


@pytest.mark.parametrize(("vectors", "field", "message"), [
    ([[1.0, 2.0], [3.0, np.nan]], None, r"row 1\), column 1"),
    (np.array([[np.inf]]), None, r"row 0\), column 0"),
    ([[1, Decimal("NaN")]], None, "column 1"),
    ([[1, "2"]], None, "column 1"),
    (np.array([[1j]]), None, "real"),
    ([[1, 2], [3]], None, "vector 1 has 1 entries"),
    ([1, 2], None, "a vector must be"),
    ([[0.5]], 5, "not an integer"),
    ([[4]], 4, "0 to 3"),
])  # fmt: skip
def test_bad_entries_are_refused_with_their_place(vectors, field, message):
    with pytest.raises(ftb.InputError, match=message):
        ftb.LinearMatroid(vectors, field)


def test_exact_entries_stay_exact():
    big = 2**70
    assert ftb.LinearMatroid([[big, big + 1], [big - 1, big]]).rank() == 2
    assert ftb.LinearMatroid([[2**63, 2**63 + 1], [1, 1]]).rank() == 2
    assert ftb.LinearMatroid(np.array([[2**63, 2**63 + 1], [1, 1]], dtype=np.uint64)).rank() == 2
    assert ftb.LinearMatroid([[2**62, 1]] * 40 + [[2**62, 5]]).closure([0]) == set(range(40))
    assert ftb.LinearMatroid([[Fraction(1, 3), 1], [Decimal("0.1"), Decimal("0.3")]]).rank() == 1


@pytest.mark.parametrize("options", EVERY_SOLVER[:5], ids=solver_name)
@pytest.mark.parametrize("whole_rank_drops", [False, True])
def test_a_determinant_that_the_inner_prime_divides(options, whole_rank_drops):
    # Modulo the prime, the cheap last vector misses one coordinate, and would not complete a circuit.
    dimension = 24
    cheap = [1] * (dimension - 1) + [LARGEST_PRIME]
    units = np.eye(dimension, dtype=np.int64)
    vectors = np.vstack([units, units + np.roll(units, 1, axis=1), [cheap]])
    vectors[:, 0] *= LARGEST_PRIME if whole_rank_drops else 1
    matroid = ftb.LinearMatroid(vectors)
    result = ftb.solve(matroid, 1, weights=[1] * dimension + [50] * dimension + [1], **options)
    assert (result.status, result.cost) == ("optimal", dimension + 1)
    assert ftb.verify(matroid, result.elements, 1)


def test_sparse_rank_equals_dense_rank():
    matroid, rng = meters(30, 0)[0], np.random.default_rng(0)
    for _ in range(40):
        positions = rng.permutation(len(matroid))[: rng.integers(len(matroid))]
        assert matroid.rank_at(positions) == len(matroid.basis_at(positions)) == matroid.sketch().rank_at(positions)


@pytest.mark.parametrize("unit", [1, 2**61, 2**70])
def test_merging_keeps_the_rank(unit):
    rng = np.random.default_rng(0)
    for _ in range(40):
        counts = rng.integers(rng.integers(2, 6), size=(50, 1))
        table = rng.choice([-1, 1, 1, 2], (50, 24)) * (rng.random((50, 24)).argsort(axis=1) < counts + (counts > 0))
        matroid = ftb.LinearMatroid(table.astype(object) * unit)
        for size in range(0, 50, 5):
            positions = rng.permutation(50)[:size]
            assert matroid.rank_at(positions) == flint.fmpz_mat(table[positions].tolist()).rank()


@pytest.mark.parametrize("factor", [1e16, 1e-16, 1e300, 1e-300])
def test_scaling_one_vector_changes_nothing(factor):
    vectors = np.array([[1, 0, 0], [0, 1, 0], [1, 1, 0], [0, 0, 1], [0.3, 0.1, 0.7], [0, 0.5, 0.5]])
    expected = ftb.solve(ftb.LinearMatroid(vectors), 1, weights=range(6)).elements
    for row in range(len(vectors)):
        scaled = vectors.copy()
        scaled[row] *= factor
        assert ftb.solve(ftb.LinearMatroid(scaled), 1, weights=range(6)).elements == expected


def test_nearly_dependent_floats_warn_and_report_their_conditioning():
    with pytest.warns(ftb.ModelWarning, match="nearly dependent"):
        result = ftb.solve(ftb.LinearMatroid([[1.0, 0.0], [1.0, 1e-8], [0.0, 1.0]]), 1)
    assert result.condition == pytest.approx(2e8, rel=1e-3)
    assert ftb.solve(ftb.LinearMatroid([[1, 0], [1, 1], [0, 1]]), 1).condition is None


def test_arrays_sparse_matrices_and_frames():
    table = np.array([[1, 0, 1], [0, 1, 1]])
    assert len(ftb.LinearMatroid.from_columns(scipy.sparse.csr_array(table))) == 3
    frame = pd.DataFrame(table, index=["p", "q"], columns=["a", "b", "c"])
    assert ftb.LinearMatroid(frame).ground == ["p", "q"]
    costs = pd.Series({"c": 1, "b": 5, "a": 2})
    assert ftb.solve(ftb.LinearMatroid.from_columns(frame), 0, weights=costs).elements == ("a", "c")
    assert ftb.solve(ftb.TransversalMatroid(frame.T), 0, weights=costs).elements == ("a", "c")


def test_the_default_polynomials_are_pinned():
    known = {4: 7, 9: 17, 256: 0x11D, 2**16: 0x1002D, 65537**2: 65537**2 + 3, 65537**3: 65537**3 + 65537 + 4}
    known |= {65539**3: 65539**3 + 2, (2**31 - 1) ** 2: (2**31 - 1) ** 2 + 1}
    assert {q: ftb.LinearMatroid([[1]], q).polynomial for q in known} == known
    primes = [p for p in range(2, 2**16) if flint.fmpz(p).is_prime()]
    table = [default_polynomial(p, m) for p in primes for m in range(2, 62) if p**m < 2**62]
    assert hashlib.sha256(repr(table).encode()).hexdigest()[:16] == "aa16a0df4050b307"


def test_a_polynomial_decides_products():
    vectors = [[1, 0x57], [0x83, 0xC1]]  # The example of FIPS 197: 0x57 times 0x83 is 0xC1.
    assert ftb.LinearMatroid(vectors, 256, polynomial=0x11B).rank() == 1
    assert ftb.LinearMatroid.from_columns(vectors, 256, polynomial=0x11B).rank() == 1
    assert ftb.LinearMatroid(vectors, 256).rank() == 2


@pytest.mark.parametrize(("field", "polynomial", "message"), [
    (256, 0x11C, "irreducible"), (256, 0x1B, "degree 8"), (4, 5, "irreducible"), (7, 8, "prime field"),
    (None, 7, "needs a field"), (256, "0x11B", "whole number"),
])  # fmt: skip
def test_a_bad_polynomial_is_refused(field, polynomial, message):
    with pytest.raises(ftb.InputError, match=message):
        ftb.LinearMatroid([[1]], field, polynomial=polynomial)


@pytest.mark.parametrize("field", [2, 3, 4, 9, 1048573])
def test_layers_from_a_growing_window_are_the_greedy_bases(field, monkeypatch):
    monkeypatch.setattr("ftb_opt.matroids.base._LEAST_WINDOW", 1)
    rng = np.random.default_rng(0)
    for size, count in ((0, 9), (30, 8), (60, 100), (1500, 8), (1500, 40)):
        matroid = ftb.LinearMatroid(rng.integers(field, size=(size, 5)) * (rng.random((size, 5)) < 0.05), field)
        order = rng.permutation(size)[: size - 3]
        expected = order[:0]
        for _ in range(count):
            expected = np.append(expected, matroid.basis_at(order[~np.isin(order, expected)]))
        for rank in (matroid.rank_at(order), 7):
            assert matroid.layers_at(order, count, rank).tolist() == expected.tolist()


@pytest.mark.parametrize(("field", "unit"), [(None, -3), (None, 2**70), (5, 1), (8, 1), (2**61 - 1, 1), (65537**3, 1)])
def test_parallel_classes_are_those_of_the_ranks(field, unit):
    rng = np.random.default_rng(0)
    for width in (1, 3):
        table = rng.integers(0 if field else -2, 5, (60, width)) * (rng.random((60, width)) < 0.6)
        matroid = ftb.LinearMatroid(table.astype(object) * unit, field)
        found, expected = matroid.parallel_ids(), ftb.Matroid.parallel_ids(matroid)
        assert ((found[:, None] == found) == (expected[:, None] == expected)).all()
        assert ((found < 0) == (expected < 0)).all()


def test_a_huge_decimal_is_an_integer_of_a_field_or_is_refused():
    assert ftb.LinearMatroid([[Decimal("1e999")], [Decimal("7e40")]], field=7).rank([1]) == 0
    with pytest.raises(ftb.InputError, match=r"is not in GF\(256\)"):
        ftb.LinearMatroid([[Decimal("1e999")]], field=256)


def test_a_long_exact_elimination_can_be_stopped(monkeypatch):
    monkeypatch.setattr(exact, "_SURELY_SHORT", 0)
    monkeypatch.setattr(exact, "_LONG_WORK", 0)
    field, rows = exact.Rationals(), np.array([[[1, 2]], [[2, 4]], [[0, 1]]])
    assert field.pivots(rows).tolist() == [0, 2]
    for call in (field.pivots, field.reduce, lambda rows: field.spanned(rows[:1], rows)):
        with (deadline := Deadline(0)).stopping():
            call(rows)
        assert deadline.limit == "time"
