"""GraphML graphs, interpreted by networkx."""

import warnings
from typing import Any
from xml.etree.ElementTree import SubElement, tostring

from ftb_opt.formats.graphs.network import from_networkx
from ftb_opt.formats.text.source import Source
from ftb_opt.formats.text.xml import parse_xml
from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError


def read(source: Source) -> Instance:
    import networkx as nx

    root = parse_xml(source)
    if root.tag != "graphml" or len(graphs := list(root.iter("graph"))) != 1:
        raise InputError("expected a <graphml> element with exactly one <graph> in it")
    nodes = [node.get("id") for node in graphs[0].iter("node")]
    declared = set(nodes)
    if len(declared) < len(nodes):
        raise InputError(f"node {next(node for node in nodes if nodes.count(node) > 1)!r} is defined twice")
    for number, edge in enumerate(graphs[0].iter("edge")):
        edge.set("id", str(number))  # networkx merges parallel links that share an id or a key.
        for end in (edge.get("source"), edge.get("target")):
            if end not in declared:
                raise InputError(f"edge {number + 1} ends at {end!r}, which is not a node")
    links = {id(edge) for edge in graphs[0].iterfind("edge")}
    for element in (*root, *graphs[0], *root.iter("edge")):
        if {"source", "target"} <= element.attrib.keys() and id(element) not in links:
            ends = f"from {element.get('source')!r} to {element.get('target')!r}"
            raise InputError(f"<{element.tag}> {ends} is no <edge> of the <graph>, and would be lost")
    _apply_defaults(root)
    drawn_labels = _take_drawing(root)
    _settle_direction(source, graphs[0])
    root.attrib = {"xmlns": "http://graphml.graphdrawing.org/xmlns"}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            graph = nx.parse_graphml(tostring(root, encoding="unicode"), force_multigraph=True)
    except (nx.NetworkXError, ValueError, TypeError, AttributeError, KeyError) as error:
        raise InputError(f"is not valid GraphML: {str(error)[:200]}") from None
    return from_networkx(source, graph, drawn_labels)


def _apply_defaults(root: Any) -> None:
    """Write each key's default where it applies. networkx loses those of keys for "all", which is the default."""
    for key in root.iterfind("key"):
        if "yfiles.type" not in key.attrib:
            key.set("attr.name", key.get("attr.name") or key.get("id", ""))
        if (default := key.find("default")) is None:
            continue
        key.remove(default)
        for kind in [kind for kind in ("node", "edge") if key.get("for", "all") in (kind, "all")]:
            for element in root.iter(kind):
                if default.text and all(data.get("key") != key.get("id") for data in element.iterfind("data")):
                    SubElement(element, "data", key=key.get("id", "")).text = default.text.strip()


def _take_drawing(root: Any) -> dict[str, str]:
    """The labels of the nodes in a yEd drawing. Their places, and the labels of edges, become plain data."""

    def state(element: Any, name: str, text: str) -> None:
        if name in stated:
            return
        if root.find(f"key[@id='drawn-{name}']") is None:
            SubElement(root, "key", {"id": f"drawn-{name}", "attr.name": name, "attr.type": "string"})
        SubElement(element, "data", key=f"drawn-{name}").text = text

    def label_of(element: Any, tag: str) -> str:
        return next(filter(None, (" ".join((label.text or "").split()) for label in element.iter(tag))), "")

    stated = {key.get("attr.name") for key in root.iterfind("key")}
    for node in root.iter("node"):
        if (box := node.find("data/*/Geometry")) is not None:
            state(node, "x", box.get("x", ""))
            state(node, "y", box.get("y", ""))
    for edge in root.iter("edge"):
        if label := label_of(edge, "EdgeLabel"):
            state(edge, "label", label)
    return {node.get("id"): label_of(node, "NodeLabel") for node in root.iter("node")}


def _settle_direction(source: Source, graph: Any) -> None:
    """A graph is directed if any edge is. yEd calls every graph directed, and draws no arrows on the others."""
    default = "true" if graph.get("edgedefault") == "directed" else "false"
    directed = False
    for edge in graph.iter("edge"):
        arrows = edge.find("data/*/Arrows")
        is_plain_line = arrows is not None and arrows.get("source") == arrows.get("target") == "none"
        directed |= edge.attrib.pop("directed", default) in ("true", "1") and not is_plain_line
    # An option that says what arcs are keeps them arcs, and with that the order of the links.
    directed |= default == "true" and bool(source.options.kind or source.options.merge_arcs)
    graph.set("edgedefault", "directed" if directed else "undirected")
