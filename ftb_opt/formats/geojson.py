"""GeoJSON: lines are links, and points name or mark their ends. Points alone may all be linked."""

import math
import re
from collections import Counter
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ftb_opt.formats import result_geojson
from ftb_opt.formats.assemble import weight_name
from ftb_opt.formats.geometry import path_length
from ftb_opt.formats.json_values import expect, parse_json
from ftb_opt.formats.network import Network
from ftb_opt.formats.numbers import coordinate
from ftb_opt.formats.point_sets import linked_points
from ftb_opt.formats.result_tables import UNUSED
from ftb_opt.formats.source import Source
from ftb_opt.formats.tables.ends import end_pairs
from ftb_opt.formats.words import TERMINAL_NAMES, named
from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import counted

_Point = tuple[float, float]
_GEOGRAPHIC = re.compile(r"CRS:?(84|83|27)|WGS ?84$|EPSG\D+([0-9.]+:)?(4[0-9]{3}|6318|6668|7844)$", re.IGNORECASE)
_SAME_POINT = {"great-circle": 7, "euclidean": 6}  # Decimals. Seven are a centimetre on the globe.


class _Feature(NamedTuple):
    """A line, or a `path` of one point."""

    place: str
    path: list[_Point]
    properties: dict[str, Any]


def read(source: Source) -> Instance:
    return from_document(source, expect(parse_json(source.text), dict, "the top level"))


def from_document(source: Source, document: dict[str, Any]) -> Instance:
    features = _features(source, document)
    if document.get("format") == result_geojson.FORMAT:
        source.notes.append("the file is a result, so its unused links are left out")
        features = [each for each in features if each.properties.get("role") != UNUSED]
    lines, points = (
        [each for each in features if len(each.path) > 1],
        [each for each in features if len(each.path) == 1],
    )
    source.metric = metric = _metric(source, document, features)
    source.options = replace(source.options, metric=None)
    network = Network(source)
    if not lines:
        return replace(_complete(network, points, metric), crs=_crs(document))
    ends = _join(network, lines, metric)
    _describe_nodes(network, points, metric)
    names = list(dict.fromkeys(name for line in lines for name in line.properties))
    is_measured = "metric" in source.used and not source.options.unweighted and source.options.weight is None
    if is_measured or not (source.options.unweighted or weight_name(source, names)):
        source.notes.append(f"each line costs its {metric} length" + " in km" * (metric == "great-circle"))
        source.options = replace(source.options, weight=metric)
        lines = [
            line._replace(properties={**line.properties, metric: path_length(np.array(line.path), metric)})
            for line in lines
        ]
    elif not source.options.unweighted and (parts := [line.place for line in lines if ", part" in line.place]):
        raise InputError(f"{parts[0]}: the parts of this line lie apart but have one weight; --metric measures each")
    for line, pair in zip(lines, ends, strict=True):
        network.add_link(pair, line.properties, line.place)
        network.paths.append(np.array(line.path))
    if {"osmid", "oneway"} <= set(names) and source.options.kind is None:  # OSMnx lists a street in each direction.
        source.use("merge_arcs")
        network.merges = True
    else:
        network.take_as_listed()
    return replace(network.instance(_labels(lines)), crs=_crs(document))


def _features(source: Source, document: dict[str, Any]) -> list[_Feature]:
    listed = [document] if document.get("type") == "Feature" else expect(document.get("features"), list, '"features"')
    found, others = [], Counter[str]()
    for number, feature in enumerate(listed):
        place = f"features[{number}]"
        geometry = expect(expect(feature, dict, place).get("geometry") or {}, dict, f"the geometry of {place}")
        properties = expect(feature.get("properties") or {}, dict, f"the properties of {place}")
        properties = {"id": feature["id"], **properties} if "id" in feature else properties
        kind, shape = geometry.get("type"), geometry.get("coordinates")
        if kind in ("Point", "LineString", "MultiPoint", "MultiLineString"):
            parts = expect(shape, list, f"the coordinates of {place}") if kind.startswith("Multi") else [shape]
            paths = [_path([part] if kind.endswith("Point") else part, place, kind) for part in parts]
            paths = _chained(paths) if kind == "MultiLineString" else paths
            suffixes = [f", part {at + 1}" * (len(paths) > 1) for at in range(len(paths))]
            found += [_Feature(place + suffix, path, properties) for suffix, path in zip(suffixes, paths, strict=True)]
        else:
            others[str(kind or "no geometry")] += 1
    if not found:
        raise InputError("has no lines and no points")
    source.notes += [f"left out: {counted(count, 'feature')} with {kind}" for kind, count in others.items()]
    return found


def _path(positions: Any, place: str, kind: str) -> list[_Point]:
    positions = expect(positions, list, f"the coordinates of {place}")
    is_short = len(positions) < (1 if kind.endswith("Point") else 2)
    if is_short or not all(isinstance(position, list) and len(position) >= 2 for position in positions):
        raise InputError(f"{place}: these are not the coordinates of a {kind}")
    return [(coordinate(position[0], place), coordinate(position[1], place)) for position in positions]


def _chained(paths: list[list[_Point]]) -> list[list[_Point]]:
    """Parts that follow on from each other are one line."""
    chains = paths[:1]
    for path in paths[1:]:
        if path[0] == chains[-1][-1]:
            chains[-1] = chains[-1] + path[1:]
        else:
            chains.append(path)
    return chains


def _crs(document: dict[str, Any]) -> str | None:
    crs = document.get("crs")
    stated = crs.get("properties") if isinstance(crs, dict) else None
    name = isinstance(stated, dict) and (stated.get("name") or (stated.get("code") and f"EPSG:{stated['code']}"))
    return str(name) if name else None


