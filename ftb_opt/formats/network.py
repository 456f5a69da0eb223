"""What all readers of graphs share: collecting nodes and links into an instance."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ftb_opt.arrays import Array, Ints, as_ints
from ftb_opt.errors import InputError
from ftb_opt.formats.assemble import assemble, plain_name
from ftb_opt.formats.geometry import distances
from ftb_opt.formats.instance import Instance
from ftb_opt.formats.limits import within_limit
from ftb_opt.formats.source import Source
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.ground import Ground


class Network:
    """Links in file order. With `numbered`, the nodes are 1..numbered."""

    def __init__(self, source: Source, numbered: int | None = None) -> None:
        self.source = source
        self.numbered = None if numbered is None else within_limit(numbered, "nodes")
        self.nodes: dict[Any, int] = {}
        self.coordinates: dict[Any, tuple[float, float]] = {}
        self.links: list[tuple[Any, Any]] = []
        self.attributes: list[Mapping[Any, Any]] = []

    def add_node(self, node: Any, place: str) -> None:
        if node in self.nodes:
            raise InputError(f"{place}: node {node!r} is defined twice")
        self.nodes[node] = len(self.nodes)

    def add_link(self, ends: Sequence[Any], attributes: Mapping[Any, Any], place: str) -> None:
        for node in ends:
            if not (node in self.nodes if self.numbered is None else 1 <= node <= self.numbered):
                raise InputError(f"{place}: a link ends at {node!r}, which is not a node")
        self.links.append((ends[0], ends[1]))
        self.attributes.append(attributes)

    def accept_arcs(self) -> None:
        if self.source.options.kind != "graph":
            raise InputError("the graph is directed; pass --kind graph to take each arc as an undirected link")
        self.source.notes.append("each arc is taken as an undirected link of its own")

    def instance(self, labels: Sequence[Any] | None = None, keys: Sequence[Any] = ()) -> Instance:
        """Links are named by `labels`, or else (u, v), or (u, v, key) if the file has keys or parallel links."""
        within_limit(len(self.links), "elements")
        nodes = tuple(self.nodes) if self.numbered is None else range(1, self.numbered + 1)
        ends = as_ints(
            [self.nodes[node] if self.numbered is None else node - 1 for link in self.links for node in link]
        )
        names = dict.fromkeys(name for attributes in self.attributes for name in attributes)
        columns = {name: [attributes.get(name) for attributes in self.attributes] for name in names}
        ground = Ground(self._own_labels(keys), undirected=True) if labels is None else Ground.of(labels, "the links")
        return graph_instance(self.source, nodes, ends[0::2], ends[1::2], columns, self.coordinates, ground)

    def _own_labels(self, keys: Sequence[Any]) -> list[Any]:
        if keys and None not in keys and len(set(zip(map(frozenset, self.links), keys, strict=True))) == len(keys):
            return [(*link, key) for link, key in zip(self.links, keys, strict=True)]
        seen: Counter[frozenset[Any]] = Counter()
        keyed = []
        for link in self.links:
            keyed.append((*link, seen[frozenset(link)]))
            seen[frozenset(link)] += 1
        return self.links if len(seen) == len(self.links) else keyed


def graph_instance(
    source: Source,
    nodes: Sequence[Any],
    tails: Ints,
    heads: Ints,
    attributes: Mapping[Any, Sequence[Any] | Array],
    coordinates: Mapping[Any, tuple[float, float]],
    ground: Ground | None = None,
) -> Instance:
    if source.options.kind not in (None, "graph", "points"):
        raise InputError(f"holds a graph, so --kind {source.options.kind} does not apply")
    matroid = GraphicMatroid._from_arrays(nodes, tails, heads, ground)
    matroid.ground.attributes = dict(attributes)
    if metric := source.options.metric:
        if unplaced := [node for node in nodes if node not in coordinates]:
            raise InputError(f"--metric needs coordinates, and node {unplaced[0]!r} has none")
        points = np.array([coordinates[node] for node in nodes]).reshape(-1, 2)
        matroid.ground.attributes[metric] = distances(points, tails, heads, metric)
        source.options = replace(source.options, weight=source.options.weight or metric)
    return assemble(source, matroid, coordinates)


def place_of(attributes: Mapping[Any, Any]) -> tuple[float, float] | None:
    """A node's coordinates, under any of the usual names."""
    values = {plain_name(name): value for name, value in attributes.items()}
    if isinstance(values.get("graphics"), dict):
        values |= values["graphics"]
    pairs = [(values.get(x), values.get(y)) for x, y in (("longitude", "latitude"), ("lon", "lat"), ("x", "y"))]
    for pair in (values.get("pos"), *pairs):
        if (
            isinstance(pair, list | tuple)
            and len(pair) == 2
            and all(type(v) in (int, float) and abs(v) < 1e15 for v in pair)
        ):
            return float(pair[0]), float(pair[1])
    return None


def from_networkx(source: Source, graph: Any) -> Instance:
    """Nodes go by their labels. Where labels repeat, the node's id tells them apart."""
    network = Network(source)
    if graph.is_directed():
        network.accept_arcs()
    labels = {node: data.get("label") for node, data in graph.nodes(data=True)}
    names = {node: label if isinstance(label, str) and label else node for node, label in labels.items()}
    while repeated := {name for name, count in Counter(names.values()).items() if count > 1}:
        names = {node: f"{name}#{node}" if name in repeated else name for node, name in names.items()}
    for node, data in graph.nodes(data=True):
        network.add_node(names[node], "the nodes")
        if place := place_of(data):
            network.coordinates[names[node]] = place
    defaults = graph.graph.get("edge_default")
    for u, v, data in graph.edges(data=True):
        network.add_link((names[u], names[v]), (defaults if isinstance(defaults, dict) else {}) | data, "the links")
    return network.instance()
