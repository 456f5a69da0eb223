"""A graph with more links, which leaves every label as it is."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ftb_opt.formats.stating.names import name_elements, name_nodes
from ftb_opt.formats.stating.pair_labels import WithCopiedPairs, WithPairs, copy_name, has_keys
from ftb_opt.formats.text.source import Source
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.ground import Ground
from ftb_opt.support.arrays import Ints, join


def with_links(
    source: Source, graph: GraphicMatroid, tails: Ints, heads: Ints, own: Sequence[Any] | None
) -> GraphicMatroid:
    """The new links keep their `own` labels, if those are no mere ends and are not taken. Otherwise they go by their
    ends, with a key if there are parallels.
    """
    old = graph.ground
    if own is not None and not getattr(own, "undirected", False) and not any(label in old for label in own):
        ground = Ground([*old, *own])
    else:
        ground = Ground([*old, *_by_ends(graph, tails, heads)], undirected=old.undirected)
    return _grown(source, graph, tails, heads, ground)


def with_unlinked_pairs(source: Source, graph: GraphicMatroid, tails: Ints, heads: Ints) -> GraphicMatroid:
    """As `with_links`, for rising pairs of nodes that have no link yet. They can be millions, so no label is made."""
    return _grown(source, graph, tails, heads, WithPairs(graph, tails, heads))


def with_copied_links(source: Source, graph: GraphicMatroid, copied: Ints, count: int) -> GraphicMatroid:
    """Each link at these rising positions is there `count` times."""
    old, originals = graph.ground, np.repeat(copied, count - 1)
    tails, heads = graph.tails[originals], graph.heads[originals]
    if not isinstance(old, WithPairs):
        return with_links(source, graph, tails, heads, None if old.undirected else copy_names(old, copied, count))
    copied = copied[copied < len(old.pairs.old)]
    listed = len(copied) * (count - 1)
    labels: list[Any] = [] if old.undirected else copy_names(old, copied, count)
    if old.undirected or any(old.find_label(label) is not None for label in labels):
        labels = list(_by_ends(graph, tails[:listed], heads[:listed]))
    ground = WithCopiedPairs(old, Ground(labels, undirected=old.undirected), count - 1)
    return _grown(source, graph, tails, heads, ground)


def copy_names(ground: Ground, copied: Ints, count: int) -> list[str]:
    return [copy_name(label, number) for label in ground.labels(copied) for number in range(2, count + 1)]


def _grown(source: Source, graph: GraphicMatroid, tails: Ints, heads: Ints, ground: Ground) -> GraphicMatroid:
    grown = GraphicMatroid._from_arrays(graph.nodes, join([graph.tails, tails]), join([graph.heads, heads]), ground)
    name_elements(source, ground, graph.ground.names)
    ground.remarks = graph.ground.remarks
    name_nodes(source, grown, graph.node_names)
    return grown


def _by_ends(graph: GraphicMatroid, tails: Ints, heads: Ints) -> Iterator[tuple[Any, ...]]:
    nodes, is_keyed = list(graph.nodes), has_keys(graph.ground)
    listed = len(graph.ground.more_than_ends)  # Pairs that had no link are parallel to none of these.
    parallels = Counter(map(frozenset, zip(graph.tails[:listed].tolist(), graph.heads[:listed].tolist(), strict=True)))
    for ends in zip(tails.tolist(), heads.tolist(), strict=True):
        pair, link = frozenset(ends), (nodes[ends[0]], nodes[ends[1]])
        while is_keyed and graph.ground.find_label((*link, parallels[pair])) is not None:
            parallels[pair] += 1
        yield (*link, parallels[pair]) if is_keyed or parallels[pair] else link
        parallels[pair] += 1
