"""The parts of a tree that are still to be searched."""

import heapq
import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ftb_opt.methods.mip.lp.program import Basis
from ftb_opt.support.arrays import Array, Floats

_MOST_BYTES = 2**29  # Beyond this, the search goes depth first, which opens no more nodes than it closes.


class Box(NamedTuple):
    """Whole bounds on the variables."""

    lower: Array
    upper: Array

    def narrowed(self, reduced: Floats, room: float) -> "Box":
        """Each unit that a variable moves from its cheaper end adds its reduced cost to the bound."""
        reach = np.floor(room / np.maximum(np.abs(reduced), 1e-9) + 1e-9)
        lower = np.where(reduced < 0, np.maximum(self.lower, self.upper - reach), self.lower)
        return Box(lower, np.where(reduced > 0, np.minimum(self.upper, self.lower + reach), self.upper))

    def within(self, other: "Box") -> "Box":
        return Box(np.maximum(self.lower, other.lower), np.minimum(self.upper, other.upper))

    def split(self, variable: int, value: float) -> tuple["Box", "Box"]:
        """Below and above a fractional value, in as few bytes as will do."""
        kind = np.min_scalar_type(int(self.upper.max()))
        lower, upper = self.lower.astype(kind), self.upper.astype(kind)
        raised, lowered = lower.copy(), upper.copy()
        lowered[variable], raised[variable] = math.floor(value), math.ceil(value)
        return Box(lower, lowered), Box(raised, upper)


class Node(NamedTuple):
    bound: float
    depth: int
    box: Box
    basis: Basis


class OpenNodes:
    """The lowest bound first, and among equals the newest."""

    def __init__(self) -> None:
        self._heap: list[tuple[float, int, Node]] = []
        self._stack: list[Node] = []
        self._numbers = itertools.count()

    def __iter__(self) -> Iterator[Node]:
        return itertools.chain((node for *_, node in self._heap), self._stack)

    def __len__(self) -> int:
        return len(self._heap) + len(self._stack)

    @property
    def bound(self) -> float:
        return min([entry[0] for entry in self._heap[:1]] + [node.bound for node in self._stack], default=math.inf)

    def push(self, node: Node, is_next: bool = False) -> None:
        size = sum(array.nbytes for array in (*node.box, *node.basis))
        if is_next or size * len(self._heap) > _MOST_BYTES:
            self._stack.append(node)
        else:
            heapq.heappush(self._heap, (node.bound, -next(self._numbers), node))

    def pop(self) -> Node:
        return self._stack.pop() if self._stack else heapq.heappop(self._heap)[-1]
