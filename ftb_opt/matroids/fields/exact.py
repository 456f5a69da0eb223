"""Exact linear algebra over Q and GF(q), on FLINT."""

import math
import numbers
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np

from ftb_opt.matroids.fields.entries import refuse_entry
from ftb_opt.matroids.fields.polynomials import check_polynomial, coefficients, default_polynomial
from ftb_opt.support.arrays import Array, Ints, Mask, as_ints, growing_chunks
from ftb_opt.support.deadline import checkpoint
from ftb_opt.support.errors import InputError

T = TypeVar("T")

MAX_FIELD = 2**62
# An elimination of size n makes n**3 steps on numbers of up to n times the entries' bits. This much takes seconds.
_SURELY_SHORT, _LONG_WORK = 100, 2e12


class _Exact(ABC):
    """Vectors are stored as blocks of `degree` integer rows: GF(p^m) is an m-dimensional space over GF(p)."""

    degree = 1
    modulus = 0

    @abstractmethod
    def _matrix(self, table: Array) -> Any:
        """The FLINT matrix of a two-dimensional integer array."""

    def _echelon(self, rows: Array) -> tuple[Any, list[int]]:
        """The reduced form of the matrix with `rows` as columns, and its pivot columns."""
        if not rows.size:
            return None, []
        reduced, *_, rank = self._matrix(rows.reshape(-1, rows.shape[2]).T).rref()
        pivots, column = [], 0
        for row in range(rank):
            while not reduced[row, column]:
                column += 1
            pivots.append(column)
        return reduced, pivots

    def pivots(self, rows: Array) -> Ints:
        return as_ints(self._echelon(rows)[1][:: self.degree]) // self.degree

    def reduce(self, rows: Array) -> tuple[Ints, Mask]:
        reduced, pivots = self._echelon(rows)
        rank, degree = len(pivots) // self.degree, self.degree
        if not rank:
            return as_ints(), np.zeros((0, len(rows)), dtype=bool)
        nonzero = np.fromiter(map(bool, reduced.entries()), dtype=bool, count=rank * len(rows) * degree**2)
        support = nonzero.reshape(rank, degree, len(rows), degree).max(axis=(1, 3))
        return as_ints(pivots[::degree]) // degree, support

    def spanned(self, span: Array, rows: Array) -> Mask:
        vectors = rows[:, 0]
        if not span.size or not len(rows):
            return ~(vectors != 0).any(axis=1)
        null_space, nullity = self._matrix(span.reshape(-1, span.shape[2])).nullspace()
        normals = [[int(null_space[i, j]) for i in range(span.shape[2])] for j in range(nullity)]
        spanned = np.ones(len(rows), dtype=bool)
        if normals:
            spanned = ~(self._products(vectors, normals) != 0).any(axis=1)
        return spanned

    def _products(self, vectors: Array, normals: list[list[int]]) -> Array:
        if not self.modulus:
            normals = [[entry // divisor for entry in row] for row in normals if (divisor := math.gcd(*row))]
        largest = max(int(vectors.max()), -int(vectors.min()), 1) * max(sum(map(abs, row)) for row in normals)
        dtype = np.int64 if largest < 2**63 else object
        products = vectors.astype(dtype, copy=False) @ np.array(normals, dtype=dtype).T
        return products % self.modulus if self.modulus else products

    def directions(self, rows: Array) -> Ints:
        if not rows.size:
            return np.full(len(rows), -1)
        names: dict[Any, int] = {}
        ids = np.full(len(rows), -1)
        for chunk in growing_chunks(np.flatnonzero((rows[:, 0] != 0).any(axis=1)), 1024):
            checkpoint()
            lines = self._normalized(rows[chunk])
            are_huge = rows.dtype == object
            keys = map(tuple, lines.tolist()) if are_huge else map(np.ndarray.tobytes, lines.astype(np.int64))
            ids[chunk] = [names.setdefault(key, len(names)) for key in keys]
        return ids

    @abstractmethod
    def _normalized(self, rows: Array) -> Array:
        """For each nonzero vector, the one multiple that stands for its line."""


class Rationals(_Exact):
    def encode(self, vectors: Array, labels: Sequence[Any]) -> Array:
        if vectors.dtype == object:  # Scaling a vector keeps the matroid, so clear its denominators.
            vectors = np.array([_cleared(row) for row in vectors.tolist()], dtype=object).reshape(vectors.shape)
        small = not vectors.size or (int(vectors.max()) < 2**63 and int(vectors.min()) > -(2**63))
        return vectors.astype(np.int64 if small else object, copy=False)[:, None, :]

    def pivots(self, rows: Array) -> Ints:
        return self._stoppably(_Exact.pivots, rows)

    def reduce(self, rows: Array) -> tuple[Ints, Mask]:
        return self._stoppably(_Exact.reduce, rows)

    def spanned(self, span: Array, rows: Array) -> Mask:
        return self._stoppably(_Exact.spanned, span, rows)

    def _stoppably(self, method: Callable[..., T], rows: Array, *more: Array) -> T:
        """FLINT heeds no time limit and no Ctrl-C, so a long elimination gets a process that can be killed."""
        size = min(len(rows), rows.shape[2])
        if size < _SURELY_SHORT or size**4 * int(np.abs(rows).max()).bit_length() < _LONG_WORK:
            return method(self, rows, *more)
        from ftb_opt.support.processes.isolation import call_isolated

        return call_isolated(method, (self, rows, *more), checkpoint)

    def _matrix(self, table: Array) -> Any:
        import flint

        return flint.fmpz_mat(*table.shape, table.ravel().tolist())

    def _normalized(self, rows: Array) -> Array:
        vectors = rows[:, 0]
        signs = np.where(vectors[np.arange(len(rows)), (vectors != 0).argmax(axis=1)] > 0, 1, -1)
        return vectors // (np.abs(np.gcd.reduce(vectors, axis=1)) * signs)[:, None]


class FiniteField(_Exact):
    def __init__(self, order: Any, polynomial: Any = None) -> None:
        import flint

        valid = isinstance(order, numbers.Integral) and 2 <= int(order) < MAX_FIELD
        factors = flint.fmpz(int(order)).factor() if valid else []
        if len(factors) != 1:
            raise InputError(f"field must be a prime power below 2^62, such as 2, 4, 7 or 256, not {order!r}")
        self.order = int(order)
        self.modulus, self.degree = map(int, factors[0])
        self.polynomial = None if polynomial is None else check_polynomial(polynomial, self.modulus, self.degree)
        if polynomial is None and self.degree > 1:
            self.polynomial = default_polynomial(self.modulus, self.degree)

    def encode(self, vectors: Array, labels: Sequence[Any]) -> Array:
        # A Decimal has no remainder once its quotient is longer than its precision, so objects are truncated instead.
        whole = np.frompyfunc(int, 1, 1) if vectors.dtype == object else np.trunc
        if vectors.dtype.kind in "fO" and (fractional := vectors != whole(vectors)).any():
            refuse_entry(vectors, fractional, labels, f"is not an integer, as entries of GF({self.order}) must be")
        if vectors.dtype.kind != "i":
            vectors = np.array([int(entry) for entry in vectors.flat], dtype=object).reshape(vectors.shape)
        else:
            vectors = vectors.astype(np.int64)
        if self.degree == 1:
            return (vectors % self.modulus).astype(np.int64)[:, None, :]
        if (outside := (vectors < 0) | (vectors >= self.order)).any():
            refuse_entry(vectors, outside, labels, f"is not in GF({self.order}), written 0 to {self.order - 1}")
        return self._multiples(vectors.astype(np.int64))

    def _multiples(self, vectors: Ints) -> Ints:
        """Each vector times 1, x, ..., x^(m-1), as digits over GF(p): these span its line over GF(q)."""
        assert self.polynomial
        p, m = self.modulus, self.degree
        low_terms = as_ints(coefficients(self.polynomial, p, m)[:m])
        multiples = [vectors[:, :, None] // p ** np.arange(m) % p]
        for _ in range(m - 1):
            shifted = np.roll(multiples[-1], 1, axis=2)
            carry = shifted[:, :, :1].copy()
            shifted[:, :, 0] = 0
            multiples.append((shifted - carry * low_terms) % p)
        return np.stack(multiples, axis=1).reshape(len(vectors), m, vectors.shape[1] * m)

    def _matrix(self, table: Array) -> Any:
        import flint

        return flint.nmod_mat(*table.shape, table.ravel().tolist(), self.modulus)

    def _normalized(self, rows: Array) -> Array:
        """Divided by its leading entry, which acts on digits as a square block."""
        p, m = self.modulus, self.degree
        leading = (rows[:, 0] != 0).argmax(axis=1) // m
        blocks = rows.reshape(len(rows), m, -1, m)[np.arange(len(rows)), :, leading]
        _, firsts, numbers = np.unique(blocks[:, 0] @ p ** np.arange(m), return_index=True, return_inverse=True)
        inverses = [list(map(int, self._matrix(block).inv().entries()[:m])) for block in blocks[firsts]]
        factors = np.array(inverses, dtype=np.int64 if m * p**2 < 2**63 else object)[numbers]
        return (factors[:, :, None] * rows).sum(axis=1) % p


def as_fraction(entry: Any) -> Fraction:
    return Fraction(entry.item() if isinstance(entry, np.generic) else entry)


def _cleared(vector: list[Any]) -> list[int]:
    if all(type(entry) is int for entry in vector):
        return vector
    fractions = [as_fraction(entry) for entry in vector]
    scale = math.lcm(*(entry.denominator for entry in fractions))
    return [int(entry * scale) for entry in fractions]
