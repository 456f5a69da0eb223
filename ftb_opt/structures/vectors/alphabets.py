"""The fields in which the hot loops can compute with exact vectors."""

import itertools
from collections.abc import Iterator

from ftb_opt.matroids.fields.exact import FiniteField, Rationals
from ftb_opt.matroids.fields.small import LARGEST_PRIME, SmallField
from ftb_opt.matroids.linear import LinearMatroid


def own_alphabet(vectors: LinearMatroid) -> SmallField | None:
    """The vectors' own field, if it is finite and small enough."""
    field = vectors.arithmetic
    if isinstance(field, SmallField):
        return field
    is_small_prime = isinstance(field, FiniteField) and field.degree == 1 and field.order <= LARGEST_PRIME
    return SmallField(vectors.field) if is_small_prime else None


def alphabets(vectors: LinearMatroid) -> Iterator[SmallField]:
    """Their own field again and again, or for rationals one large prime after another. Floats have none."""
    if own := own_alphabet(vectors):
        yield from itertools.repeat(own)
    elif isinstance(vectors.arithmetic, Rationals):
        import flint

        yield from (SmallField(order) for order in range(LARGEST_PRIME, 2, -2) if flint.fmpz(order).is_prime())
