"""From users' sources, own k's and demand to a job."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.jobs import Keeping
from ftb_opt.problem.weights import Weights, parse_amounts
from ftb_opt.structures.networks.job import Connected, graph_of, keeping_connected, node_numbers, node_positions
from ftb_opt.structures.networks.supply.job import FOLLOWS_K
from ftb_opt.structures.networks.supply.wording import StatedSupply
from ftb_opt.support.arrays import Ints, join, mask_of
from ftb_opt.support.checks import whole_number
from ftb_opt.support.errors import InputError, warn
from ftb_opt.support.text import counted, quoted


def keeping_supplied(matroid: Matroid, question: Mapping[str, Any], group_count: int) -> Keeping:
    graph = graph_of(matroid, "sources, survive and demand")
    count, sources = len(graph.nodes), _sources(graph, question["sources"])
    own = _own_ks(graph, question["survive"])
    terminals = question["terminals"]
    if terminals is not None:
        named = [node_positions(graph, terminals, "terminals"), np.flatnonzero(own != FOLLOWS_K)]
        terminals = [graph.nodes[node] for node in join([*named, () if sources is None else sources]).tolist()]
    elif sources is not None:
        terminals = graph.nodes
    kept = keeping_connected(matroid, terminals, question["node_failures"], group_count)
    plain = kept.job
    assert isinstance(plain, Connected)
    fallible = plain.node_of[group_count:]
    order = np.argsort(~mask_of(join([() if sources is None else sources]), count)[fallible], kind="stable")
    most = len(matroid) + len(plain.node_of)  # No more can fail than there are.
    could_span = plain.needs_basis and sources is None
    job = StatedSupply(
        component=plain.component,
        node_of=join([plain.node_of[:group_count], fallible[order]]),
        dead=plain.dead,
        needs_basis=could_span,
        sources=sources,
        own=np.minimum(own, most) if (own != FOLLOWS_K).any() else None,
        could_span=could_span,
        demand=_demand(graph, question["demand"], plain.component),
    )
    if not len(order):
        return Keeping(matroid, job)
    lost = kept.lost.take(order)
    hit = lost if kept.hit is kept.lost else kept.hit.take(order)
    return Keeping(matroid, job, lost, hit, [kept.nodes[at] for at in order.tolist()])


def _sources(graph: GraphicMatroid, given: Any) -> Ints | None:
    if given is None:
        return None
    if not len(sources := node_positions(graph, given, "sources")):
        raise InputError("sources must name at least one node")
    return sources


def _by_node(graph: GraphicMatroid, given: Any, name: str) -> tuple[Ints, list[Any]]:
    """The nodes and the values of a mapping, or of the nodes' attribute of this name."""
    if isinstance(given, str):
        attribute, known = given, {key: None for values in graph.node_attributes.values() for key in values}
        if attribute not in known:
            advice = f"they have {quoted(known, 20)}" if known else "a file's column is named when the file is read"
            raise InputError(f"no node has an attribute {attribute!r} to use for {name}; {advice}")
        given = {node: own[attribute] for node, own in graph.node_attributes.items() if own.get(attribute) is not None}
    if not hasattr(given, "items"):
        raise InputError(f"{name} must map nodes to numbers, not be a {type(given).__name__}")
    pairs = list(given.items())
    nodes = node_numbers(graph, [node for node, _ in pairs], name)
    if len(repeated := np.flatnonzero(np.bincount(nodes) > 1)):
        raise InputError(f"node {graph.nodes[repeated[0]]!r} is in {name} twice")
    return nodes, [value for _, value in pairs]


def _own_ks(graph: GraphicMatroid, given: Any) -> Ints:
    own = np.full(len(graph.nodes), FOLLOWS_K)
    if given is not None:
        nodes, values = _by_node(graph, given, "survive")
        for node, value in zip(nodes.tolist(), values, strict=True):
            own[node] = min(whole_number(value, f"the k of node {graph.nodes[node]!r} in survive"), 2**31)
    return own


def _demand(graph: GraphicMatroid, given: Any, component: Ints) -> Weights | None:
    if given is None:
        return None
    values: list[Any] = [0] * len(graph.nodes)
    nodes, stated = _by_node(graph, given, "demand")
    for node, value in zip(nodes.tolist(), stated, strict=True):
        values[node] = value
    demand = parse_amounts(values, lambda node: f"the demand of node {graph.nodes[node]!r}")
    if len(left_out := np.flatnonzero((component < 0) & (demand.units > 0))):
        names = quoted(graph.nodes[node] for node in left_out.tolist())
        message = f"only terminals are kept, so the demand of {counted(len(left_out), 'other node')} is not counted"
        warn(f"{message}: {names}")
    return demand
