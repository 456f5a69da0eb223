"""The project's own instance format."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ftb_opt.formats.graphs import node_link
from ftb_opt.formats.graphs.network import measure_links
from ftb_opt.formats.stating.assemble import assemble
from ftb_opt.formats.stating.names import name_elements, name_nodes
from ftb_opt.formats.stored.matroid_json import matroid_from_json, matroid_to_json
from ftb_opt.formats.stored.result_tables import own_cells
from ftb_opt.formats.text.json_values import (
    check_version,
    expect,
    label_to_json,
    labels_from_json,
    number_from_json,
    number_to_json,
    parse_json,
)
from ftb_opt.formats.text.numbers import coordinate
from ftb_opt.formats.text.source import Source
from ftb_opt.formats.text.words import MARK_NAMES, SET_NAMES
from ftb_opt.matroids import GraphicMatroid, LinearMatroid
from ftb_opt.matroids.devices import base_of
from ftb_opt.matroids.ground import Ground
from ftb_opt.problem.columns import Block, Columns
from ftb_opt.problem.instance import Instance, weights_of
from ftb_opt.problem.question import DEFAULTS, Shape, named_sets, options_of
from ftb_opt.problem.weights import check_weights
from ftb_opt.support.arrays import Floats
from ftb_opt.support.checks import collection, whole_number
from ftb_opt.support.errors import InputError

FORMAT, VERSION = "ftb-opt/instance", 3
_LISTS = (*options_of(Shape.NODES, Shape.TARGETS), "marked_terminals", "marked_sources", "safe_nodes")
_BY_NODE = options_of(Shape.NODE_KS, Shape.NODE_AMOUNTS)
_COUNTS = ("k", *options_of(Shape.COUNT))
_KEYS = (
    *("format", "version", "name", "matroid", "weight_name", "unit", "weights", *_COUNTS),
    *("coordinates", "crs", "paths", "names", "node_names", *options_of(Shape.ELEMENTS, Shape.SETS), *_LISTS),
    *(*_BY_NODE, "columns", "node_columns"),
)


def read(source: Source) -> Instance:
    """An instance, or else GeoJSON, a grid of pandapower or node-link JSON."""
    document = expect(parse_json(source.text), dict, "the top level")
    if document.get("type") in ("FeatureCollection", "Feature"):
        from ftb_opt.formats.points import geojson  # At the top, it would load tables for every JSON file.

        return geojson.from_document(source, document)
    if document.get("_class") == "pandapowerNet" or (
        "bus" in document and "line" in document and "nodes" not in document
    ):
        from ftb_opt.formats.utilities import pandapower

        return pandapower.from_document(source, document)
    if "matroid" not in document and not str(document.get("format")).startswith("ftb-opt"):
        return node_link.from_document(source, document)
    check_version(document, FORMAT, VERSION)
    if unknown := set(document) - set(_KEYS):
        raise InputError(f"unknown key {min(unknown)!r}; an instance has {', '.join(_KEYS)}")
    stated = {key: value for key, value in document.items() if value is not None}
    matroid = matroid_from_json(stated.get("matroid"))
    ground = matroid.ground
    name_elements(source, ground, _names(stated, "names"))
    base = base_of(matroid)
    if isinstance(base, GraphicMatroid):
        name_nodes(source, base, _names(stated, "node_names"))
    elif isinstance(base, LinearMatroid):
        source.used |= {
            name for name in ("field", "polynomial") if getattr(source.options, name) == getattr(base, name)
        }
    if "weights" in stated:
        listed = expect(stated["weights"], list, '"weights"')
        name = expect(stated.get("weight_name", "weight"), str, '"weight_name"')
        ground.attributes = {
            name: check_weights([number_from_json(w, f"weights[{at}]") for at, w in enumerate(listed)], ground)
        }
        if not source.options.metric:
            source.options = replace(source.options, weight=source.options.weight or name)
    coordinates = _coordinates(stated.get("coordinates", []))
    if isinstance(matroid, GraphicMatroid):
        measure_links(source, matroid, coordinates)
    fields: dict[str, Any] = {key: _members(ground, stated.get(key, []), f'"{key}"') for key in MARK_NAMES}
    for key in SET_NAMES:
        sets = expect(stated.get(key, {}), dict, f'"{key}"')
        fields[key] = {name: _members(ground, members, f"{key[:-1]} {name!r}") for name, members in sets.items()}
    for key in stated.keys() & set(_LISTS):
        is_flag = DEFAULTS.get(key) is False and isinstance(stated[key], bool)
        fields[key] = stated[key] if is_flag else tuple(labels_from_json(stated[key], f'"{key}"'))
    fields |= {key: _by_node(stated[key], f'"{key}"') for key in _BY_NODE if key in stated}
    fields |= {key: whole_number(stated[key], f'"{key}"') for key in _COUNTS if key in stated}
    if isinstance(base, LinearMatroid) and "targets" in fields:
        fields["targets"] = tuple(
            tuple(number_from_json(entry, '"targets"') for entry in target) if isinstance(target, tuple) else target
            for target in fields["targets"]
        )
    nodes = Ground(getattr(base, "nodes", ()))
    return replace(
        assemble(source, matroid, coordinates, _block(stated, "columns", len(ground))),
        node_columns=Columns(nodes, (_block(stated, "node_columns", len(nodes)),)),
        **fields,
        name=expect(stated.get("name", ""), str, '"name"'),
        unit=expect(stated.get("unit", ""), str, '"unit"'),
        crs=expect(stated.get("crs", ""), str, '"crs"') or None,
        paths=_paths(ground, stated.get("paths", [])),
    )


def _block(stated: dict[str, Any], key: str, count: int) -> Block:
    cells = expect(stated.get(key, {}), dict, f'"{key}"')
    for name, values in cells.items():
        if len(expect(values, list, f'{name!r} in "{key}"')) != count:
            raise InputError(f'{name!r} in "{key}" must have {count:,} values, not {len(values):,}')
    return Block(cells, np.arange(count))


def _members(ground: Ground, values: Any, place: str) -> tuple[Any, ...]:
    return ground.labels(ground.positions(labels_from_json(values, place), place))


def _by_node(values: Any, place: str) -> dict[Any, Any]:
    entries = expect(values, list, place)
    if not all(isinstance(entry, list) and len(entry) == 2 for entry in entries):
        raise InputError(f"{place} must list [node, number]")
    nodes = labels_from_json([node for node, _ in entries], place)
    return {
        node: number_from_json(value, f"{place} of {node!r}") for node, (_, value) in zip(nodes, entries, strict=True)
    }


def _names(stated: dict[str, Any], key: str) -> dict[Any, str]:
    entries = labels_from_json(stated.get(key, []), f'"{key}"')
    if not all(isinstance(entry, tuple) and len(entry) == 2 and isinstance(entry[1], str) for entry in entries):
        raise InputError(f'"{key}" must list [label, name]')
    return dict(entries)


def _coordinates(values: Any) -> Mapping[Any, tuple[float, float]]:
    entries = labels_from_json(values, '"coordinates"')
    if not all(isinstance(entry, tuple) and len(entry) == 3 for entry in entries):
        raise InputError('"coordinates" must list [node, x, y]')
    return {node: (coordinate(x, f"node {node!r}"), coordinate(y, f"node {node!r}")) for node, x, y in entries}


def _paths(ground: Ground, values: Any) -> dict[Any, Floats]:
    paths = {}
    for entry in labels_from_json(values, '"paths"'):
        label, *points = entry if isinstance(entry, tuple) and entry else (entry,)
        if len(points) < 2 or not all(isinstance(point, tuple) and len(point) == 2 for point in points):
            raise InputError('"paths" must list [link, [x, y], [x, y], ...]')
        path = [[coordinate(value, f"the path of {label!r}") for value in point] for point in points]
        paths[ground[ground.position(label, '"paths"')]] = np.array(path)
    return paths


def instance_to_json(instance: Instance) -> dict[str, Any]:
    spec = matroid_to_json(instance.matroid)
    ground, weights = instance.matroid.ground, None
    stored = matroid_from_json(spec)  # A class may list its elements and nodes in another order than this object does.
    if instance.weights is not None:
        order = ground.positions_in_order(stored.ground, "the matroid")
        weights = [number_to_json(weight) for weight in weights_of(instance)[order].tolist()]

    def members(labels: Any, place: str) -> Any:
        return label_to_json(ground.labels(ground.positions(labels, place)))

    def listed(values: Any, key: str) -> Any:
        if values is None or isinstance(values, bool):
            return values or None
        return [
            _entry(value, is_vector=key == "targets" and isinstance(base, LinearMatroid))
            for value in collection(values, key)
        ]

    base = base_of(instance.matroid)
    values = {
        "format": FORMAT,
        "version": VERSION,
        "name": instance.name or None,
        "matroid": spec,
        "weight_name": instance.weight_name,
        "unit": instance.unit or None,
        "crs": instance.crs,
        "paths": [[label_to_json(label), *path.tolist()] for label, path in instance.paths.items()] or None,
        "weights": weights,
        **{key: None if (count := getattr(instance, key)) is None else whole_number(count, key) for key in _COUNTS},
        "coordinates": [[label_to_json(node), *map(float, point)] for node, point in instance.coordinates.items()]
        or None,
        "names": label_to_json(tuple(ground.names.items())) or None,
        "node_names": label_to_json(tuple(getattr(base, "node_names", {}).items())) or None,
        **{key: members(getattr(instance, key), key) or None for key in MARK_NAMES},
        **{key: listed(getattr(instance, key), key) for key in _LISTS},
    }
    nodes = Ground(getattr(base_of(stored), "nodes", ()))
    values["safe_nodes"] = values["safe_nodes"] or None
    values["columns"] = own_cells(instance.own_columns, ground, stored.ground, {}) or None
    values["node_columns"] = own_cells(instance.node_columns, nodes, nodes, {}) or None
    for key in _BY_NODE:
        by_node = getattr(instance, key)
        values[key] = (
            None
            if by_node is None
            else [[label_to_json(node), number_to_json(number)] for node, number in by_node.items()]
        )
    for key in SET_NAMES:
        sets = named_sets(getattr(instance, key), key)
        values[key] = {str(name): members(labels, f"{key[:-1]} {name!r}") for name, labels in sets} or None
    return {key: values[key] for key in _KEYS if values[key] is not None}


def _entry(value: Any, is_vector: bool) -> Any:
    if is_vector and not isinstance(value, str | int):
        return list(map(number_to_json, collection(value, "a target")))
    return label_to_json(value)
