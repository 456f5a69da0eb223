"""Points: beside lines they describe nodes, and alone they are the nodes."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ftb_opt.formats.graphs.network import Network
from ftb_opt.formats.graphs.unused import note_unused
from ftb_opt.formats.points.geojson.features import Feature, Point, as_name, labels_of, property_names
from ftb_opt.formats.points.geojson.systems import spot_of
from ftb_opt.formats.points.point_sets import linked_points
from ftb_opt.formats.tables.roles import headers
from ftb_opt.formats.text.words import named
from ftb_opt.problem.instance import Instance
from ftb_opt.support.text import counted

_NAMES = ("name", "label")


class _NodeFinder:
    """Finds the node that a point describes. An `id` often only numbers the features, so it must fit the place too."""

    def __init__(self, network: Network, properties: list[str], metric: str) -> None:
        self.coordinates, self.metric = dict(network.coordinates), metric
        self.by_text = {str(node): node for node in network.nodes}
        self.by_spot = {spot_of(point, metric): node for node, point in self.coordinates.items()}
        self.name_properties = named(properties, (*_NAMES, "osmid"))
        self.id_properties = [name for name in properties if _could_be_id_of_node(name)]

    def __call__(self, point: Feature) -> Any:
        """None if no line ends there."""
        spot = spot_of(point.start, self.metric)
        by_name, by_id = self._nodes_in(point, self.name_properties), self._nodes_in(point, self.id_properties)
        there = [node for node in (*by_name, *by_id) if spot_of(self.coordinates[node], self.metric) == spot]
        if there or by_name:
            return (there or by_name)[0]
        if spot in self.by_spot:
            return self.by_spot[spot]
        return next((node for node in by_id if self._is_nearest(node, point.start)), None)

    def _nodes_in(self, point: Feature, properties: Iterable[str]) -> list[Any]:
        names = (as_name(point.properties.get(name)) for name in properties)
        return [self.by_text[str(name)] for name in names if name is not None and str(name) in self.by_text]

    def _is_nearest(self, node: Any, point: Point) -> bool:
        least = self._tree.query(point)[0]
        return bool(np.linalg.norm(np.subtract(self.coordinates[node], point)) <= least * (1 + 1e-9))

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(list(self.coordinates.values()))


def _could_be_id_of_node(name: str) -> bool:
    return headers.words(name) == ("id",) or headers.is_about(name, ("node", "vertex", "junction", "bus"))


def describe_nodes(network: Network, points: list[Feature], metric: str) -> list[str]:
    """Let each point name or mark its node. Gives the properties by which nodes are found."""
    properties = property_names(points)
    find, astray, displaced = _NodeFinder(network, properties, metric), [], []
    for point in points:
        values = point.properties
        if (node := find(point)) is None:  # It must not be lost in silence, so it is a node that nothing reaches.
            names = [as_name(values[name]) for name in named(values, (*_NAMES, "id", "osmid"))]
            node = next((name for name in names if name is not None and str(name) not in find.by_text), point.place)
            astray.append(node)
            network.nodes.setdefault(node, len(network.nodes))
            network.coordinates[node] = point.start
        elif spot_of(network.coordinates[node], metric) != (spot := spot_of(point.start, metric)):
            displaced += [(node, find.by_spot[spot])] if spot in find.by_spot else []
        network.node_names[node] = next((values[name] for name in named(values, _NAMES)), None)
        network.roles.add(node, values)
        network.node_records[node] = {**network.node_records.get(node, {}), **values}
    if astray and network.source.options.snap is None:  # It may yet join them.
        network.source.notes.append(f"no line ends at {counted(len(astray), 'point')}, such as {astray[0]!r}")
    if displaced:
        network.source.notes.append(
            f"the name goes before the place for {counted(len(displaced), 'point')}, such as the one that is called "
            f"{displaced[0][0]!r} but stands at node {displaced[0][1]!r}"
        )
    return [*find.name_properties, *find.id_properties]


def link_all(network: Network, points: list[Feature], metric: str) -> Instance:
    source, (label, labels) = network.source, labels_of(points)
    nodes = labels or list(range(len(points)))
    for node, point in zip(nodes, points, strict=True):
        network.add_node(node, point.place, point.properties)
    places = np.array([point.start for point in points])
    instance = linked_points(source, nodes, places, metric, network.node_names, network.roles.values)
    note_unused(source, instance, [], [name for name in property_names(points) if name != label])
    return replace(instance, **network.node_fields())
