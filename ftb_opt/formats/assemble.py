"""From a matroid and its elements' attributes to an instance: the weight, safe elements and scenarios."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ftb_opt.errors import InputError
from ftb_opt.formats.instance import Instance
from ftb_opt.formats.numbers import to_number
from ftb_opt.formats.source import Source
from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.ground import ByLabel, Ground
from ftb_opt.weights import check_weights

COST_NAMES = ("weight", "cost", "price", "wage", "salary")
LENGTH_NAMES = ("distance", "dist", "length")
SAFE_NAMES = ("safe",)
SCENARIO_NAMES = ("scenario", "scenarios")
YES = ("1", "1.0", "true", "yes", "y", "x")
NO = ("", "0", "0.0", "false", "no", "n", "none")


def plain_name(name: object) -> str:
    """A column's or attribute's name without regard to letter case, spaces, or a unit in brackets."""
    return re.sub(r"[\s_.-]+|[(\[][^()\[\]]*[)\]]\s*$", "", str(name)).casefold()


def named(names: Iterable[Any], wanted: Sequence[str]) -> list[Any]:
    return [name for name in names if plain_name(name) in wanted]


def assemble(
    source: Source, matroid: Matroid, coordinates: Mapping[Any, tuple[float, float]] | None = None
) -> Instance:
    ground = matroid.ground
    name = weight_name(source, list(ground.attributes))
    weights = None
    if name is not None:
        values = ground.attributes[name]
        if not isinstance(values, np.ndarray):
            values = [_as_number(value) for value in values]
        try:
            weights = ByLabel(ground, check_weights(values, ground))
        except InputError as error:
            raise InputError(f"{error} (weight {name!r}; --unweighted counts elements instead)") from None
    others = [str(other) for other in ground.attributes if other != name and _is_numeric(ground, other)]
    if others and name is None and not source.options.unweighted:
        source.notes.append(
            f"nothing is called weight or cost, so elements are counted; --weight takes {', '.join(others)}"
        )
    return Instance(
        matroid, weights, _safe(ground), _scenarios(ground), weight_name=name, coordinates=coordinates or {}
    )


def weight_name(source: Source, names: list[Any], usual: Sequence[str] = COST_NAMES + LENGTH_NAMES) -> Any:
    """The name that the options ask for, or else the only one that sounds like a weight; None if there is none."""
    asked = source.options.weight
    if source.options.unweighted:
        return None
    if asked in names:
        return asked
    found = named(names, usual if asked is None else [plain_name(asked)])
    if len(found) > 1:
        raise InputError(
            f"{' and '.join(map(repr, found))} could each be the weight; name one with --weight, or pass --unweighted"
        )
    if asked is not None and not found:
        raise InputError(
            f"has no weight called {asked!r}; it has {', '.join(map(repr, names[:20])) or 'no attributes'}"
        )
    return found[0] if found else None


def _as_number(value: Any) -> Any:
    parsed = to_number(value.strip()) if isinstance(value, str) else None
    return value if parsed is None else parsed


def _is_numeric(ground: Ground, name: Any) -> bool:
    values = ground.attributes[name]
    if plain_name(name) in ("id", "key", *SAFE_NAMES, *SCENARIO_NAMES):
        return False
    return isinstance(values, np.ndarray) or all(type(value) in (int, float) for value in values)


def is_marked(value: Any, place: str) -> bool:
    text = str(value).strip().lower()
    if text not in YES + NO:
        raise InputError(f"{place}: expected yes or no (or 1 or 0), not {value!r}")
    return text in YES


def _safe(ground: Ground) -> tuple[Any, ...]:
    return tuple(
        label
        for name in named(ground.attributes, SAFE_NAMES)
        for label, value in zip(ground, ground.attributes[name], strict=True)
        if is_marked(value, f"{name!r} of element {label!r}")
    )


def _scenarios(ground: Ground) -> dict[str, tuple[Any, ...]]:
    members: dict[str, list[Any]] = {}
    for name in named(ground.attributes, SCENARIO_NAMES):
        for label, value in zip(ground, ground.attributes[name], strict=True):
            listed = value if isinstance(value, list) else re.split("[|;]", "" if value is None else str(value))
            for scenario in filter(None, (str(each).strip() for each in listed)):
                members.setdefault(scenario, []).append(label)
    return {scenario: tuple(labels) for scenario, labels in members.items()}
