"""Other ways to name an element than by its label: by its name in the file, or a link by its ends."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from ftb_opt.formats.text.source import Source
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.ground import Ground
from ftb_opt.support.arrays import Ints


def usable_names(source: Source, labels: Sequence[Any], names: Mapping[Any, Any]) -> dict[Any, str]:
    """The names that say more than their labels, and cannot be taken for another name or label."""
    given = {label: name for label, name in names.items() if isinstance(name, str) and name and name != str(label)}
    texts = set(map(str, getattr(labels, "more_than_ends", labels))) if given else set()
    if clash := next((name for name in given.values() if name in texts), None):
        source.notes.append(f"the name {clash!r} is also the id of another, so only ids are used")
        return {}
    counts = Counter(given.values())
    return {label: name if counts[name] == 1 else f"{name}#{label}" for label, name in given.items()}


def name_elements(source: Source, ground: Ground, names: Mapping[Any, Any]) -> None:
    ground.names = usable_names(source, ground, names)
    if ground.names:
        add_aliases(ground, {name: ground.position(label, "names") for label, name in ground.names.items()})


def add_aliases(ground: Ground, positions: Mapping[Any, int]) -> None:
    ground.aliases.append(partial(_by_name, positions))


def name_nodes(source: Source, graph: GraphicMatroid, names: Mapping[Any, Any]) -> None:
    graph.node_names = usable_names(source, graph.nodes, names)
    graph.ground.aliases.append(ByEnds(graph))


def _by_name(positions: Mapping[Any, int], label: Any) -> int | None:
    return positions.get(label) if isinstance(label, str | int) else None


class ByEnds:
    """Finds (u, v) if one link joins them, and (u, v, key) among parallels. Ends go by label or by name."""

    def __init__(self, graph: GraphicMatroid) -> None:
        self.nodes, self.names, self.tails, self.heads = graph.nodes, graph.node_names, graph.tails, graph.heads
        self.labels: Sequence[Any] | None = graph.ground.listed if graph.ground.undirected else None

    @cached_property
    def _numbers(self) -> dict[Any, int]:
        numbers = {node: number for number, node in enumerate(self.nodes)}
        return {name: numbers[node] for node, name in self.names.items() if node in numbers} | numbers

    @cached_property
    def _sorted_pairs(self) -> tuple[Ints, Ints]:
        pairs = np.minimum(self.tails, self.heads) * len(self.nodes) + np.maximum(self.tails, self.heads)
        order = np.argsort(pairs, kind="stable")
        return pairs[order], order

    def between(self, u: Any, v: Any) -> list[int]:
        try:
            low, high = sorted((self._numbers[u], self._numbers[v]))
        except (KeyError, TypeError):
            return []
        (pairs, order), pair = self._sorted_pairs, low * len(self.nodes) + high
        return order[np.searchsorted(pairs, pair) : np.searchsorted(pairs, pair, "right")].tolist()

    def __call__(self, label: Any) -> int | None:
        if not isinstance(label, tuple) or len(label) not in (2, 3):
            return None
        links = self.between(*label[:2])
        if len(label) == 2 and len(links) > 1 and self.labels is not None:  # A later copy leaves the first its label.
            links = [at for at in links if len(self.labels[at]) == 2]
        if len(label) == 3:  # Links that have labels of their own are numbered in file order.
            keys = [(number,) if self.labels is None else self.labels[at][2:] for number, at in enumerate(links)]
            links = [at for at, key in zip(links, keys, strict=True) if key == label[2:]]
        return links[0] if len(links) == 1 else None
