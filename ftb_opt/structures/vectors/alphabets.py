"""Exact vectors as the entries of a field that the hot loops compute in."""

import itertools
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ftb_opt.matroids.fields.elimination import PRIME
from ftb_opt.matroids.fields.exact import FiniteField, Rationals
from ftb_opt.matroids.fields.field_loops import Field
from ftb_opt.matroids.fields.small import MOST_LOGARITHMS, SmallField
from ftb_opt.matroids.linear import LinearMatroid
from ftb_opt.support.arrays import Array, Ints, as_ints


class Alphabet(NamedTuple):
    """A field, and the way from some vectors' `rows` to the matrix that has them as its columns."""

    order: int
    field: Field
    matrix: Callable[[Array], Ints]

    def columns(self, vectors: LinearMatroid, positions: Ints) -> Ints:
        return self.matrix(vectors.rows[positions])


def own_alphabet(vectors: LinearMatroid) -> Alphabet | None:
    """The vectors' own field, if it is finite and small enough."""
    field = vectors.arithmetic
    if not isinstance(field, FiniteField):
        return None
    if field.order <= MOST_LOGARITHMS:
        small = field if isinstance(field, SmallField) else SmallField(field.order)
        return Alphabet(small.order, small.arithmetic, small.columns)
    return _residues(field.order) if field.degree == 1 and field.order <= PRIME else None


def alphabets(vectors: LinearMatroid) -> Iterator[Alphabet]:
    """Their own field again and again, or for rationals one large prime after another. Floats have none."""
    if own := own_alphabet(vectors):
        yield from itertools.repeat(own)
    elif isinstance(vectors.arithmetic, Rationals):
        import flint

        yield from (_residues(order) for order in range(PRIME, 2, -2) if flint.fmpz(order).is_prime())


def _residues(prime: int) -> Alphabet:
    return Alphabet(prime, Field(prime, as_ints()), lambda rows: (rows[:, 0] % prime).astype(np.int64).T)
