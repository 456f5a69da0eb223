"""Users' weights as numbers that the methods can compare exactly, and the way back to the users' units."""

import math
import numbers
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from ftb_opt.matroids.ground import ByLabel, Ground
from ftb_opt.support.arrays import NOTHING, Array, Ints
from ftb_opt.support.checks import collection
from ftb_opt.support.errors import InputError

Number: TypeAlias = int | float | Fraction | Decimal
Cost: TypeAlias = float | Fraction
"""In the units of a problem. Whole costs are Python integers, of any size."""

FLOAT_TOLERANCE = 1e-9
"""Where weights are floats with no short decimal form, costs this close, relatively, count as equal."""

RESOLVED_TOTAL = 10**9
"""Up to this many units, a floating-point MIP solver is trusted to tell a cost from the next."""

_DECIMAL_DIGITS = 8
_MAX_EXPONENT = 4000


@dataclass(frozen=True, eq=False)
class Weights:
    """`units` ranks every set as the users' weights do. It holds integers, unless the weights are long floats."""

    units: Array
    unit: Fraction = Fraction(1)
    kind: type = int
    squeezed: tuple[int, int] | None = None

    def exact(self, total: float) -> int | Fraction:
        """A total of units, or a bound on one, as the very number that it stands for."""
        if self.squeezed:
            step, short_step = self.squeezed
            total += (2 * int(total) + short_step) // (2 * short_step) * (step - short_step)
        return total if isinstance(total, int) and self.unit == 1 else Fraction(total) * self.unit

    def total(self, units: Array) -> Number:
        """The sum of some units, in the users' kind of number."""
        return self.value(math.fsum(units) if units.dtype.kind == "f" else int(units.sum()))

    def value(self, total: float) -> Number:
        """The same in the users' kind of number."""
        exact = self.exact(total)
        if self.kind is Decimal:
            digits = (exact.numerator.bit_length() + 4 * exact.denominator.bit_length()) // 3 + 2
            return Context(prec=digits).divide(exact.numerator, exact.denominator)
        return self.kind(exact)


def parse_weights(weights: Any, ground: Ground, unpriced: Ints = NOTHING) -> Weights:
    """Check None, a mapping, a sequence in ground order or an attribute's name, and convert it.

    The `unpriced` elements are never paid for, and get the weight 0.
    """
    values: Array = np.ones(len(ground), np.int64) if weights is None else check_weights(weights, ground, unpriced)
    if len(unpriced):
        values = values.copy()
        values[unpriced] = 0
    if weights is None:
        return Weights(values)
    parsed = in_units(values)
    is_huge = parsed.units.dtype.kind != "f" and int(parsed.units.max(initial=0)) > RESOLVED_TOTAL // 1000
    return _squeeze(parsed) if is_huge else parsed


def parse_amounts(values: Sequence[Any], subject: Callable[[int], str]) -> Weights:
    """Check demands or rates, and put them `in_units`. `subject` says what one of them is."""
    plain = [value.item() if isinstance(value, np.generic) else value for value in values]
    for at, value in enumerate(plain):
        if isinstance(value, bool) or not _is_weight(value):
            raise InputError(f"{subject(at)} must be a finite number, 0 or more, not {value!r}")
    return in_units(check_weights(plain, Ground(range(len(plain)))))


def in_units(values: Array) -> Weights:
    """Numbers that are checked, each as its `units` times the `unit`."""
    if values.dtype.kind == "f":
        return _from_floats(values.astype(np.float64))
    if values.dtype != object:
        return _from_integers(values, Fraction(1), int)
    kinds = set(map(type, values))
    kind: type = int if kinds <= {int, bool} else Decimal if kinds <= {int, Decimal} else Fraction
    if float in kinds and (
        (kinds <= {int, float} and values.max() < 2**53)
        or all(abs(value) < 2**53 for value in values if not isinstance(value, float))
    ):
        return _from_floats(values.astype(np.float64))
    fractions = [Fraction(value) for value in values]
    scale = math.lcm(*(value.denominator for value in fractions))
    return _from_integers(np.array([int(f * scale) for f in fractions], dtype=object), Fraction(1, scale), kind)


