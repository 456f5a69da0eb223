"""Checks on the plain values that users pass."""

import math
import numbers
from abc import ABC, abstractmethod
from collections.abc import Container, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ftb_opt.support.errors import InputError, warn


def whole_number(value: Any, name: str, least: int = 0) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}")
    return int(value)


def non_negative(value: Any, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or math.isnan(value) or value < 0:
        raise InputError(f"{name} must be a number, 0 or more, not {value!r}")
    return float(value)


def one_of(value: Any, choices: Iterable[str], name: str) -> str:
    choices = list(choices)
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"unknown {name} {value!r}; choose from {', '.join(choices)}")
    return value


def collection(values: Any, name: str) -> list[Any]:
    """The members of a collection. A set is sorted, since its own order depends on PYTHONHASHSEED."""
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a collection such as a list, not {values!r}")
    if isinstance(values, set | frozenset):
        return sorted(values, key=_stable_key)
    return values.tolist() if getattr(values, "ndim", 0) == 1 else list(values)  # type: ignore[attr-defined]


class HoldsSet(ABC):
    """An answer that stands for its elements wherever a set is taken."""

    __slots__ = ()

    @abstractmethod
    def _the_set(self, ground: Container[Any] | None) -> Iterable[Any] | None:
        """None if it has found none. Of several, the one that lies in this ground set."""


def as_set(given: Any, name: str, ground: Container[Any] | None = None) -> Any:
    """The elements of an answer, and anything else as it is."""
    if not isinstance(given, HoldsSet):
        return given
    if (elements := given._the_set(ground)) is None:
        raise InputError(f"the answer that was passed as {name} has no set; its status is {vars(given).get('status')}")
    return elements


def listed_labels(values: Any, name: str) -> list[Any]:
    values = as_set(values, name)
    warn_of_values(values, name)
    return collection(values, name)


def warn_of_values(labels: Any, name: str) -> None:
    """Where labels are asked for, only a mapping's keys count. Say so, unless its values are mere flags."""
    pairs = labels.items() if isinstance(labels, Mapping) else ()
    if first := next(((key, value) for key, value in pairs if not _says_nothing(value)), None):
        message = f"only the keys of {name} are used, and not values such as {first[1]!r} for {first[0]!r}"
        warn(message)


def _says_nothing(value: Any) -> bool:
    """A view of a networkx graph maps each node or edge to its attributes."""
    return value is None or isinstance(value, Mapping) or (_is_flag(value) and bool(value))


def _is_flag(value: Any) -> bool:
    return (isinstance(value, numbers.Real) or getattr(value, "shape", None) == ()) and value in (0, 1)


def yes_or_no(value: Any, name: str) -> bool:
    """A list or a word would count as true, whatever it holds."""
    if value is not None and not _is_flag(value):
        raise InputError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def _stable_key(value: Any) -> tuple[str, Any]:
    if isinstance(value, numbers.Real):
        return "", value
    if isinstance(value, tuple):
        return "tuple", [_stable_key(part) for part in value]
    if isinstance(value, frozenset):
        return "frozenset", sorted(map(_stable_key, value))
    return type(value).__name__, repr(value)


def checked_gap(gap: Any) -> float:
    if (share := non_negative(gap, "gap")) > 1:
        raise InputError(f"gap is a fraction of the cost, from 0 to 1, not {gap!r}")
    return share


def checked_budget(value: Any) -> Fraction | float:
    """A float counts as it is written, so that 0.3 buys what costs 0.1 + 0.2."""
    if isinstance(value, Decimal) and value.is_finite() and value >= 0:
        return Fraction(value)
    if not isinstance(value, numbers.Rational) or isinstance(value, bool) or value < 0:
        value = non_negative(value, "budget")
    return value if value == math.inf else Fraction(str(value))
