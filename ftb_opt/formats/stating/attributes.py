"""What the attributes of elements state beside their weights: marks, the sets that they are in, and devices."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

from ftb_opt.formats.text.source import Source
from ftb_opt.formats.text.words import (
    DEVICE_NAMES,
    DITTO_MARKS,
    MARK_NAMES,
    RISK_NAMES,
    SET_NAMES,
    ditto_error,
    listed_names,
    look_alike,
    makes_devices,
    mostly_marks,
    named,
    only_flags_risks,
    plain_name,
    read_marks,
)
from ftb_opt.matroids.devices import Devices
from ftb_opt.matroids.ground import Ground
from ftb_opt.problem.columns import Columns
from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import counted


def marked(source: Source, ground: Ground, field: str) -> tuple[Any, ...]:
    """The elements that are safe, installed, required or forbidden."""
    found: list[Any] = []
    for name in named(ground.attributes, MARK_NAMES[field]):
        values = ground.attributes[name]
        if field != "safe" and not mostly_marks(values):
            source.notes.append(f"{name!r} does not say yes or no, and is not used")
        else:
            found += compress(ground, read_marks(values, lambda at: f"{name!r} of element {ground[at]!r}"))  # noqa: B023
    return tuple(found)


def sets_of(source: Source, ground: Ground, names: Sequence[str]) -> dict[str, tuple[Any, ...]]:
    members: dict[str, list[Any]] = {}
    for name in named(ground.attributes, names):
        lists_risks = plain_name(name) in RISK_NAMES
        if only_flags_risks(name, ground.attributes[name]):
            source.notes.append(f"{name!r} does not say which risk is shared, and is not used")
            continue
        for label, value in zip(ground, ground.attributes[name], strict=True):
            for each in dict.fromkeys(_listed_risks(value) if lists_risks else listed_names(value)):
                if each in DITTO_MARKS:
                    raise ditto_error(f"{name!r} of element {label!r}", each)
                members.setdefault(each, []).append(label)
        if lists_risks and "0" in members:
            source.notes.append(f"0 under {name!r} is taken as a shared risk; leave it blank if it means none")
        if "NA" in map(str, ground.attributes[name]):
            source.notes.append(f"'NA' under {name!r} is taken as a blank; rename it if it is a name")
    source.notes += look_alike(members, {})
    for each in members:
        if "," in each and any(part.strip() in members for part in each.split(",")):
            doubt = f"{each!r} could be one {names[0]} or several; write | between several, or rename it"
            if names != SET_NAMES["scenarios"]:  # Release 0.1 read such scenarios, so they still open.
                raise InputError(doubt)
            source.notes.append(f"{doubt}; it is taken as one")
    return {each: tuple(labels) for each, labels in members.items()}


def _listed_risks(value: Any) -> list[str]:
    """Routers list numbers, or codes such as S12, with spaces or commas between them. A table may write 12 as 12.0."""
    risks: list[str] = []
    for name in listed_names(value):
        codes = re.split(r"[\s,/]+", name.strip("[] "))
        risks += codes if all(re.search("[0-9]", code) for code in codes) else [name]
    return [risk.removesuffix(".0") if re.fullmatch(r"[0-9]+\.0", risk) else risk for risk in risks]


def devices_of(source: Source, ground: Ground) -> dict[str, tuple[Any, ...]]:
    names = named(ground.attributes, DEVICE_NAMES)
    has_devices = any(makes_devices(ground.attributes[name]) for name in names)
    return sets_of(source, ground, DEVICE_NAMES) if has_devices else {}


def as_devices(source: Source, instance: Instance, named_devices: dict[str, tuple[Any, ...]]) -> Instance:
    """An element that is in no device is one by itself. A device is in every set that one of its elements is in."""
    held = {label for members in named_devices.values() for label in members}
    alone = {label: (label,) for label in instance.matroid.ground if label not in held}
    if twice := set(alone) & set(named_devices):
        raise InputError(f"{min(twice)!r} names both a device and an element that is in none")
    devices = named_devices | alone

    def holding(labels: Sequence[Any]) -> tuple[Any, ...]:
        wanted = set(labels)
        return tuple(name for name, members in devices.items() if not wanted.isdisjoint(members))

    fields: dict[str, Any] = {field: holding(getattr(instance, field)) for field in MARK_NAMES}
    for field, names in fields.items():
        stated = set(getattr(instance, field))
        if mixed := [name for name in names if not stated.issuperset(devices[name])]:
            raise InputError(f"device {mixed[0]!r} is {field} in some of its rows, and not in others")
    for field in SET_NAMES:
        fields[field] = {name: holding(members) for name, members in getattr(instance, field).items()}
    weights = None if instance.weights is None else _prices(source, instance, devices)
    matroid, parts = Devices(instance.matroid, devices), instance.matroid.ground

    def positions() -> list[list[int]]:
        return [parts.positions(members).tolist() for members in devices.values()]

    columns = Columns(
        matroid.ground, tuple(each.merged(positions, len(devices)) for each in instance.own_columns.blocks)
    )
    return replace(instance, matroid=matroid, weights=weights, own_columns=columns, **fields)


def _prices(source: Source, instance: Instance, devices: dict[Any, tuple[Any, ...]]) -> dict[Any, Any]:
    """A weight that is stated once or repeated is the device's. Weights that differ are those of the elements."""
    assert instance.weights is not None
    blank, weights = source.unpriced, instance.weights
    stated = {name: [weights[label] for label in members if label not in blank] for name, members in devices.items()}
    source.unpriced = {name for name, prices in stated.items() if not prices}
    free = {*instance.installed, *instance.forbidden}
    if lacking := [name for name in devices if name in source.unpriced and not free.issuperset(devices[name])]:
        raise InputError(f"device {lacking[0]!r} has no weight in any of its rows")
    if uneven := [name for name, prices in stated.items() if len(set(prices)) > 1]:
        source.notes.append(
            f"weights differ within {counted(len(uneven), 'device')}, such as {uneven[0]!r}, so each device costs the "
            "sum of its rows"
        )
        return {name: sum(prices) for name, prices in stated.items()}
    if any(len(prices) > 1 for prices in stated.values()):
        source.notes.append(
            "each device repeats one weight in its rows, which is taken as the cost of the whole device"
        )
    return {name: max(prices, default=0) for name, prices in stated.items()}
