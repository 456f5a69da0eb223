"""GraphML graphs, interpreted by networkx."""

import warnings
from xml.etree.ElementTree import tostring

from ftb_opt.errors import InputError
from ftb_opt.formats.instance import Instance
from ftb_opt.formats.network import from_networkx
from ftb_opt.formats.source import Source
from ftb_opt.formats.xml import parse_xml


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
    root.attrib = {"xmlns": "http://graphml.graphdrawing.org/xmlns"}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            graph = nx.parse_graphml(tostring(root, encoding="unicode"), force_multigraph=True)
    except (nx.NetworkXError, ValueError, TypeError, AttributeError, KeyError) as error:
        raise InputError(f"is not valid GraphML: {str(error)[:200]}") from None
    return from_networkx(source, graph)
