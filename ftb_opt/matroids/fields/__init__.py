"""The arithmetic under linear matroids: exact over Q and GF(q), with a tolerance over floats."""

from collections.abc import Sequence
from typing import Any, Protocol

from ftb_opt.matroids.fields.entries import check_entries, holds_floats
from ftb_opt.support.arrays import Array, Ints, Mask
from ftb_opt.support.errors import InputError


class Arithmetic(Protocol):
    """Linear algebra on arrays of vectors that this arithmetic's `encode` has prepared."""

    def encode(self, vectors: Array, labels: Sequence[Any]) -> Array: ...

    def pivots(self, rows: Array) -> Ints:
        """The rows that earlier rows do not span."""

    def reduce(self, rows: Array) -> tuple[Ints, Mask]:
        """The pivots, and for each the rows that need it when written in that basis."""

    def spanned(self, span: Array, rows: Array) -> Mask:
        """Which rows lie in the span of the others given."""

    def directions(self, rows: Array) -> Ints:
        """Numbers that are equal for parallel rows, and -1 for zero rows."""


def choose_arithmetic(
    vectors: Array, field: int | None, polynomial: int | None, tolerance: float, labels: Sequence[Any]
) -> tuple[Arithmetic, Array]:
    """The arithmetic that the entries and `field` call for, and the vectors prepared for it."""
    from ftb_opt.matroids.fields.exact import FiniteField, Rationals
    from ftb_opt.matroids.fields.floating import Reals
    from ftb_opt.matroids.fields.small import MOST_LOGARITHMS, SmallField

    check_entries(vectors, labels)
    arithmetic: Arithmetic
    if field is not None:
        arithmetic = finite = FiniteField(field, polynomial)
        if finite.degree > 1 and finite.order <= MOST_LOGARITHMS:
            arithmetic = SmallField(field, finite.polynomial)
    elif polynomial is not None:
        raise InputError("a polynomial needs a field")
    elif holds_floats(vectors):
        arithmetic = Reals(tolerance)
    else:
        arithmetic = Rationals()
    return arithmetic, arithmetic.encode(vectors, labels)
