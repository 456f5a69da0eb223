"""Checks on the plain values that users pass."""

import math
import numbers
from collections.abc import Iterable
from typing import Any

from ftb_opt.support.errors import InputError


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
