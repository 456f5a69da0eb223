"""Results as JSON."""

import dataclasses
import os
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ftb_opt.formats.reading import load
from ftb_opt.formats.text.json_values import (
    check_version,
    expect,
    label_from_json,
    label_to_json,
    labels_from_json,
    number_from_json,
    number_to_json,
    parse_json,
    plain_number,
)
from ftb_opt.formats.text.source import naming
from ftb_opt.problem.result import Detour, Progress, Result, Stats, Status
from ftb_opt.support.checks import one_of
from ftb_opt.support.deadline import Limit
from ftb_opt.support.errors import InputError

FORMAT, VERSION = "ftb-opt/result", 2
_SINCE_VERSION_2 = ("installed", "failed_groups", "failed_nodes")
_TEXTS = ("description", "shortfall", "method", "backend", "proved_by", "reason", "unit")


def result_to_json(result: Result) -> dict[str, Any]:
    amounts = {"cost": result.cost, "lower_bound": result.lower_bound}
    exact = {name: number_to_json(value) for name, value in amounts.items() if isinstance(value, Fraction | Decimal)}
    return {
        "format": FORMAT,
        "version": VERSION,
        "status": result.status.value,
        "k": result.k,
        **{name: plain_number(value) for name, value in amounts.items()},
        "unit": result.unit,
        "exact": exact,
        "gap": result.gap,
        "limit": result.limit and result.limit.value,
        **{name: label_to_json(getattr(result, name)) for name in ("elements", "witness", "scenario", "unprotected")},
        **{name: label_to_json(getattr(result, name)) for name in ("added", *_SINCE_VERSION_2)},
        **{name: getattr(result, name) for name in ("description", "condition", "method", "backend", "reason")},
        "shortfall": result.shortfall,
        "proved_by": result.proved_by,
        "fallbacks": list(result.fallbacks),
        "assignment": label_to_json(tuple(result.assignment.items())),
        "worst_detour": result.worst_detour
        and dict(zip(Detour._fields, label_to_json(result.worst_detour), strict=True)),
        "stats": dataclasses.asdict(result.stats),
        "history": [list(map(number_to_json, point)) for point in result.history],
    }


def result_from_json(document: Any) -> Result:
    check_version(expect(document, dict, "the top level"), FORMAT, VERSION)

    def amount(value: Any, place: str) -> Any:
        return None if value is None else number_from_json(value, place)

    exact, stats = (expect(document.get(key, {}), dict, f'"{key}"') for key in ("exact", "stats"))
    history = labels_from_json(document.get("history", []), '"history"')
    if not all(isinstance(point, tuple) and len(point) == 3 for point in history):
        raise InputError('"history" must list [seconds, cost, lower bound]')
    posts = labels_from_json(document.get("assignment", []), '"assignment"')
    if not all(isinstance(post, tuple) and len(post) == 2 and isinstance(post[1], tuple) for post in posts):
        raise InputError('"assignment" must list [post, workers]')
    fields = {
        "assignment": dict(posts),
        "worst_detour": _detour(document.get("worst_detour")),
        **{
            name: amount(exact.get(name, document.get(name)), f'"{name}"')
            for name in ("cost", "lower_bound", "condition")
        },
        **{name: label_from_json(document.get(name), f'"{name}"') for name in ("witness", "scenario", "unprotected")},
        "fallbacks": tuple(expect(document.get("fallbacks", []), list, '"fallbacks"')),
        **{name: document[name] for name in _TEXTS if name in document},
        **{name: tuple(labels_from_json(document[name], f'"{name}"')) for name in _SINCE_VERSION_2 if name in document},
    }
    return Result(
        status=Status(one_of(document.get("status"), Status, "status")),
        k=expect(document.get("k"), int, '"k"'),
        elements=tuple(labels_from_json(document.get("elements"), '"elements"')),
        limit=Limit(one_of(document["limit"], Limit, "limit")) if document.get("limit") else None,
        stats=Stats(**{field.name: stats[field.name] for field in dataclasses.fields(Stats) if field.name in stats}),
        history=tuple(Progress(*(amount(value, '"history"') for value in point)) for point in history),
        **fields,
    )


def _detour(stored: Any) -> Detour | None:
    if stored is None:
        return None
    place = '"worst_detour"'
    link, length, around, description = map(expect(stored, dict, place).get, Detour._fields)
    lengths = number_from_json(length, place), number_from_json(around, place)
    return Detour(label_from_json(link, place), *lengths, expect(description, str, place))


def read_result(path: str | os.PathLike[str]) -> Result:
    """Read a result that `write_result` or the command line wrote as JSON."""
    source = load(path)
    with naming(path):
        return result_from_json(parse_json(source.text))
