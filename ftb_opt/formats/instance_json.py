"""The project's own instance format."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ftb_opt.formats import node_link
from ftb_opt.formats.assemble import assemble
from ftb_opt.formats.json_values import (
    check_version,
    expect,
    label_to_json,
    labels_from_json,
    number_from_json,
    number_to_json,
    parse_json,
)
from ftb_opt.formats.matroid_json import matroid_from_json, matroid_to_json
from ftb_opt.formats.names import name_elements, name_nodes
from ftb_opt.formats.network import measure_links
from ftb_opt.formats.numbers import coordinate
from ftb_opt.formats.source import Source
from ftb_opt.matroids import GraphicMatroid, LinearMatroid
from ftb_opt.matroids.ground import Ground
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.question import named_sets
from ftb_opt.problem.weights import check_weights
from ftb_opt.support.arrays import as_ints
from ftb_opt.support.checks import whole_number
from ftb_opt.support.errors import InputError

FORMAT, VERSION = "ftb-opt/instance", 2
_KEYS = (
    "format",
    "version",
    "name",
    "matroid",
    "weight_name",
    "weights",
    "k",
    "safe",
    "scenarios",
    "coordinates",
    "names",
    "node_names",
)


def read(source: Source) -> Instance:
    """An instance, or else node-link JSON."""
    document = expect(parse_json(source.text), dict, "the top level")
    if "matroid" not in document and not str(document.get("format")).startswith("ftb-opt"):
        return node_link.from_document(source, document)
    check_version(document, FORMAT, VERSION)
    if unknown := set(document) - set(_KEYS):
        raise InputError(f"unknown key {min(unknown)!r}; an instance has {', '.join(_KEYS)}")
    stated = {key: value for key, value in document.items() if value is not None}
    matroid = matroid_from_json(stated.get("matroid"))
    ground = matroid.ground
    name_elements(source, ground, _names(stated, "names"))
    if isinstance(matroid, GraphicMatroid):
        name_nodes(source, matroid, _names(stated, "node_names"))
    elif isinstance(matroid, LinearMatroid):
        source.used |= {
            name for name in ("field", "polynomial") if getattr(source.options, name) == getattr(matroid, name)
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
    scenarios = expect(stated.get("scenarios", {}), dict, '"scenarios"')
    return replace(
        assemble(source, matroid, coordinates),
        safe=_members(ground, stated.get("safe", []), '"safe"'),
        scenarios={name: _members(ground, members, f"scenario {name!r}") for name, members in scenarios.items()},
        k=whole_number(stated["k"], '"k"') if "k" in stated else None,
        name=expect(stated.get("name", ""), str, '"name"'),
    )


def _members(ground: Ground, values: Any, place: str) -> tuple[Any, ...]:
    return ground.labels(ground.positions(labels_from_json(values, place), place))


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


def instance_to_json(instance: Instance) -> dict[str, Any]:
    spec = matroid_to_json(instance.matroid)
    ground, weights = instance.matroid.ground, None
    if instance.weights is not None:
        # A class may list its elements in another order than this object has them.
        order = as_ints([ground.position(label, "the matroid") for label in matroid_from_json(spec).ground])
        weights = [number_to_json(weight) for weight in check_weights(instance.weights, ground)[order].tolist()]

    def members(labels: Any, place: str) -> Any:
        return label_to_json(ground.labels(ground.positions(labels, place)))

    values = (
        FORMAT,
        VERSION,
        instance.name or None,
        spec,
        instance.weight_name,
        weights,
        None if instance.k is None else whole_number(instance.k, "k"),
        members(instance.safe, "safe") or None,
        {
            str(name): members(labels, f"scenario {name!r}")
            for name, labels in named_sets(instance.scenarios, "scenarios")
        }
        or None,
        [[label_to_json(node), *map(float, point)] for node, point in instance.coordinates.items()] or None,
        label_to_json(tuple(ground.names.items())) or None,
        label_to_json(tuple(getattr(instance.matroid, "node_names", {}).items())) or None,
    )
    return {key: value for key, value in zip(_KEYS, values, strict=True) if value is not None}
