"""A depth-first forest, from which all cuts of one or two links are read, and what any bond cuts off."""

import itertools
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ftb_opt.matroids.graph_loops import depth_first, first_covers
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.support.arrays import Array, Ints, Mask, as_ints, groups_of, join, mask_of, offsets


class DepthFirstForest:
    """Of some links. Nodes are numbered by their place in `order`, so each subtree runs from its root to its `end`.

    With the `components` of a job, only its terminals count in `smaller_sizes` and `splits`.
    """

    def __init__(self, graph: GraphicMatroid, links: Ints, components: Ints | None = None) -> None:
        self.links = links
        self.order, self.via, self.end = depth_first(len(graph.nodes), graph.tails[links], graph.heads[links])
        place = np.empty_like(self.order)
        place[self.order] = np.arange(len(place))
        tails, heads = place[graph.tails[links]], place[graph.heads[links]]
        self.highs, self.lows = np.minimum(tails, heads), np.maximum(tails, heads)
        (self.children,) = np.nonzero(self.via >= 0)
        self.root = np.maximum.accumulate(np.where(self.via < 0, np.arange(len(place)), 0))
        self.child_of = np.full(len(graph), -1)
        self.child_of[links[self.via[self.children]]] = self.children
        self._counted_before = np.arange(len(place) + 1) if components is None else offsets(components[self.order] >= 0)

    @cached_property
    def _others(self) -> Ints:
        """The links outside the forest, but for loops. Each covers the tree path between its ends."""
        return np.flatnonzero(~mask_of(self.via[self.children], len(self.links)) & (self.highs != self.lows))

    @cached_property
    def _covers(self) -> Ints:
        """For each of the `children`, how many links cover the one above it."""
        lows, highs = (np.bincount(ends[self._others], minlength=len(self.order)) for ends in (self.lows, self.highs))
        leaving = offsets(lows - highs)
        return leaving[self.end[self.children]] - leaving[self.children]

    @cached_property
    def bridges(self) -> Ints:
        return np.sort(self.links[self.via[self.children[self._covers == 0]]])

    def small_cuts(self, size: int, safe: Mask) -> Iterator[Ints]:
        """Every bond of at most `size` links that are not safe, where that is 1 or 2.

        Two links are a bond if they have the same covers. Let e be the cover of a tree link whose upper end is lowest.
        Any link above that e covers too has all of its covers, so the sets are equal if e and their sizes are.
        """
        yield from self.bridges[~safe[self.bridges], None]
        if size > 1:
            others = self._others[np.argsort(-self.highs[self._others], kind="stable")]
            tree, covers, parents = self.via[self.children], self._covers, np.arange(len(self.order))
            parents[self.children] = self.highs[tree]
            lowest = first_covers(parents, self.lows[others], self.highs[others])[self.children]
            links = self.links[join([tree[covers > 0], others])]
            keys = join([covers[covers > 0] * len(others) + lowest[covers > 0], len(others) + np.arange(len(others))])
            links, keys = links[~safe[links]], np.unique(keys[~safe[links]], return_inverse=True)[1]
            for series in groups_of(np.where(np.bincount(keys)[keys] > 1, keys, -1)):
                yield from map(as_ints, itertools.combinations(np.sort(links[series]).tolist(), 2))

    def smaller_sizes(self, bridges: Ints) -> Ints:
        return np.minimum(*self.totals(bridges, self._counted_before))

    def totals(self, bridges: Ints, before: Array) -> tuple[Array, Array]:
        """Of an amount at each node, given its sum `before` each place: what lies below each bridge, and above it."""
        tops = self.child_of[bridges]
        below, roots = before[self.end[tops]] - before[tops], self.root[tops]
        return below, before[self.end[roots]] - before[roots] - below

    def splits(self, bond: Ints) -> bool:
        """Whether nodes that count lie on both of its sides."""
        (bounds, root), before = self._one_side(bond), self._counted_before
        inside = before[bounds[1::2]].sum() - before[bounds[::2]].sum()
        return bool(0 < inside < before[self.end[root]] - before[root])

    def _one_side(self, bond: Ints) -> tuple[list[int], int]:
        """Where each run of the nodes under an odd number of its links starts and ends, and the root of their tree."""
        tops = [top for top in self.child_of[bond].tolist() if top >= 0]
        return sorted([*tops, *map(self.end.item, tops)]), self.root.item(tops[0])

    def smaller_side(self, bond: Ints, most: int) -> tuple[Ints, int]:
        """Up to `most` of its nodes, and the number of those that count."""
        (bounds, root), before = self._one_side(bond), self._counted_before.item
        count = sum(map(before, bounds[1::2])) - sum(map(before, bounds[::2]))
        total = before(self.end.item(root)) - before(root)
        if 2 * count > total:
            bounds, count = [root, *bounds, self.end.item(root)], total - count
        return self._nodes_within(bounds, most), count

    def far_side(self, bond: Ints) -> Ints:
        """The nodes that it cuts off from the first node of their tree."""
        return self._nodes_within(self._one_side(bond)[0], len(self.order))

    def _nodes_within(self, bounds: list[int], most: int) -> Ints:
        runs = [
            self.order[first : min(last, first + most)] for first, last in zip(bounds[::2], bounds[1::2], strict=True)
        ]
        return np.sort(np.concatenate(runs))[:most]