def check_weights(weights: Any, ground: Ground, unpriced: Ints = NOTHING) -> Array:
    """One finite, non-negative number for each element, in ground order. An `unpriced` one may lack it, and gets 0."""
    values = _in_ground_order(weights, ground)
    if missing := [at for at in unpriced.tolist() if values[at] is None or values[at] != values[at]]:
        values = values.copy() if isinstance(values, np.ndarray) else list(values)
        for at in missing:
            values[at] = 0
    kinds: set[type] = set()
    if not (isinstance(values, np.ndarray) and values.dtype.kind in "iuf"):
        plain = values
        if not (kinds := set(map(type, values))) <= {int, float}:
            plain = [value.item() if isinstance(value, np.generic) else value for value in values]
            kinds = set(map(type, plain))
        small_integers = kinds <= {int} and max(map(abs, plain), default=0) < 2**63
        dtype = np.int64 if small_integers else np.float64 if kinds == {float} else object
        values = np.fromiter(plain, dtype=dtype, count=len(plain))
    if kinds <= {int, float}:
        with np.errstate(invalid="ignore"):
            good = (values >= 0) & (values < np.inf)
    else:
        good = np.array([_is_weight(value) for value in values], dtype=bool)
    if not good.all():
        at = int(np.argmin(good))
        if values[at] is None:
            named = f" {weights!r}" if isinstance(weights, str) else ""
            raise InputError(f"element {ground[at]!r} has no weight{named}")
        raise InputError(f"the weight of {ground[at]!r} must be a finite number, 0 or more, not {values.item(at)!r}")
    return values


def _is_weight(value: Any) -> bool:
    if isinstance(value, Decimal):
        return value.is_finite() and value >= 0 and abs(value.adjusted()) < _MAX_EXPONENT
    return isinstance(value, numbers.Real) and not value < 0 and value < math.inf


def _in_ground_order(weights: Any, ground: Ground) -> Any:
    if isinstance(weights, str):
        if weights not in ground.attributes and len(ground):
            known = ", ".join(map(repr, ground.attributes)) or "none"
            raise InputError(f"no element has an attribute {weights!r} to use as its weight; attributes: {known}")
        return ground.attributes.get(weights, [])
    if isinstance(weights, ByLabel) and weights.ground is ground:
        return weights.array
    if isinstance(weights, Mapping) or hasattr(weights, "items"):
        return ground.arrange(weights.items(), "weights")
    if isinstance(weights, set | frozenset):
        raise InputError("weights must be a mapping or a sequence in ground order; a set has no order")
    values = weights if type(weights) is np.ndarray and weights.ndim == 1 else collection(weights, "weights")
    if len(values) != len(ground):
        raise InputError(f"there are {len(ground)} elements but {len(values)} weights")
    return values


def _from_floats(values: Array) -> Weights:
    largest = float(values.max(initial=0))
    if largest * len(values) == math.inf:
        raise InputError(f"weights as large as {largest:g} overflow when added; scale them down")
    if (values == np.rint(values)).all():
        whole = values.astype(np.int64) if largest < 2**63 else np.array([int(v) for v in values], dtype=object)
        return _from_integers(whole, Fraction(1), float)
    # Floats that were typed as short decimals, such as 0.49 or 2e-9, are those decimals exactly.
    places = _DECIMAL_DIGITS - math.ceil(math.log10(largest))
    if 0 < places <= 22:  # Beyond that, a power of ten is no longer a float.
        whole = np.rint(values * 10.0**places)
        if (whole / 10.0**places == values).all():
            return _from_integers(whole.astype(np.int64), Fraction(1, 10**places), float)
    return Weights(values, kind=float)


def _from_integers(values: Array, unit: Fraction, kind: type) -> Weights:
    values = _narrowed(values)
    if np.gcd.reduce(values[:64], initial=0) != 1 and (divisor := int(np.gcd.reduce(values, initial=0))) > 1:
        values, unit = _narrowed(values // divisor), unit * divisor
    return Weights(values, unit, kind)


def _narrowed(values: Array) -> Array:
    """As int64 where no sum can overflow it, and otherwise as Python integers."""
    return values.astype(np.int64 if int(values.max(initial=0)) * len(values) < 2**62 else object)


def _squeeze(weights: Weights) -> Weights:
    """Shrink weights of the form step * a + b, for a huge step and small b, without reordering any two sets.

    If the step is over twice the sum of all |b|, sets compare by their sums of a and then of b, and so they
    do under any other such step. This is what lets a floating-point solver tell 10^15 from 10^15 + 1.
    """
    values = weights.units
    step = int(values[values > values.max() // 1000].min())
    multiples = (values + step // 2) // step
    rest = values - multiples * step
    short_step = 2 * int(np.abs(rest).sum()) + 1
    if short_step >= step:
        return weights
    return replace(weights, units=_narrowed(multiples * short_step + rest), squeezed=(step, short_step))
