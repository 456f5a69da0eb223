"""Exact vectors as the entries of a field that the kernels compute in."""

import functools
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ftb_opt.matroids.fields.elimination import PRIME
from ftb_opt.matroids.fields.exact import FiniteField, Rationals
from ftb_opt.matroids.fields.word_search import Field
from ftb_opt.matroids.linear import LinearMatroid
from ftb_opt.support.arrays import Ints, as_ints

_MOST_LOGARITHMS = 2**16


class Alphabet(NamedTuple):
    """`entry_of` maps users' numbers to the field's. Without it, those are taken modulo the order."""

    order: int
    field: Field
    entry_of: Ints | None = None

    def columns(self, vectors: LinearMatroid, positions: Ints) -> Ints:
        """The matrix with these vectors as its columns."""
        digits, arithmetic = vectors.rows[positions, 0], vectors.arithmetic
        if self.entry_of is None:
            return (digits % self.order).astype(np.int64).T
        assert isinstance(arithmetic, FiniteField)
        digits = digits.reshape(len(positions), vectors.vectors.shape[1], arithmetic.degree)
        return self.entry_of[digits @ arithmetic.modulus ** np.arange(arithmetic.degree)].T


def own_alphabet(vectors: LinearMatroid) -> Alphabet | None:
    """The vectors' own field, if it is finite and small enough."""
    field = vectors.arithmetic
    if not isinstance(field, FiniteField):
        return None
    if field.order <= _MOST_LOGARITHMS:
        return _logarithms(field.order, field.polynomial)
    return _residues(field.order) if field.degree == 1 and field.order <= PRIME else None


def alphabets(vectors: LinearMatroid) -> Iterator[Alphabet]:
    """Their own field again and again, or for rationals one large prime after another. Floats have none."""
    if own := own_alphabet(vectors):
        yield from itertools.repeat(own)
    elif isinstance(vectors.arithmetic, Rationals):
        import flint

        yield from (_residues(order) for order in range(PRIME, 2, -2) if flint.fmpz(order).is_prime())


def _residues(prime: int) -> Alphabet:
    return Alphabet(prime, Field(prime, as_ints()))


@functools.cache
def _logarithms(order: int, polynomial: int | None) -> Alphabet:
    field = FiniteField(order, polynomial)
    p, places = field.modulus, field.modulus ** np.arange(field.degree)
    digits, powers = np.arange(order)[:, None] // places % p, [1]
    for generator in range(2, order):
        products, powers = (digits @ field.encode(as_ints([generator])[:, None], [0])[0] % p @ places).tolist(), [1]
        while products[powers[-1]] != 1:
            powers.append(products[powers[-1]])
        if len(powers) == order - 1:
            break
    numbers = as_ints([0, *powers])
    entry_of = np.argsort(numbers)
    return Alphabet(order, Field(order, entry_of[numbers - numbers % p + (numbers + 1) % p]), entry_of)