def _metric(source: Source, document: dict[str, Any], features: list[_Feature]) -> str:
    """The standard has longitudes and latitudes, but many files are projected, and not all of those say so."""
    name = _crs(document)
    beyond = next((each for each in features if any(abs(x) > 360 or abs(y) > 90 for x, y in each.path)), None)
    own = "great-circle" if not beyond and (name is None or _GEOGRAPHIC.search(name)) else "euclidean"
    metric = source.use("metric") if source.options.metric else own
    if metric == "great-circle" and beyond:
        raise InputError(f"{beyond.place}: the coordinates are projected, so --metric great-circle does not apply")
    taken = "longitudes and latitudes" if metric == "great-circle" else "projected, in a plane"
    source.notes.append(f"the coordinates are taken as {taken}" + f" (the file says {name})" * bool(name))
    return metric


def _rounded(point: _Point, metric: str) -> _Point:
    return round(point[0], _SAME_POINT[metric]), round(point[1], _SAME_POINT[metric])


def _join(network: Network, lines: list[_Feature], metric: str) -> list[list[Any]]:
    """Add the nodes, and give the ends of each line. An end without a name is whichever node stands at its point."""
    columns, notes = _end_names(lines), network.source.notes
    stated = [[_as_name(line.properties.get(name)) for name in columns] or [None, None] for line in lines]
    by_text: dict[str, Any] = {}  # One column may hold 3, and the other "3".
    stated = [[None if name is None else by_text.setdefault(str(name), name) for name in names] for names in stated]
    tips = [[_rounded(line.path[at], metric) for at in (0, -1)] for line in lines]
    pairs = Counter(
        pair for names, points in zip(stated, tips, strict=True) for pair in zip(names, points, strict=True)
    )
    node_at: dict[_Point, Any] = {}
    for (name, point), _ in pairs.most_common():  # A line may be drawn against the order of its names.
        if name is not None:
            network.coordinates.setdefault(name, point)
            node_at.setdefault(point, name)
    for name, point in pairs:
        if name is None and point not in node_at:
            node_at[point] = node = f"({point[0]:.15g}, {point[1]:.15g})"
            network.coordinates[node] = point
    ends = [
        [node_at[point] if name is None else name for name, point in zip(names, points, strict=True)]
        for names, points in zip(stated, tips, strict=True)
    ]
    network.nodes = {node: at for at, node in enumerate(dict.fromkeys(node for pair in ends for node in pair))}
    notes.append(f"lines are joined by {' and '.join(map(repr, columns)) or 'their shared end points'}")
    inner = {
        _rounded(point, metric)
        for line, own in zip(lines, tips, strict=True)
        for point in line.path
        if _rounded(point, metric) not in own
    }
    if not columns and (touching := sorted(inner & set(node_at))):
        notes.append(
            f"{counted(len(touching), 'end')}, such as {node_at[touching[0]]}, touch another line between its ends, "
            "and are not joined to it; split the lines where they meet"
        )
    return ends


def _end_names(lines: list[_Feature]) -> list[str]:
    header = list(dict.fromkeys(name for line in lines for name in line.properties))

    def sample(column: int) -> list[str]:
        return [str(value) for line in lines[:1000] if (value := line.properties.get(header[column])) is not None]

    return [header[column] for column in next(iter(end_pairs(header, sample)), [])]


def _as_name(value: Any) -> Any:
    if isinstance(value, float) and (value.is_integer() or math.isnan(value)):
        return int(value) if value.is_integer() else None
    return None if value in (None, "") else value if isinstance(value, str | int) else str(value)


def _labels(features: list[_Feature]) -> list[Any] | None:
    """The first of the usual properties that tells all features apart."""
    names = list(dict.fromkeys(name for feature in features for name in feature.properties))
    for name in [name for wanted in ("name", "label", "id", "fid", "objectid") for name in named(names, [wanted])]:
        labels = [_as_name(feature.properties.get(name)) for feature in features]
        if None not in labels and len(set(labels)) == len(labels):
            return labels
    return None


def _describe_nodes(network: Network, points: list[_Feature], metric: str) -> None:
    """A point describes the node that it names, or else the one at its place."""
    node_at, astray = {point: node for node, point in network.coordinates.items()}, []
    for point in points:
        values = point.properties
        names = [_as_name(values[name]) for name in named(values, ("name", "label", "id", "osmid"))]
        node = next((name for name in names if name in network.nodes), node_at.get(_rounded(point.path[0], metric)))
        if node is None:  # It must not be lost in silence, so it is a node that nothing reaches.
            node = next((name for name in names if name is not None), point.place)
            astray.append(node)
            network.nodes.setdefault(node, len(network.nodes))
            network.coordinates[node] = point.path[0]
        network.node_names[node] = next((values[name] for name in named(values, ("name", "label"))), None)
        for name in named(values, TERMINAL_NAMES):
            network.terminal_marks[node] = values[name]
    if astray:
        network.source.notes.append(f"no line ends at {counted(len(astray), 'point')}, such as {astray[0]!r}")


def _complete(network: Network, points: list[_Feature], metric: str) -> Instance:
    source, nodes = network.source, _labels(points) or list(range(len(points)))
    for node, point in zip(nodes, points, strict=True):
        network.add_node(node, point.place, point.properties)
    places, terminals = np.array([point.path[0] for point in points]), network.terminals()
    instance = linked_points(source, nodes, places, metric, network.node_names, terminals is not None)
    return replace(instance, terminals=terminals or None)
