"""JSON, and the labels and numbers in it."""

import json
import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np

from ftb_opt.formats.text.limits import LIMITS, within_limit
from ftb_opt.formats.text.numbers import number
from ftb_opt.support.errors import InputError

T = TypeVar("T")


def parse_json(text: str) -> Any:
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except RecursionError:
        raise InputError(f"is over the limit of {LIMITS['levels of nesting']} levels of nesting") from None
    except ValueError as error:
        raise InputError(f"is not valid JSON: {error}") from None
    level, depth = [document], 0
    while level := [value for value in level if isinstance(value, list | dict)]:
        depth = within_limit(depth + 1, "levels of nesting")
        level = [inner for value in level for inner in (value.values() if isinstance(value, dict) else value)]
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the key {key!r} appears twice in one object")
        found[key] = value
    return found


def expect(value: Any, kind: type[T], place: str) -> T:
    if not isinstance(value, kind) or (kind is int and isinstance(value, bool)):
        wanted = {list: "a list", dict: "an object", int: "a whole number", str: "text", bool: "true or false"}[kind]
        raise InputError(f"{place} must be {wanted}, not {json.dumps(value, default=str)[:40]}")
    return value


def check_version(document: dict[str, Any], name: str, newest: int) -> None:
    if document.get("format") != name:
        raise InputError(f'expected "format": "{name}", not {document.get("format")!r}')
    if not 1 <= expect(document.get("version"), int, '"version"') <= newest:
        raise InputError(
            f"has format version {document['version']}, and this release reads 1 to {newest}; upgrade ftb_opt"
        )


def label_from_json(value: Any, place: str) -> Any:
    if isinstance(value, dict) or (isinstance(value, float) and not math.isfinite(value)):
        raise InputError(f"{place}: a label must be text, a number or a list of those, not {json.dumps(value)[:40]}")
    return tuple(label_from_json(part, place) for part in value) if isinstance(value, list) else value


def labels_from_json(values: Any, place: str) -> list[Any]:
    return [label_from_json(value, place) for value in expect(values, list, place)]


def label_to_json(label: Any) -> Any:
    if isinstance(label, tuple):
        return [label_to_json(part) for part in label]
    label = label.item() if isinstance(label, np.generic) else label
    if label is None or isinstance(label, str | int) or (isinstance(label, float) and math.isfinite(label)):
        return label
    raise InputError(f"the label {label!r} cannot be stored in JSON; use text, numbers or tuples of those")


def number_from_json(value: Any, place: str) -> Any:
    """A JSON number as it is; text such as "1/3" or "0.1" is exact."""
    if isinstance(value, str):
        return number(value, place, exact=True)
    if not isinstance(value, numbers.Real):
        raise InputError(f"{place} must be a number, not {json.dumps(value)[:40]}")
    return value


def number_to_json(value: Any) -> Any:
    if isinstance(value, Fraction):
        return f"{value.numerator}/{value.denominator}"
    return str(value) if isinstance(value, Decimal) else value.item() if isinstance(value, np.generic) else value


def plain_number(value: Any) -> Any:
    """A number that any JSON reader takes: a Fraction or Decimal is rounded, unless it is whole or huge."""
    if isinstance(value, Fraction | Decimal):
        return int(value) if value == int(value) or value > 10**300 else float(value)
    return value
