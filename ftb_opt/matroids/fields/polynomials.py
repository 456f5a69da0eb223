"""The polynomial that gives the entries of GF(p^m) their meaning, as the integer with its coefficients as digits."""

import itertools
from typing import Any

from ftb_opt.support.checks import whole_number
from ftb_opt.support.errors import InputError

_CONWAY_BELOW = 2**16


def coefficients(polynomial: int, p: int, m: int) -> list[int]:
    """From the constant term up to that of x^m."""
    return [polynomial // p**power % p for power in range(m + 1)]


def default_polynomial(p: int, m: int) -> int:
    """Conway's, from FLINT's table. Beyond that table FLINT's own choice varies by release, so take the smallest."""
    import flint

    if p < _CONWAY_BELOW:
        return sum(int(c) * p**power for power, c in enumerate(flint.fq_default_ctx(p, m).modulus().coeffs()))
    # Where m is prime to p - 1, every number is an m-th power, so each x^m + c has a root. Here m is 2 or 3.
    first = p**m + (p if (p - 1) % m else 0)
    return next(candidate for candidate in itertools.count(first) if _is_irreducible(candidate, p, m))


def check_polynomial(polynomial: Any, p: int, m: int) -> int:
    value = whole_number(polynomial, "polynomial")
    if m == 1:
        raise InputError(f"GF({p}) is a prime field, which has no polynomial")
    if value // p**m != 1 or not _is_irreducible(value, p, m):
        raise InputError(
            f"the polynomial of GF({p**m}) must be irreducible of degree {m} with leading coefficient 1, "
            f"such as {default_polynomial(p, m)}; {value} ({value:#x}) is not"
        )
    return value


def _is_irreducible(polynomial: int, p: int, m: int) -> bool:
    import flint

    return [count for _, count in flint.nmod_poly(coefficients(polynomial, p, m), p).factor()[1]] == [1]
