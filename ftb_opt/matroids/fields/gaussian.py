"""Complex numbers with rational parts: exact, and as residues of a prime that has a square root of -1."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

PRIME = 2**64 - 59  # It is 5 modulo 8, so 2 is no square, and this power of it is a square root of -1.
_I = pow(2, (PRIME - 1) // 4, PRIME)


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

    def residue(self) -> int:
        real, imag = (part.numerator * pow(part.denominator, -1, PRIME) for part in (self.real, self.imag))
        return (real + imag * _I) % PRIME


def exact_rank(rows: Sequence[Sequence[Gaussian]]) -> int:
    """A complex matrix has half the rank of the real one in which each entry is a block of two by two."""
    import flint

    blocks = [[part for entry in row for part in (entry.real, -entry.imag)] for row in rows]
    blocks += [[part for entry in row for part in (entry.imag, entry.real)] for row in rows]
    entries = [flint.fmpq(part.numerator, part.denominator) for row in blocks for part in row]
    return int(flint.fmpq_mat(len(blocks), len(blocks[0]), entries).rank()) // 2
