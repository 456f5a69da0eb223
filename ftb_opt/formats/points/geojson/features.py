"""The lines and points of a document."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ftb_opt.formats.text.json_values import expect
from ftb_opt.formats.text.numbers import coordinate
from ftb_opt.formats.text.source import Source
from ftb_opt.formats.text.words import named
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import counted

Point = tuple[float, float]
Path = list[Point]

_READ = ("Point", "LineString", "MultiPoint", "MultiLineString")


class Feature(NamedTuple):
    """A line in one or more `parts`, or a single part of one point. `heights` are those of the parts' ends."""

    place: str
    parts: list[Path]
    properties: dict[str, Any]
    heights: Sequence[tuple[Point, float]] = ()

    @property
    def is_line(self) -> bool:
        return len(self.parts[0]) > 1

    @property
    def start(self) -> Point:
        return self.parts[0][0]

    @property
    def end(self) -> Point:
        return self.parts[-1][-1]


class Link(NamedTuple):
    """A line between two nodes. It may have a label of its own."""

    line: Feature
    ends: list[Any]
    label: Any


def features_in(source: Source, document: dict[str, Any]) -> list[Feature]:
    listed = [document] if document.get("type") == "Feature" else expect(document.get("features"), list, '"features"')
    found, others, has_heights = [], Counter[str](), False
    for number, feature in enumerate(listed):
        place = f"features[{number}]"
        geometry = expect(feature, dict, place).get("geometry") or {}
        properties = expect(feature.get("properties") or {}, dict, f"the properties of {place}")
        properties = {"id": feature["id"], **properties} if "id" in feature else properties
        shapes = list(_shapes(geometry, place)) or [("empty coordinates", None)]
        others.update({kind for kind, positions in shapes if positions is None})
        drawn = [positions for _, positions in shapes if positions]
        has_heights |= any(_height(position) for positions in drawn for position in positions)
        if parts := [positions for positions in drawn if len(positions) > 1]:
            found.append(_feature(place, parts, properties))
        points = [positions for positions in drawn if len(positions) == 1]
        for at, point in enumerate(points, 1):
            found.append(_feature(place + f", part {at}" * (len(points) > 1), [point], properties))
    if not found:
        raise InputError("has no lines and no points")
    source.notes += [f"left out: {counted(count, 'feature')} with {kind}" for kind, count in others.items()]
    if has_heights:
        source.notes.append("heights are not used: places and lengths are those of the ground plan")
    return found


def _shapes(geometry: Any, place: str) -> Iterator[tuple[str, list[Any] | None]]:
    """The kind and the positions of each point and line that is not empty. Other shapes have no positions."""
    kind, shape = expect(geometry, dict, f"the geometry of {place}").get("type"), geometry.get("coordinates")
    if kind == "GeometryCollection":
        for member in expect(geometry.get("geometries"), list, f"the geometries of {place}"):
            yield from _shapes(member, place)
    elif kind in _READ:
        for part in expect(shape, list, f"the coordinates of {place}") if kind.startswith("Multi") else [shape]:
            if expect(part, list, f"the coordinates of {place}"):
                yield kind, _positions(part, place, kind)
    else:
        yield str(kind or "no geometry"), None


def _positions(part: list[Any], place: str, kind: str) -> list[Any]:
    positions, least = ([part], 1) if kind.endswith("Point") else (part, 2)
    if len(positions) < least or not all(isinstance(position, list) and len(position) >= 2 for position in positions):
        raise InputError(f"{place}: these are not the coordinates of a {kind}")
    return positions


def _height(position: list[Any]) -> float:
    return position[2] if len(position) > 2 and isinstance(position[2], int | float) else 0


def _feature(place: str, parts: list[list[Any]], properties: dict[str, Any]) -> Feature:
    paths = [[(coordinate(position[0], place), coordinate(position[1], place)) for position in part] for part in parts]
    heights = [
        (path[at], _height(part[at]))
        for part, path in zip(parts, paths, strict=True)
        for at in (0, -1)
        if len(part[at]) > 2
    ]
    return Feature(place, paths, properties, heights)


def property_names(features: Sequence[Feature]) -> list[str]:
    return list(dict.fromkeys(name for feature in features for name in feature.properties))


def as_name(value: Any) -> Any:
    if isinstance(value, float) and (value.is_integer() or math.isnan(value)):
        return int(value) if value.is_integer() else None
    return None if value in (None, "") else value if isinstance(value, str | int) else str(value)


def labels_of(features: list[Feature]) -> tuple[str | None, list[Any] | None]:
    """The first of the usual properties that tells all features apart, and its values."""
    names = property_names(features)
    for name in [name for wanted in ("name", "label", "id", "fid", "objectid") for name in named(names, [wanted])]:
        labels = [as_name(feature.properties.get(name)) for feature in features]
        if None not in labels and len(set(labels)) == len(labels):
            return name, labels
    return None, None
