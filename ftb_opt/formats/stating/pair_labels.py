"""The labels of all new links and of their copies. They can be millions, so each is made or found when asked for."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.ground import Computed, Ground
from ftb_opt.support.arrays import Ints
from ftb_opt.support.text import label_text, printable


def has_keys(ground: Ground) -> bool:
    return ground.undirected and len(ground) > 0 and len(ground[0]) == 3


def copy_name(label: Any, number: int) -> str:
    """The element itself is number 1."""
    return f"{label_text(label)}#{number}"


class _Pairs(NamedTuple):
    """The `old` labels, and then (u, v) for each of these rising pairs, with the `key` if there is one."""

    old: Ground
    nodes: Ground
    tails: Ints
    heads: Ints
    key: tuple[int, ...]

    def label(self, position: int) -> Any:
        if (at := position - len(self.old)) < 0:
            return self.old[position]
        return self.nodes[self.tails.item(at)], self.nodes[self.heads.item(at)], *self.key

    def number_of(self, u: Any, v: Any) -> int | None:
        first, second = self.nodes.find(u), self.nodes.find(v)
        if first is None or second is None:
            return None
        tail, head = sorted((first, second))
        start, stop = self.tails.searchsorted([tail, tail + 1]).tolist()
        at = start + int(self.heads[start:stop].searchsorted(head))
        return at if at < stop and self.heads[at] == head else None


class WithPairs(Ground):
    def __init__(self, graph: GraphicMatroid, tails: Ints, heads: Ints) -> None:
        old = graph.ground
        self.pairs = _Pairs(old, Ground(graph.nodes), tails, heads, (0,) if has_keys(old) else ())
        super().__init__(Computed(self.pairs.label, range(len(old) + len(tails))), undirected=old.undirected)

    @property
    def more_than_ends(self) -> Sequence[Any]:
        return self.pairs.old

    def find_label(self, label: Any) -> int | None:
        pairs = self.pairs
        if (position := pairs.old.find_label(label)) is not None:
            return position
        is_a_pair = isinstance(label, tuple) and len(label) >= 2 and label[2:] == pairs.key
        at = pairs.number_of(*label[:2]) if is_a_pair else None
        return None if at is None else len(pairs.old) + at


class _Copies(NamedTuple):
    """The `base`, the copies `of_old` links, and then `extra` copies of each pair."""

    base: WithPairs
    of_old: Ground
    extra: int

    @property
    def start(self) -> int:
        return len(self.base) + len(self.of_old)

    def label(self, position: int) -> Any:
        if position < self.start:
            return self.base[position] if position < len(self.base) else self.of_old[position - len(self.base)]
        pair, copy = divmod(position - self.start, self.extra)
        original = self.base[len(self.base.pairs.old) + pair]
        return (*original[:2], copy + 1) if self.base.undirected else copy_name(original, copy + 2)


class WithCopiedPairs(Ground):
    def __init__(self, base: WithPairs, of_old: Ground, extra: int) -> None:
        self._copies = copies = _Copies(base, of_old, extra)
        size = copies.start + extra * len(base.pairs.tails)
        super().__init__(Computed(copies.label, range(size)), undirected=base.undirected)

    @property
    def more_than_ends(self) -> Sequence[Any]:
        return [*self._copies.base.pairs.old, *self._copies.of_old]

    def find_label(self, label: Any) -> int | None:
        base, of_old, extra = copies = self._copies
        if (position := base.find_label(label)) is not None:
            return position
        if (position := of_old.find_label(label)) is not None:
            return len(base) + position
        for u, v, key in self._readings(label):
            if key in range(1, extra + 1) and (pair := base.pairs.number_of(u, v)) is not None:
                return copies.start + pair * extra + int(key) - 1
        return None

    def _readings(self, label: Any) -> list[tuple[Any, ...]]:
        """As two ends and a key, which is 1 for the first copy."""
        if self.undirected:
            return [label] if isinstance(label, tuple) and len(label) == 3 else []
        if not (found := isinstance(label, str) and re.fullmatch("(.*)#([0-9]{1,9})", label)):
            return []
        cuts = [(found[1][: dash.start()], found[1][dash.end() :]) for dash in re.finditer("–", found[1])]
        nodes = self._nodes_by_text
        return [(nodes[u], nodes[v], int(found[2]) - 1) for u, v in cuts if u in nodes and v in nodes]

    @cached_property
    def _nodes_by_text(self) -> dict[str, Any]:
        return {printable(str(node)): node for node in self._copies.base.pairs.nodes}
