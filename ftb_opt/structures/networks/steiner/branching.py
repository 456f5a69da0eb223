"""Branching on whether a tree uses a node, with bounds from dual ascent.

These are weaker than an LP's, but take a hundredth of the time. That wins where a tree has few nodes beside its
terminals, and many to choose them from.
"""

import heapq
import itertools
import math
from typing import NamedTuple

import numpy as np

from ftb_opt.structures.networks.steiner.part import Part
from ftb_opt.support.arrays import Array, Ints, Mask, mask_of
from ftb_opt.support.deadline import checkpoint

_FIRST_DOUBLINGS = 5  # So often the number of splits may double before the bound has to rise.
_DOUBLINGS_BY_JUNCTIONS = 400  # Divided by the best tree's nodes that are no terminals. With many, the LP is faster.
_MOST_STEPS = 10**9  # A split takes a step for each arc, and a bit of memory,
_STEPS_PER_SPLIT = 4000  # and so many more of both.


class _Case(NamedTuple):
    """The trees that reach the `terminals` by some of the `arcs`, a mask in bits. The `junction` is to be decided."""

    bound: float
    order: int  # Among equal bounds the newest comes first, which leads down to a tree.
    terminals: Ints
    arcs: Array
    junction: int


def branch_on_nodes(part: Part, terminals: Ints, is_useful: Mask) -> None:
    """Prove the optimum, or give up once the bound rises too slowly for that.

    It tends to rise by the same amount each time that the splits double, which foretells how many are needed.
    """
    cases = _OpenCases(part)
    cases.add(terminals, np.flatnonzero(is_useful), 0.0)
    first_bound = cases.bound
    for splits in itertools.count(1):
        if math.isinf(cases.bound) or (room := part.room(cases.bound)) < 0:
            part.incumbent.declare_optimal()
            return
        part.raise_bound(cases.bound)
        gain = cases.bound - first_bound
        if math.log2(splits) > _doublings_allowed(part, gain / (gain + room) if gain else 0):
            return
        cases.split_lowest()


def _doublings_allowed(part: Part, closed_share: float) -> float:
    junctions = max(1, len(part.incumbent.best) + 1 - len(part.terminals))
    most = min(_DOUBLINGS_BY_JUNCTIONS / junctions, math.log2(_MOST_STEPS / (len(part.arc_costs) + _STEPS_PER_SPLIT)))
    return min(most, _FIRST_DOUBLINGS + closed_share * (most - _FIRST_DOUBLINGS))


class _OpenCases:
    """They hold every better tree whose leaves are terminals of the question."""

    def __init__(self, part: Part) -> None:
        self.part = part
        self._heap: list[_Case] = []
        self._orders = itertools.count(0, -1)

    @property
    def bound(self) -> float:
        return self._heap[0].bound if self._heap else math.inf

    def split_lowest(self) -> None:
        part, case = self.part, heapq.heappop(self._heap)
        arcs = np.flatnonzero(np.unpackbits(case.arcs))
        avoids_junction = (part.arc_tails[arcs] != case.junction) & (part.arc_heads[arcs] != case.junction)
        self.add(np.append(case.terminals, case.junction), arcs, case.bound)
        self.add(case.terminals, arcs[avoids_junction], case.bound)

    def add(self, terminals: Ints, arcs: Ints, known_bound: float) -> None:
        """Bound a case and search it for a tree. Keep it, with the arcs that still matter, unless that settles it."""
        checkpoint()
        part = self.part
        ascent = part.ascent(arcs, terminals)
        bound = ascent.bound()
        if math.isinf(bound) or part.room(bound := part.safe(bound)) < 0:
            return
        paid = arcs[ascent.remainders() == 0]
        part.search_along(paid, terminals[0], passes=0)
        if (room := part.room(bound)) < 0:
            return
        arcs = arcs[ascent.detours() <= room]
        is_undecided = mask_of(part.arc_heads[arcs], part.node_count)
        is_undecided[terminals] = False
        if not is_undecided.any():
            part.offer(self._edges_among(terminals))
            return
        forks = np.bincount(part.arc_tails[paid], minlength=part.node_count)
        junction = int(np.argmax(np.where(is_undecided, forks, -1)))
        bits = np.packbits(mask_of(arcs, len(part.arc_costs)))
        heapq.heappush(self._heap, _Case(max(bound, known_bound), next(self._orders), terminals, bits, junction))

    def _edges_among(self, nodes: Ints) -> Ints:
        """By their exact costs, so that the greedy tree is the cheapest on these nodes."""
        graph, edges = self.part.graph, self.part.problem.by_cost
        is_inside = mask_of(nodes, self.part.node_count)
        return edges[is_inside[graph.tails[edges]] & is_inside[graph.heads[edges]]]
