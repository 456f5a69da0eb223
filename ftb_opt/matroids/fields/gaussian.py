"""Complex numbers with rational parts: exact, and as residues of a prime that has a square root of -1."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

PRIME = 2**64 - 59
SMALL_PRIME = 2**31 - 19  # For hot loops, whose products must fit 63 bits.
# Each is 5 modulo 8, so 2 is no square, and this power of it is a square root of -1.
_I = {prime: pow(2, (prime - 1) // 4, prime) for prime in (PRIME, SMALL_PRIME)}


@dataclass(frozen=True)
class Gaussian:
    real: Fraction = Fraction()
    imag: Fraction = Fraction()

    def __bool__(self) -> bool:
        return bool(self.real or self.imag)

    def __add__(self, other: "Gaussian") -> "Gaussian":
        return Gaussian(self.real + other.real, self.imag + other.imag)

    def __neg__(self) -> "Gaussian":
        return Gaussian(-self.real, -self.imag)

    def __mul__(self, other: "Gaussian") -> "Gaussian":
        a, b, c, d = self.real, self.imag, other.real, other.imag
        return Gaussian(a * c - b * d, a * d + b * c)

    def __truediv__(self, other: "Gaussian") -> "Gaussian":
        return self * other.conjugate() * Gaussian(1 / (other.real**2 + other.imag**2))

    def conjugate(self) -> "Gaussian":
        return Gaussian(self.real, -self.imag)

    def residue(self, prime: int = PRIME) -> int:
        (a, b), (c, d) = self.real.as_integer_ratio(), self.imag.as_integer_ratio()
        return (a * d + c * b * _I[prime]) * pow(b * d % prime, -1, prime) % prime


def exact_rank(rows: Sequence[Sequence[Gaussian]]) -> int:
    """A complex matrix has half the rank of the real one in which each entry is a block of two by two."""
    import flint

    blocks = [[part for entry in row for part in (entry.real, -entry.imag)] for row in rows]
    blocks += [[part for entry in row for part in (entry.imag, entry.real)] for row in rows]
    entries = [flint.fmpq(part.numerator, part.denominator) for row in blocks for part in row]
    return int(flint.fmpq_mat(len(blocks), len(blocks[0]), entries).rank()) // 2
