"""The result of a network as GeoJSON: a line for each link, and a point for each node."""

import itertools
import json
from collections.abc import Sequence
from typing import Any, cast

from ftb_opt.formats.stored.result_tables import is_in_the_set, node_names, node_records, with_roles
from ftb_opt.formats.text.json_values import check_version, expect
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.element_tables import Table
from ftb_opt.problem.instance import LONGITUDE_LATITUDE, Instance
from ftb_opt.problem.result import Result
from ftb_opt.support.errors import InputError, warn

FORMAT, VERSION = "ftb-opt/result-geojson", 1


def result_to_geojson(result: Result, instance: Instance) -> bytes:
    labels, columns, summary = with_roles(result, instance)
    return network_geojson(instance, labels, columns, {}, {"format": FORMAT, "version": VERSION, "summary": summary})


def network_geojson(
    instance: Instance, labels: Sequence[Any], columns: Table, of_nodes: Table, about: dict[str, Any]
) -> bytes:
    """These links and all nodes. What has no coordinates has no geometry, so that no place is made up."""
    graph, places = cast(GraphicMatroid, instance.matroid), instance.coordinates
    paths = {graph.ground.position(label, "the paths"): path.tolist() for label, path in instance.paths.items()}
    features = []
    for label, *values in zip(labels, *columns.values(), strict=True):
        at = graph.ground.position(label, "the result")
        line = paths.get(at) or [places.get(node) for node in graph.ends(at)]
        properties = dict(zip(columns, values, strict=True))
        if None in line:
            features.append(_feature("LineString", None, properties))
        elif instance.crs == LONGITUDE_LATITUDE and len(parts := _cut_at_date_line(line)) > 1:
            features.append(_feature("MultiLineString", parts, properties))
        else:
            features.append(_feature("LineString", line, properties))
    ours: Table = {"name": node_names(graph), "has_coordinates": [node in places for node in graph.nodes], **of_nodes}
    for node, properties in zip(graph.nodes, node_records(instance, ours), strict=True):
        features.append(_feature("Point", places.get(node), properties))
    head: dict[str, Any] = {"type": "FeatureCollection", **about}
    if instance.crs not in (None, LONGITUDE_LATITUDE):
        head["crs"] = {"type": "name", "properties": {"name": instance.crs}}
    elif any(abs(x) > 360 or abs(y) > 90 for x, y in places.values()):
        message = "the coordinates are no longitudes and latitudes, so a map program must be told their system"
        warn(message)
    listed = ",\n".join(json.dumps(feature, default=float) for feature in features)
    return f'{json.dumps(head)[:-1]}, "features": [\n{listed}\n]}}\n'.encode()


def _cut_at_date_line(line: list[Any]) -> list[Any]:
    """Where a path steps from longitude 180 to -180, a map would draw a line around the world."""
    cuts = [at for at in range(2, len(line) - 1) if abs(line[at][0] - line[at - 1][0]) == 360]
    parts = [line[start:stop] for start, stop in itertools.pairwise([0, *cuts, len(line)])]
    return parts if min(map(len, parts)) > 1 else [line]


def _feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = None if coordinates is None else {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def elements_in_geojson(document: Any) -> list[tuple[str, str]]:
    """The text and the place of each element of the set."""
    if "format" not in expect(document, dict, "the top level"):
        raise InputError("is not a result that ftb_opt wrote")
    check_version(document, FORMAT, VERSION)
    found = []
    for number, feature in enumerate(expect(document.get("features"), list, '"features"')):
        place = f"features[{number}]"
        stated = expect(expect(feature, dict, place).get("properties") or {}, dict, f"the properties of {place}")
        if "element" in stated and is_in_the_set(stated.get("role"), place):
            found.append((str(stated["element"]), place))
    return found
