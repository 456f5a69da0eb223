"""The coefficients that a row in a graph gives to edges which are not in the model yet.

For a cut the extension is just its side: an edge that leaves it has coefficient 1.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from ftb_opt.support.arrays import Array, Ints, as_ints, join


class Tabled(ABC):
    """Most rows leave the LP before anything is priced against them, so the table is built on first use."""

    _table: tuple[Ints, Array] | None = None

    def table(self, node_count: int) -> tuple[Ints, Array]:
        """Some nodes, and the coefficient of each pair of them. The last row and column are any other node."""
        if self._table is None:
            self._table = self._build(node_count)
        return self._table

    @abstractmethod
    def _build(self, node_count: int) -> tuple[Ints, Array]: ...


class Partition(Tabled):
    """An edge between `parts` counts once, or if it `counts_ends`, for each end outside the rest, which is part -1."""

    def __init__(self, parts: Ints, counts_ends: bool) -> None:
        self._parts, self._counts_ends = parts, counts_ends

    def _build(self, node_count: int) -> tuple[Ints, Array]:
        nodes = np.flatnonzero(self._parts >= 0)
        parts = np.append(self._parts[nodes], -1)
        table = (parts != parts[:, None]).astype(np.int8)
        table[:-1, :-1] *= 1 + self._counts_ends
        return nodes, table


class HalvedSum(Tabled):
    """Half the sum of an edge's coefficients under other extensions, rounded up; or 0 if it ends at a `dead` node.

    The sides among the `halves` count half, and any edge leaves an even number of them.
    """

    def __init__(self, parts: Sequence["Extension"], dead: Sequence[int] = (), halves: Sequence[Ints] = ()) -> None:
        self._parts, self._dead, self._halves = parts, list(dead), halves

    def _build(self, node_count: int) -> tuple[Ints, Array]:
        sides = [part for part in self._parts if not isinstance(part, Tabled)]
        tables = [part.table(node_count) for part in self._parts if isinstance(part, Tabled)]
        weights = np.repeat(np.array([1, 0.5], dtype=np.float32), [len(sides), len(self._halves)])
        sides += self._halves
        self._parts = self._halves = ()
        members = np.concatenate(sides) if sides else as_ints()
        place = np.zeros(node_count, dtype=np.int64)
        place[members] = place[self._dead] = place[join(nodes for nodes, _ in tables)] = 1
        nodes = np.flatnonzero(place)
        place[nodes] = np.arange(len(nodes))
        inside = np.zeros((len(nodes) + 1, len(sides)), dtype=np.float32)
        inside[place[members], np.repeat(np.arange(len(sides)), list(map(len, sides)))] = 1
        one_way = (inside * weights) @ (1 - inside).T
        total = (one_way + one_way.T).astype(np.int32)
        for own_nodes, table in tables:
            at = np.full(len(nodes) + 1, -1)
            at[place[own_nodes]] = np.arange(len(own_nodes))
            total += table[at][:, at]
        total = (total + 1) >> 1
        total[place[self._dead]] = total[:, place[self._dead]] = 0
        return nodes, total.astype(np.int8 if total.max() < 128 else np.int32)


Extension: TypeAlias = Ints | Tabled
