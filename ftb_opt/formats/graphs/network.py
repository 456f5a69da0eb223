"""What all readers of graphs share: collecting nodes and links into an instance."""

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ftb_opt.formats.graphs import streets
from ftb_opt.formats.graphs.arcs import merge_arcs
from ftb_opt.formats.graphs.links import Links
from ftb_opt.formats.graphs.unused import note_unused
from ftb_opt.formats.options import METRICS
from ftb_opt.formats.points.geometry import distances
from ftb_opt.formats.stating.assemble import as_number, assemble
from ftb_opt.formats.stating.attributes import marked
from ftb_opt.formats.stating.names import name_elements, name_nodes
from ftb_opt.formats.stating.node_roles import NodeRoles
from ftb_opt.formats.text.limits import within_limit
from ftb_opt.formats.text.source import Source
from ftb_opt.formats.text.words import AXES, named, plain_name
from ftb_opt.matroids.devices import base_of
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.ground import Ground
from ftb_opt.problem.columns import Block, Columns
from ftb_opt.problem.instance import Instance
from ftb_opt.support.arrays import Array, Floats, as_ints, mask_of
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import counted, quoted

GROUP_OF_PARTS = "group (of parts)"
"""The attribute by which the links that are one line, or one transformer, fail together."""
_MADE_BY_US = (*METRICS, GROUP_OF_PARTS)


