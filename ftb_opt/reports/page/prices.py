"""Amounts as the person who pays reads them: with their cents, and with separators between thousands."""

from collections.abc import Iterable
from decimal import ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from typing import Any

from ftb_opt.formats.text.units import measure_of
from ftb_opt.support.text import amount, printable

_DIGITS = 6
_CENTS = 2
_SMALLEST, _LARGEST = Decimal("1e-9"), Decimal("1e24")  # Beyond these, a row of zeros says less than an exponent.
_EXACT = Context(prec=60)


def price(value: Any, unit: str = "", is_bound: bool = False, has_cents: bool = False) -> str:
    """A whole amount has no decimals, unless it stands in a column that `has_cents`.

    Any other has at least two. Money of 1 or more has just those, and the rest has six digits. A lower bound goes down.
    """
    exact = _as_decimal(value)
    if exact and not _SMALLEST <= abs(exact) < _LARGEST:
        return amount(value, unit, is_bound)
    places = _CENTS if has_cents or not _is_whole(exact) else 0
    is_in_thousands = unit.startswith(("k", "M")) and measure_of(unit[1:]) == "money"
    is_in_cents = measure_of(unit) == "money" and not is_in_thousands and abs(exact) >= 1
    most = _CENTS if is_in_cents else max(_CENTS, _DIGITS - 1 - exact.adjusted())
    exact = exact.quantize(Decimal(1).scaleb(-most), ROUND_FLOOR if is_bound else ROUND_HALF_EVEN, _EXACT)
    while exact != round(exact, places):
        places += 1
    return f"{exact:,.{places}f} {printable(unit)}".rstrip()


def have_cents(values: Iterable[Any]) -> bool:
    return not all(_is_whole(_as_decimal(value)) for value in values)


def _is_whole(exact: Decimal) -> bool:
    return exact == exact.to_integral_value()


def _as_decimal(value: Any) -> Decimal:
    """A float's last digits are the noise of its sum."""
    if isinstance(value, Fraction):
        return _EXACT.divide(value.numerator, value.denominator)
    return Decimal(f"{value:.15g}" if isinstance(value, float) else str(value))
