"""How often links, groups, nodes and scenarios fail, from flags and from a file."""

from collections.abc import Sequence
from typing import Any

from ftb_opt.formats.stating.labels import LabelReader
from ftb_opt.formats.stating.selections import columns_in
from ftb_opt.formats.text.json_values import expect, parse_json
from ftb_opt.formats.text.numbers import to_number
from ftb_opt.formats.text.source import Source, naming
from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError, UnknownElement


def stated_rates(instance: Instance, typed: Sequence[Sequence[str]], file: Source | None) -> dict[Any, Any]:
    """Each of the `typed` lists has a rate and then names. They go before the file."""
    labels = LabelReader(instance.matroid, instance.weights)
    rates: dict[Any, Any] = {}
    if file:
        with naming(file.path):
            if not (listed := _listed(file)):
                raise InputError("lists no rates")
            rates |= _by_label(instance, labels, listed)
    if lacking := [texts for texts in typed if len(texts) < 2]:
        raise InputError(f"--rate takes a number and then names, not only {lacking[0][0]!r}")
    return rates | _by_label(instance, labels, [(name, rate, "--rate") for rate, *names in typed for name in names])


def _listed(file: Source) -> list[tuple[str, str, str]]:
    if file.path.suffix.lower() == ".json":
        rates = expect(parse_json(file.text), dict, "the top level")
        return [(name, str(rate), "the file") for name, rate in rates.items()]
    return [(name, rate, f"line {line}") for line, (name, rate) in columns_in(file, ["element", "rate"])]


def _by_label(instance: Instance, labels: LabelReader, entries: list[tuple[str, str, str]]) -> dict[Any, Any]:
    rates: dict[Any, Any] = {}
    for name, text, place in entries:
        rate = None if "," in text else to_number(text.strip())
        if rate is None or not 0 <= rate < float("inf"):
            raise InputError(f"{place}: the rate of {name!r} must be a number, 0 or more, such as 0.5, not {text!r}")
        if rates.setdefault(_label(instance, labels, name, place), rate) != rate:
            raise InputError(f"{place}: {name!r} has two rates")
    return rates


def _label(instance: Instance, labels: LabelReader, name: str, place: str) -> Any:
    if name in instance.groups or name in instance.scenarios:
        return name
    try:
        return labels(name, place)
    except UnknownElement:
        if name in labels.nodes:
            return labels.node(name, place)
        raise InputError(f"unknown link, group, node or scenario {name!r} in {place}") from None