class Network:
    """Links in file order. With `numbered`, the nodes are 1..numbered."""

    def __init__(self, source: Source, numbered: int | None = None) -> None:
        self.source = source
        self.numbered = None if numbered is None else within_limit(numbered, "nodes")
        self.nodes: dict[Any, int] = {}
        self.coordinates: dict[Any, tuple[float, float]] = {}
        self.node_names: dict[Any, Any] = {}
        self.roles = NodeRoles(source)
        self.node_records: dict[Any, Mapping[Any, Any]] = {}  # The attributes of each node that has any.
        self.merges = False
        self.links: list[tuple[Any, Any]] = []
        self.attributes: list[Mapping[Any, Any]] = []
        self.paths: list[Floats | None] = []  # It is empty, or has an entry for every link.

    def add_node(self, node: Any, place: str, attributes: Mapping[Any, Any] | None = None) -> None:
        if node in self.nodes:
            raise InputError(f"{place}: node {node!r} is defined twice")
        self.nodes[node] = len(self.nodes)
        if attributes:
            self.node_records[node] = attributes
            if point := place_of(attributes):
                self.coordinates[node] = point
            self.node_names[node] = next((attributes[name] for name in named(attributes, ("name", "label"))), None)
            self.roles.add(node, attributes)

    def add_ends(self, ends: Sequence[Any], attributes: Mapping[Any, Any]) -> None:
        """Add a link, in a file that lists no nodes apart from their links."""
        for node in ends:
            self.nodes.setdefault(node, len(self.nodes))
        self.add_link(ends, attributes, "")

    def add_link(self, ends: Sequence[Any], attributes: Mapping[Any, Any], place: str) -> None:
        for node in ends:
            if not (node in self.nodes if self.numbered is None else 1 <= node <= self.numbered):
                raise InputError(f"{place}: a link ends at {node!r}, which is not a node")
        self.links.append((ends[0], ends[1]))
        self.attributes.append(attributes)

    def merge_nodes(self, kept_for: Mapping[Any, Any]) -> None:
        """Each of these nodes gives way to another, which takes over what it states. Call this before adding links."""
        self.roles.merge(kept_for)
        for node, kept in kept_for.items():
            del self.coordinates[node]
            self.node_names.pop(node, None)
            if record := self.node_records.pop(node, None):
                self.node_records[kept] = {**record, **self.node_records.get(kept, {})}
        self.nodes = {node: at for at, node in enumerate(each for each in self.nodes if each not in kept_for)}

    def accept_arcs(self, evidence: str = "the graph is directed") -> None:
        """Call this for a directed graph. The options must say what an arc is."""
        if self.source.use("merge_arcs"):
            self.merges = True
        elif self.source.options.kind == "graph":
            self.source.notes.append("each arc is taken as an undirected link of its own; --merge-arcs joins opposites")
        else:
            raise InputError(
                f"{evidence}; pass --merge-arcs to take opposite arcs as one link, "
                "or --kind graph to take each arc as a link that fails on its own"
            )

    def take_as_listed(self) -> None:
        """Call this for a list of links that does not say whether they are arcs."""
        self.merges = bool(self.source.use("merge_arcs"))
        if not self.merges:
            _note_both_ways(self.source, self._as_arrays())

    def _as_arrays(self) -> Links:
        nodes = tuple(self.nodes) if self.numbered is None else range(1, self.numbered + 1)
        ends = as_ints(
            [self.nodes[node] if self.numbered is None else node - 1 for link in self.links for node in link]
        )
        return Links(nodes, ends[0::2], ends[1::2])

    def instance(
        self,
        labels: Sequence[Any] | None = None,
        keys: Sequence[Any] = (),
        names: Sequence[Any] = (),
        own: Block | None = None,
    ) -> Instance:
        """Links are labelled by `labels`, or else (u, v), or (u, v, key) if the file has keys or parallel links.

        Their `own` columns are their attributes, unless they come from a table.
        """
        within_limit(len(self.links), "elements")
        if self.merges:
            kept = merge_arcs(self.source, self.links, self.attributes)
            self.links, self.attributes = [self.links[at] for at in kept], list(kept.values())
            labels, keys, names = (each and [each[at] for at in kept] for each in (labels, keys, names))  # type: ignore[assignment]
            self.paths = self.paths and [self.paths[at] for at in kept]
            own = own and own.take(as_ints(list(kept)))
        known = dict.fromkeys(name for attributes in self.attributes for name in attributes)
        columns = {name: [attributes.get(name) for attributes in self.attributes] for name in known}
        ground = link_labels(self.links, keys) if labels is None else Ground.of(labels, "the links")
        graph = _graph(self.source, self._as_arrays(), ground, names)
        own = own or Block({name: columns[name] for name in known if name not in _MADE_BY_US}, np.arange(len(ground)))
        instance = graph_instance(
            self.source, graph, columns, self.coordinates, self.node_names, self.roles.values, own
        )
        courses = zip(ground, self.paths if instance.matroid is graph else (), strict=False)
        paths = {label: path for label, path in courses if path is not None}
        return replace(instance, paths=paths, **self.node_fields())

    @property
    def node_attributes(self) -> list[Any]:
        """Their names, in order."""
        return list(dict.fromkeys(name for record in self.node_records.values() for name in record))

    def node_fields(self) -> dict[str, Any]:
        """Those of an instance that the attributes of nodes fill."""
        block = Block.of_records(list(self.node_records.values()), self.node_attributes)
        return self.roles.fields() | {"node_columns": Columns(Ground(list(self.node_records)), (block,))}

    def note_unused(self, instance: Instance, used: Collection[Any] = (), used_of_nodes: Collection[Any] = ()) -> None:
        """Call this where a file can have attributes of any name. Some may have been `used` already."""
        names = dict.fromkeys(name for attributes in self.attributes for name in attributes if name not in used)
        note_unused(self.source, instance, names, [name for name in self.node_attributes if name not in used_of_nodes])


def listed_instance(
    source: Source,
    links: Links,
    columns: Mapping[Any, Sequence[Any]],
    node_names: Mapping[Any, Any],
    labels: Sequence[Any] | None,
    names: Sequence[Any],
    own: Block,
) -> Instance:
    """What a `Network` makes of a list of links, from whole columns. Only merging arcs needs each link by itself."""
    if source.use("merge_arcs"):
        network = Network(source)
        network.node_names = dict(node_names)
        for row, link in enumerate(links):
            network.add_ends(link[:2], {name: values[row] for name, values in columns.items()})
        network.take_as_listed()
        return network.instance(labels, names=names, own=own)
    _note_both_ways(source, links)
    within_limit(len(links), "elements")
    ground = Ground(links, undirected=True) if labels is None else Ground.of(labels, "the links")
    return graph_instance(source, _graph(source, links, ground, names), columns, None, node_names, own=own)


