"""Linear matroids."""

import copy
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from ftb_opt.matroids.base import GreedyMatroid, Matroid
from ftb_opt.matroids.fields import Arithmetic, choose_arithmetic
from ftb_opt.matroids.fields.entries import as_table, check_entries, holds_floats
from ftb_opt.matroids.fields.exact import Rationals
from ftb_opt.matroids.fields.floating import TOLERANCE, Reals
from ftb_opt.matroids.fields.small import LARGEST_PRIME, SmallField
from ftb_opt.matroids.fields.sparse import SparseVectors
from ftb_opt.matroids.ground import Ground, Label
from ftb_opt.support.arrays import Array, Ints, Mask, as_ints, groups_of, growing_chunks, join
from ftb_opt.support.deadline import oracle_call
from ftb_opt.support.errors import InputError

SKETCH_DIMENSION = 20


class LinearMatroid(GreedyMatroid):
    """Vectors, one to a row, independent when they are linearly independent.

    `vectors` is a nested sequence, a numpy array, a scipy sparse matrix or a DataFrame, whose index gives
    the default labels. Integers, Fractions and Decimals are exact. Floats are rescaled to unit vectors, and
    one within `tolerance` of a subspace counts as lying in it.

    `field` is a prime power q = p^m. An entry of GF(p^m) is an integer from 0 to q-1 whose base-p digits are
    the coefficients of a polynomial, taken modulo `polynomial`, which is written likewise: 0x11B for AES's
    GF(256). The default is Conway's for p below 65,536, and beyond that the smallest irreducible one.

    >>> LinearMatroid([[1, 1], [1, -1]]).rank(), LinearMatroid([[1, 1], [1, -1]], field=2).rank()
    (2, 1)
    """

    def __init__(
        self,
        vectors: Any,
        field: int | None = None,
        labels: Iterable[Label] | None = None,
        *,
        tolerance: float = TOLERANCE,
        polynomial: int | None = None,
    ) -> None:
        self.vectors: Array = as_table(vectors)
        if labels is None:
            labels = list(vectors.index) if hasattr(vectors, "columns") else range(len(self.vectors))
        super().__init__(Ground.of(labels, "labels"))
        if len(self) != len(self.vectors):
            raise InputError(f"there are {len(self.vectors)} vectors but {len(self)} labels")
        # The coordinates' names, if any.
        self.axes: tuple[str | int, ...] = tuple(map(str, getattr(vectors, "columns", ())))
        self.field = field
        self.tolerance = tolerance
        self.arithmetic: Arithmetic
        self.arithmetic, self.rows = choose_arithmetic(self.vectors, field, polynomial, tolerance, self.ground)
        self.polynomial: int | None = getattr(self.arithmetic, "polynomial", None)

    @classmethod
    def from_columns(
        cls,
        matrix: Any,
        field: int | None = None,
        labels: Iterable[Label] | None = None,
        *,
        tolerance: float = TOLERANCE,
        polynomial: int | None = None,
    ) -> "LinearMatroid":
        """The matroid of a matrix's columns."""
        vectors = matrix.T if hasattr(matrix, "columns") else as_table(matrix).T
        return cls(vectors, field, labels, tolerance=tolerance, polynomial=polynomial)

    def extended(self, vectors: list[list[Any]]) -> "LinearMatroid":
        """This matroid with more vectors, in its own arithmetic. Beside exact ones, the float 0.1 is a tenth."""
        more = as_table(vectors).reshape(len(vectors), self.vectors.shape[1])
        check_entries(more, [f"target {number}" for number in range(len(more))])
        if not self.is_approximate and holds_floats(more):
            more = as_table([[Fraction(str(entry)) for entry in row] for row in more.tolist()])
        kind = self.vectors.dtype if self.is_approximate or more.dtype == self.vectors.dtype else object
        both = np.vstack([self.vectors.astype(kind), more.astype(kind)])
        return LinearMatroid(both, self.field, tolerance=self.tolerance, polynomial=self.polynomial)

    def rank_at(self, positions: Ints) -> int:
        if self._is_large_and_exact and (rank := self._sparse_vectors.rank(positions)) is not None:
            oracle_call()
            return rank
        return super().rank_at(positions)

    @property
    def is_approximate(self) -> bool:
        """Whether the entries are floats, so that ranks rest on the tolerance."""
        return isinstance(self.arithmetic, Reals)

    @property
    def _is_large_and_exact(self) -> bool:
        return isinstance(self.arithmetic, Rationals) and min(self.vectors.shape) > SKETCH_DIMENSION

    @cached_property
    def _sparse_vectors(self) -> SparseVectors:
        return SparseVectors(self.rows[:, 0])

    def sparse_coordinates(self, rank: int) -> Mask | None:
        """Which vectors are nonzero in each of `rank` independent coordinates; None unless most entries are zero."""
        if (self.rows.ndim == 3 and self.rows.shape[1] > 1) or 2 * np.count_nonzero(self.rows) > self.rows.size:
            return None
        sketch = self.sketch()
        assert isinstance(sketch, LinearMatroid)
        independent = sketch.arithmetic.pivots(sketch.rows.T)
        return self.rows.reshape(len(self), -1).T[independent] != 0 if len(independent) == rank else None

    def sketch(self) -> Matroid:
        """The same vectors modulo a large prime, where numbers do not grow during elimination."""
        return self._modulo_prime if self._is_large_and_exact else self

    @cached_property
    def _modulo_prime(self) -> "LinearMatroid":
        image = copy.copy(self)
        image.arithmetic, image.rows = SmallField(LARGEST_PRIME), (self.rows % LARGEST_PRIME).astype(np.int64)
        return image

    def basis_at(self, order: Ints, limit: int | None = None) -> Ints:
        oracle_call()
        dimension = self.vectors.shape[1]
        most = dimension if limit is None else min(limit, dimension)
        basis = as_ints()
        step = 4 * dimension + 8
        for chunk in growing_chunks(order, step):
            # Elimination sees a few vectors at a time; the rest are only tested against the span so far.
            while len(chunk) and len(basis) < most:
                if len(chunk) > step:
                    chunk = chunk[~self.spanned_at(basis, chunk)]
                known, chunk = join([basis, chunk[:step]]), chunk[step:]
                basis = known[self.arithmetic.pivots(self.rows[known])]
            if len(basis) >= most:
                break
        return basis[:most]

    def spanned_at(self, subset: Ints, candidates: Ints) -> Mask:
        oracle_call()
        is_worth_trying = self._is_large_and_exact and len(candidates) <= self.vectors.shape[1]
        if is_worth_trying and (spanned := self._sparse_vectors.spanned(subset, candidates)) is not None:
            return spanned
        if len(subset) > 4 * self.vectors.shape[1] + 8:
            subset = self.basis_at(subset)
        return self.arithmetic.spanned(self.rows[subset], self.rows.take(candidates, axis=0))

    def cocircuits_at(self, order: Ints) -> tuple[Ints, Mask]:
        oracle_call()
        if len(order) > 8 * self.vectors.shape[1] ** 2 + 64:  # Far more vectors than hyperplanes to test.
            return super().cocircuits_at(order)
        pivots, support = self.arithmetic.reduce(self.rows[order])
        return order[pivots], support

    def restrict_at(self, positions: Ints) -> Matroid:
        part = copy.copy(self)
        for cached in ("_sparse_vectors", "_modulo_prime"):
            vars(part).pop(cached, None)
        part.ground = self.ground.take(positions)
        part.vectors, part.rows = self.vectors[positions], self.rows[positions]
        return part

    def component_ids(self) -> Ints:
        sketch = self.sketch()
        if sketch is not self:
            # Parts whose true ranks add up to the whole are independent of each other, however they were found.
            ids = sketch.component_ids()
            parts = [*groups_of(ids), np.flatnonzero(ids < 0)]
            if not self.rank_at(parts[-1]) and sum(map(self.rank_at, parts)) == self.rank():
                return ids
        return super().component_ids()

    def parallel_ids(self) -> Ints:
        return self.arithmetic.directions(self.rows)
