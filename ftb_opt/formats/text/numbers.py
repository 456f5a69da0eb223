"""Numbers as people write them."""

import math
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ftb_opt.formats.text.limits import LIMITS
from ftb_opt.problem.weights import Number
from ftb_opt.support.arrays import Array
from ftb_opt.support.errors import InputError

_INTEGER = re.compile(r"[+-]?[0-9]+")
_DECIMAL = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?")
_FRACTION = re.compile(r"[+-]?[0-9]+/0*[1-9][0-9]*")
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9][0-9]{{0,2}}(?:[{groups} '’\xa0\u202f][0-9]{{3}})+(?:[{mark}][0-9]*)?")  # noqa: RUF001
    for mark, groups in ((".", ","), (",", "."))
}


class ParsedNumbers(Sequence[Number]):
    """Finite numbers, 0 or more. It stands for their list, which would take as long to make as they took to read."""

    def __init__(self, array: Array) -> None:
        self.array = array

    def __len__(self) -> int:
        return len(self.array)

    def __getitem__(self, at: Any) -> Any:
        return self.array[at].tolist() if isinstance(at, slice) else self.array.item(at)

    def __iter__(self) -> Iterator[Number]:
        return iter(self[:])

    def __eq__(self, other: object) -> bool:
        return self[:] == other

    def __repr__(self) -> str:
        return repr(self[:])


def to_number(text: str, mark: str = ".", exact: bool = False) -> Number | None:
    """The number that `text` spells with this decimal mark, or None. With `exact`, decimals are not rounded."""
    if len(text) > LIMITS["digits"]:
        return None
    if _INTEGER.fullmatch(text):
        return int(text)
    text = text.replace("\u2212", "-")
    if _GROUPED[mark].fullmatch(text):
        text = re.sub(rf"[^-0-9{mark}]", "", text)
    if mark == "," and "." in text:
        return None
    text = text.replace(mark, ".")
    if _INTEGER.fullmatch(text):
        return int(text)
    if _DECIMAL.fullmatch(text):
        value = float(text)
        out_of_range = math.isinf(value) or (value == 0 and Decimal(text) != 0)
        return Decimal(text) if exact or out_of_range else value
    return Fraction(text) if _FRACTION.fullmatch(text) else None


def number(text: str, place: str, mark: str = ".", exact: bool = False) -> Number:
    value = to_number(text, mark, exact)
    if value is None:
        missing = text.lower() in ("", "na", "n/a", "#n/a", "null", "none")
        raise InputError(
            f"{place}: missing value {text!r}" if missing else f"{place}: {text[:40]!r} is not a finite number"
        )
    return value


def integer(text: str, place: str, low: int = 0, high: int = 10**18) -> int:
    value = to_number(text) if _INTEGER.fullmatch(text) else None
    if not isinstance(value, int) or not low <= value <= high:
        expected = f"from {low} to {high}" if high < 10**18 else f"of {low} or more"
        raise InputError(f"{place}: expected a whole number {expected}, not {text[:40]!r}")
    return value


def coordinate(value: object, place: str) -> float:
    parsed = number(value.strip(), place) if isinstance(value, str) else value
    if not isinstance(parsed, int | float | Decimal | Fraction) or not -1e15 < parsed < 1e15:
        raise InputError(f"{place}: {value!r} is not a coordinate below 1e15")
    return float(parsed)