def _graph(source: Source, links: Links, ground: Ground, names: Sequence[Any]) -> GraphicMatroid:
    if names:
        name_elements(source, ground, dict(zip(ground, names, strict=False)))
    return GraphicMatroid._from_arrays(links.nodes, links.tails, links.heads, ground)


def _note_both_ways(source: Source, links: Links) -> None:
    if both_ways := links.count_both_ways():
        source.notes.append(
            f"{counted(both_ways, 'pair')} of nodes linked in both directions: each direction is taken as a link "
            "that fails on its own; --merge-arcs takes the two as one"
        )


def link_labels(links: list[tuple[Any, Any]], keys: Sequence[Any] = ()) -> Ground:
    if keys and None not in keys and len(set(zip(map(frozenset, links), keys, strict=True))) == len(keys):
        return Ground([(*link, key) for link, key in zip(links, keys, strict=True)], undirected=True)
    seen: Counter[frozenset[Any]] = Counter()
    keyed = []
    for link in links:
        keyed.append((*link, seen[frozenset(link)]))
        seen[frozenset(link)] += 1
    return Ground(links if len(seen) == len(links) else keyed, undirected=True)


def graph_instance(
    source: Source,
    graph: GraphicMatroid,
    attributes: Mapping[Any, Sequence[Any] | Array],
    coordinates: Mapping[Any, tuple[float, float]] | None = None,
    node_names: Mapping[Any, Any] | None = None,
    node_roles: Collection[Any] = (),
    own: Block | None = None,
) -> Instance:
    """`node_roles` names the attributes of nodes that --ignore may pass over."""
    if source.use("kind") not in (None, "graph", "points"):
        raise InputError(f"holds a graph, so --kind {source.options.kind} does not apply")
    ignored = [] if "ignore" in source.used else source.use("ignore") or []  # A table has passed over its own.
    known = [*attributes, *node_roles, *source.ignored_elsewhere]
    if unknown := [name for name in ignored if not named(known, [plain_name(name)])]:
        raise InputError(f"has no attribute for --ignore called {unknown[0]!r}; it has {quoted(known, 20) or 'none'}")
    passed_over = named(attributes, list(map(plain_name, ignored)))
    graph.ground.attributes = {name: values for name, values in attributes.items() if name not in passed_over}
    name_nodes(source, graph, node_names or {})
    measure_links(source, graph, coordinates or {})
    return assemble(source, graph, coordinates, own)


def measure_links(source: Source, graph: GraphicMatroid, coordinates: Mapping[Any, tuple[float, float]]) -> None:
    """With --metric, make the distance between a link's ends its weight."""
    if not (metric := source.use("metric")):
        return
    if source.places_of:
        coordinates = {**coordinates, **source.places_of(graph)}
    lengths: Any = link_lengths(graph, coordinates, metric)
    if np.isnan(lengths).any():
        is_priced = ~mask_of(graph.ground.positions(marked(source, graph.ground, "installed")), len(graph))
        if len(lacking := np.flatnonzero(np.isnan(lengths) & is_priced)):
            ends = graph.nodes[graph.tails[lacking[0]]], graph.nodes[graph.heads[lacking[0]]]
            raise InputError(
                f"--metric needs coordinates, and node {next(end for end in ends if end not in coordinates)!r} has "
                "none; only a link that is installed, as all are with --new-links, can do without them"
            )
        lengths = [None if math.isnan(length) else length for length in lengths.tolist()]
    graph.ground.attributes = {**graph.ground.attributes, metric: lengths}
    if source.options.unweighted or source.options.weight not in (None, metric):
        source.notes.append(
            f"--metric has no effect beside --{'unweighted' if source.options.unweighted else 'weight'}"
        )
    source.options = replace(source.options, weight=source.options.weight or metric)


