"""The objective of a user's model, restated so that a floating-point solver ranks solutions as it does."""

import math
from collections.abc import Sequence
from fractions import Fraction

from ftb_opt.matroids.ground import Ground
from ftb_opt.problem.weights import RESOLVED_TOTAL, parse_weights
from ftb_opt.support.errors import InputError

_LARGEST_EXPONENT = 40
_VISIBLE = 1e-3
"""A difference that no solver's absolute tolerance hides."""


class Objective:
    """`costs` replace the coefficients, and the constant is left out.

    Whole costs of binary variables are shrunk as weights are. A power of two, which rounds nothing, then lifts
    the smallest cost to 1, or as far as the largest allows.
    """

    def __init__(self, coefficients: Sequence[float], constant: float, all_binary: bool) -> None:
        if not all(map(math.isfinite, [*coefficients, constant])):
            raise InputError("the objective has a coefficient that is not finite")
        self._constant = constant
        self._whole = None
        sizes = [abs(value) for value in coefficients]
        if all_binary and all(size == int(size) for size in sizes):
            self._whole = parse_weights([int(size) for size in sizes], Ground(range(len(sizes))))
            sizes = self._whole.units.tolist()
        exponents = [math.frexp(size)[1] for size in sizes if size] or [1]
        self._factor = Fraction(2) ** min(max(0, 1 - min(exponents)), _LARGEST_EXPONENT - max(exponents))
        self.costs = [
            math.copysign(float(Fraction(size) * self._factor), value)
            for size, value in zip(sizes, coefficients, strict=True)
        ]

    def restore(self, value: float) -> float:
        """A solver's value or bound, in the user's terms."""
        total = float(Fraction(value) / self._factor)
        return float(self._whole.value(round(total)) if self._whole else total) + self._constant

    def resolves(self, values: Sequence[float]) -> bool:
        """Whether a solver can tell a solution with these values from a better one."""
        size = sum(abs(cost * value) for cost, value in zip(self.costs, values, strict=True))
        if self._whole:
            return self._factor >= _VISIBLE and size <= RESOLVED_TOTAL * self._factor
        return min(map(abs, filter(None, self.costs)), default=1) >= _VISIBLE or size >= _VISIBLE * RESOLVED_TOTAL
