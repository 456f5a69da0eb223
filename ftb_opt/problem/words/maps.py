"""A job laid out in the plane, for pictures and pages."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ftb_opt.matroids.graph_loops import grow_forest
from ftb_opt.support.arrays import Floats, Ints, Mask, as_ints
from ftb_opt.support.sets import Sets


class Sites(NamedTuple):
    """For elements that stand at nodes: the node of each, and the links that each `uses`, if not all that are there.

    An element sees its node and both ends of those links. If the job `infers`, other nodes may follow from these.
    Where each link's loss is a scenario, `outages` has their names.
    """

    nodes: Ints
    infers: bool
    uses: Sets | None = None
    outages: Sequence[str] = ()
    link_names: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Map:
    """Nodes at `points`, of which only some are `placed` by their own coordinates, and the links between them.

    The elements are the links, or else stand at `sites`. Parallel links take turns, and a link may have its own path.
    If it `is_spread`, some nodes share a place, and stand on a ring around it.
    """

    nodes: Sequence[Any]
    points: Floats
    placed: Mask
    name: Callable[[int], str]
    tails: Ints
    heads: Ints
    turns: Ints
    paths: Mapping[int, Floats]
    sites: Sites | None = None
    is_spread: bool = False

    @property
    def pieces(self) -> Ints:
        """For each node, the first of its component."""
        return grow_forest(np.arange(len(self.points)), self.tails, self.heads, len(self.points))[1]

    @cached_property
    def _numbers(self) -> dict[Any, int]:
        return {node: at for at, node in enumerate(self.nodes)}

    def find(self, labels: Iterable[Any]) -> Ints:
        """Those that are nodes."""
        return as_ints([self._numbers[label] for label in labels if label in self._numbers])

    def lines(self, links: Ints) -> Sequence[Floats]:
        """Each link as some points. Parallel ones bend apart, so that all show."""
        low, high = self.points[np.sort([self.tails[links], self.heads[links]], axis=0)]
        turn = self.turns[links]
        bend = (0.08 * ((turn + 1) // 2) * (-1) ** turn)[:, None] * (high - low)[:, ::-1] * [1, -1]
        bent = np.stack([low, (low + high) / 2 + bend, high], axis=1)
        return [self.paths.get(link, line) for link, line in zip(links.tolist(), bent, strict=True)]

    def shortest(self, links: Ints, most: int) -> Ints:
        lengths = np.linalg.norm(self.points[self.tails[links]] - self.points[self.heads[links]], axis=1)
        return np.sort(links[np.argsort(lengths)[:most]])
