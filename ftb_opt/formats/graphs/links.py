"""Links as arrays of their ends' positions: their labels, and how they repeat."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ftb_opt.support.arrays import Ints, places_in_group


class Links(Sequence[tuple[Any, ...]]):
    """The labels (u, v), or (u, v, key) if any links are parallel, each made when it is asked for."""

    def __init__(self, nodes: Sequence[Any], tails: Ints, heads: Ints) -> None:
        self.nodes, self.tails, self.heads = nodes, tails, heads

    def __len__(self) -> int:
        return len(self.tails)

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return list(self._labels(at))
        ends = self.nodes[self.tails.item(at)], self.nodes[self.heads.item(at)]
        return ends if self._keys is None else (*ends, self._keys.item(at))

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        return self._labels(slice(None))

    def _labels(self, part: slice) -> Iterator[tuple[Any, ...]]:
        ends = [map(self.nodes.__getitem__, side[part].tolist()) for side in (self.tails, self.heads)]
        return zip(*ends, *([] if self._keys is None else [self._keys[part].tolist()]), strict=True)

    def _pairs(self) -> Ints:
        pairs = np.minimum(self.tails, self.heads)
        pairs *= len(self.nodes)
        pairs += np.maximum(self.tails, self.heads)
        return pairs

    @cached_property
    def _keys(self) -> Ints | None:
        pairs = self._pairs()
        ranked = np.sort(pairs)
        if not len(repeated := ranked[1:][ranked[1:] == ranked[:-1]]):
            return None
        # Only the links at a node with parallel links need the slower, stable sort.
        has_parallels = np.zeros(len(self.nodes), dtype=bool)
        has_parallels[repeated // len(self.nodes)] = True
        among = np.flatnonzero(has_parallels[np.minimum(self.tails, self.heads)])
        keys = np.zeros(len(pairs), dtype=np.int64)
        keys[among] = places_in_group(pairs[among])
        return keys

    def count_both_ways(self) -> int:
        """How many pairs of nodes are linked in both directions."""
        arcs = self._pairs()
        arcs *= 2
        arcs += self.tails > self.heads
        arcs.sort()
        return int(np.count_nonzero(arcs[1:] ^ arcs[:-1] == 1))
