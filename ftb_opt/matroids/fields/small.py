"""Finite fields that the hot loops compute in, where an entry of GF(256) is one number and no block of 64 bits."""

import functools

import numpy as np

from ftb_opt.matroids.fields.exact import FiniteField
from ftb_opt.matroids.fields.field_loops import Field
from ftb_opt.support.arrays import NOTHING, Array, Ints, Mask, as_ints

MOST_LOGARITHMS = 2**16
LARGEST_PRIME = 2**31 - 1


class SmallField(FiniteField):
    """Any field of up to `MOST_LOGARITHMS` entries, by tables, or the residues of a prime up to `LARGEST_PRIME`."""

    @property
    def arithmetic(self) -> Field:
        return _tables(self.order, self.polynomial)[0]

    def columns(self, rows: Array) -> Ints:
        """The matrix with these vectors as its columns, in the hot loops' entries."""
        if self.order > MOST_LOGARITHMS:
            return rows[:, 0].T
        digits = rows[:, 0].reshape(len(rows), rows.shape[2] // self.degree, self.degree)
        return _tables(self.order, self.polynomial)[1][digits @ self.modulus ** np.arange(self.degree)].T

    def pivots(self, rows: Array) -> Ints:
        return self.reduce(rows)[0]

    def reduce(self, rows: Array) -> tuple[Ints, Mask]:
        pivots, table = self.arithmetic.systematic(self.columns(rows), np.arange(len(rows)))
        return pivots, table[: len(pivots)] > 0

    def spanned(self, span: Array, rows: Array) -> Mask:
        table = np.hstack([self.columns(span), self.columns(rows)])
        pivots, table = self.arithmetic.systematic(table, np.arange(len(span)))
        return table[len(pivots) :, len(span) :].sum(axis=0) == 0


@functools.cache
def _tables(order: int, polynomial: int | None) -> tuple[Field, Ints]:
    """The hot loops' field, and its entry for each of users' numbers."""
    if order > MOST_LOGARITHMS:
        return Field(order, NOTHING), NOTHING
    field = FiniteField(order, polynomial)
    p, places = field.modulus, field.modulus ** np.arange(field.degree)
    digits, powers = np.arange(order)[:, None] // places % p, [1]
    for generator in range(p if field.degree > 1 else 2, order):
        products, powers = (digits @ field.encode(as_ints([generator])[:, None], [0])[0] % p @ places).tolist(), [1]
        while products[powers[-1]] != 1:
            powers.append(products[powers[-1]])
        if len(powers) == order - 1:
            break
    numbers = as_ints([0, *powers])
    entry_of = np.argsort(numbers)
    return Field(order, entry_of[numbers - numbers % p + (numbers + 1) % p]), entry_of
