"""The complete graph on many points, whose links are priced from coordinates and never all listed."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, NoReturn

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.ground import Ground, Label
from ftb_opt.matroids.unlisted import Listing, Unlisted
from ftb_opt.support.arrays import Array, Floats, Ints, as_ints, join
from ftb_opt.support.errors import InputError, UnknownElement

_MOST_ENDS = 4 * 10**6  # Of the links in a set. A solve lists several times as many.
_LONGEST = 2**62 // (10 * _MOST_ENDS)  # Sums of longer links could overflow.


class Metric(NamedTuple):
    """The `lengths` of links between points, and what bounds them below.

    Take the distance in the `norm` (1, 2 or infinity) between two `places`, or on a `sphere` of radius 1 the arc over
    that chord. Multiply it by `stretch`, and take off the `error`. For whole lengths, add `rounding` and cut it down.
    """

    lengths: Callable[[Ints, Ints], Array]
    places: Floats
    norm: float = 2
    sphere: bool = False
    stretch: float = 1
    error: float = 0
    rounding: float | None = None


class PointPairs(Unlisted, GraphicMatroid):
    """A link is labelled (u, v). That of the nodes at u < v has the position v (v - 1) / 2 + u."""

    def __init__(self, nodes: Sequence[Any], metric: Metric, node_names: Mapping[Any, str]) -> None:
        self.nodes, self.metric, self.node_names = nodes, metric, node_names
        self.pair_count = len(nodes) * (len(nodes) - 1) // 2
        self.ground, self.weights = _PairGround(self), _Lengths(self)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} on {self.pair_count} elements>"

    def refusal(self, cause: str = "this") -> InputError:
        return InputError(
            f"{cause} needs a list of all links, and the {self.pair_count:,} between {len(self.nodes):,} points are "
            "too many; what works without one is to solve for a given k, and to examine, draw or write a given set"
        )

    def _unlisted(self) -> NoReturn:
        raise self.refusal()

    tails = heads = property(_unlisted)

    def rank(self, elements: Iterable[Label] | None = None) -> int:
        return len(self.nodes) - 1 if elements is None else super().rank(elements)

    def basis_at(self, order: Ints, limit: int | None = None) -> Ints:
        return order[GraphicMatroid._from_arrays(self.nodes, *ends_at(order)).basis_at(np.arange(len(order)), limit)]

    def ends(self, edge: int) -> tuple[Any, Any]:
        head = (1 + math.isqrt(1 + 8 * int(edge))) // 2
        return self.nodes[edge - head * (head - 1) // 2], self.nodes[head]

    @cached_property
    def order(self) -> Ints:
        """The nodes as the leaves of a k-d tree: each aligned run of 2^i is split across its widest axis."""
        order, count = np.arange(len(self.nodes)), len(self.nodes)
        for level in range((count - 1).bit_length(), 0, -1):
            places, starts, run = self.metric.places[order], np.arange(0, count, 1 << level), np.arange(count) >> level
            widest = (np.maximum.reduceat(places, starts) - np.minimum.reduceat(places, starts)).argmax(axis=1)
            order = order[np.lexsort((places[np.arange(count), widest[run]], run))]
        return order

    def listing(self, labels: Iterable[Label], k: int = 0) -> Listing:
        """A ring in which each node is linked to the next j has no cut of fewer than 2j links, or is complete."""
        given, count = self.ground.positions(labels), len(self.nodes)
        if count * min(k + 1, count) > _MOST_ENDS:
            raise InputError(
                f"at k = {k}, a set for {count:,} points has over {_MOST_ENDS // 2:,} links; that is too many"
            )
        steps = range(1, min(k // 2 + 1, count // 2) + 1)
        ring = join(positions_of(self.order, np.roll(self.order, step)) for step in steps)
        positions = np.unique(join([given, ring if k else self.basis_at(join([given, ring]))]))
        return self.listing_at(positions[np.lexsort(ends_at(positions)[::-1])])

    def listing_at(self, positions: Ints) -> Listing:
        tails, heads = ends_at(positions)
        graph, lengths = SomePairs._from_arrays(self.nodes, tails, heads), self.metric.lengths(tails, heads)
        assert isinstance(graph, SomePairs)
        graph.whole, graph.node_names = self, self.node_names
        graph.ground.aliases.append(_ByWhole(self, positions))
        is_huge = lengths.dtype.kind == "i" and lengths.max(initial=0) > _LONGEST
        return Listing(graph, lengths.astype(object) if is_huge else lengths)


class SomePairs(GraphicMatroid):
    """The links of a listing. A restriction of it is a plain graph."""

    whole: PointPairs


def positions_of(tails: Ints, heads: Ints) -> Ints:
    high = np.maximum(tails, heads)
    return high * (high - 1) // 2 + np.minimum(tails, heads)


def ends_at(positions: Ints) -> tuple[Ints, Ints]:
    heads = ((1 + np.sqrt(1 + 8 * positions)) / 2).astype(np.int64)  # Exact below 2^52.
    return positions - heads * (heads - 1) // 2, heads


class _PairGround(Ground):
    def __init__(self, pairs: PointPairs) -> None:
        super().__init__((), undirected=True)
        self.pairs = pairs

    def __len__(self) -> int:
        raise self.pairs.refusal()

    def __iter__(self) -> Iterator[Any]:
        raise self.pairs.refusal()

    def __repr__(self) -> str:
        return f"Ground({self[0]!r}, ...)"

    def __getitem__(self, position: Any) -> Any:
        if isinstance(position, slice) or not 0 <= position < self.pairs.pair_count:
            raise self.pairs.refusal()
        return self.pairs.ends(position)

    @cached_property
    def _numbers(self) -> dict[Any, int]:
        numbers = {node: number for number, node in enumerate(self.pairs.nodes)}
        return {name: numbers[node] for node, name in self.pairs.node_names.items()} | numbers

    def find(self, label: Any) -> int | None:
        if not (isinstance(label, tuple) and len(label) == 2):
            return None
        try:
            low, high = sorted(self._numbers[node] for node in label)
        except (KeyError, TypeError):
            return None
        return high * (high - 1) // 2 + low if low < high else None

    def position(self, label: Any, name: str) -> int:
        if (position := self.find(label)) is None:
            raise UnknownElement(f"unknown element {label!r} in {name}; labels look like {self[0]!r}")
        return position

    def _is_mask(self, given: Any, members: list[Any]) -> bool:
        return isinstance(given, Mapping) and super()._is_mask(given, members)

    def labels(self, positions: Ints) -> tuple[Any, ...]:
        return tuple(map(self.pairs.ends, positions.tolist()))


class _Lengths(Mapping[Any, Any]):
    def __init__(self, pairs: PointPairs) -> None:
        self.pairs = pairs

    def __getitem__(self, label: Any) -> Any:
        if (position := self.pairs.ground.find(label)) is None:
            raise KeyError(label)
        return self.pairs.metric.lengths(*ends_at(as_ints([position]))).item()

    def __iter__(self) -> Iterator[Any]:
        raise self.pairs.refusal()

    def __len__(self) -> int:
        return self.pairs.pair_count


class _ByWhole:
    """Finds a listed link by any label that the whole graph knows for it."""

    def __init__(self, whole: PointPairs, positions: Ints) -> None:
        self.whole, self.positions = whole, positions

    @cached_property
    def _places(self) -> dict[int | None, int]:
        return {position: place for place, position in enumerate(self.positions.tolist())}

    def __call__(self, label: Any) -> int | None:
        return self._places.get(self.whole.ground.find(label))