def link_lengths(graph: GraphicMatroid, coordinates: Mapping[Any, tuple[float, float]], metric: str) -> Floats:
    """Not a number where an end has no coordinates."""
    points = np.array([coordinates.get(node, (np.nan, np.nan)) for node in graph.nodes]).reshape(-1, 2)
    return distances(points, graph.tails, graph.heads, metric)


def place_of(attributes: Mapping[Any, Any]) -> tuple[float, float] | None:
    """A node's coordinates, under any of the usual names, as numbers or as text."""
    values = {plain_name(name): value for name, value in attributes.items()}
    if isinstance(values.get("graphics"), dict):
        values |= values["graphics"]
    for pair in (values.get("pos"), *((values.get(x), values.get(y)) for x, y in AXES)):
        if isinstance(pair, list | tuple) and len(pair) == 2:
            x, y = map(as_number, pair)
            if all(type(value) in (int, float) and abs(value) < 1e15 for value in (x, y)):
                return float(x), float(y)
    return None


def from_networkx(source: Source, graph: Any, drawn_labels: Mapping[Any, str] | None = None) -> Instance:
    """Nodes go by their labels, or else by those in a drawing. One with only an id is shown by its `name`."""
    network, labels = Network(source), dict(graph.nodes(data="label"))
    edges = list(graph.edges(data=True))
    is_street_map = any(streets.is_street(data) for *_, data in edges)
    if graph.is_directed():
        network.merges = source.options.kind is None and is_street_map  # Then it is known what opposite arcs are.
        if source.use("merge_arcs") or not network.merges:
            network.accept_arcs()
    nodes = _distinct({node: label or (drawn_labels or {}).get(node) for node, label in labels.items()})
    for node, data in graph.nodes(data=True):
        network.add_node(nodes[node], "the nodes", data)
        if nodes[node] != node:
            network.node_names.pop(nodes[node], None)
    for u, v, data in edges:
        network.add_link((nodes[u], nodes[v]), data, "the links")
    instance = _street_instance(network, graph.is_directed()) if is_street_map else network.instance()
    network.note_unused(instance, (streets.SHAPE, streets.NAME) if is_street_map else ())
    if nodes != (before := _distinct(labels)):
        former = {nodes[node]: before[node] for node in nodes}
        instance.matroid.ground.former = link_labels([(former[u], former[v]) for u, v in network.links])
    return instance


def _street_instance(network: Network, is_directed: bool) -> Instance:
    """Its links have the shapes and the names of their streets."""
    network.paths = list(map(streets.shape_of, network.attributes))
    pairs = zip(network.attributes, network.paths, strict=True)
    if unread := sum(path is None and bool(each.get(streets.SHAPE)) for each, path in pairs):
        network.source.notes.append(
            f"the {streets.SHAPE!r} of {counted(unread, 'street')} is no LINESTRING of two or more points, so it is "
            "drawn straight"
        )
    if is_directed:
        network.coordinates = streets.corners_of(network.links, network.paths) | network.coordinates
    instance = network.instance()
    ground, names = base_of(instance.matroid).ground, map(streets.name_of, network.attributes)
    ground.remarks = {label: name for label, name in zip(ground, names, strict=True) if name}
    return instance


def _distinct(labels: Mapping[Any, Any]) -> dict[Any, Any]:
    """Where labels repeat, the node's id tells them apart."""
    names = {node: label if isinstance(label, str) and label else node for node, label in labels.items()}
    while repeated := {name for name, count in Counter(names.values()).items() if count > 1}:
        names = {node: f"{name}#{node}" if name in repeated else name for node, name in names.items()}
    return names
