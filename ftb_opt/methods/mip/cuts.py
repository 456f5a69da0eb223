"""Rows that tighten the LP beyond what feasibility needs. Each family is one file.

A family is a class built from a problem, with `applies(problem)` and a call that gives rows for a point.
"""

from collections import deque
from collections.abc import Callable, Iterable
from typing import Protocol

import numpy as np

from ftb_opt.matroids.graph_kernels import adjacency
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.point import Point
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.rows import Row, flat_row, is_integral, most_violated, size_row
from ftb_opt.problem.separation import Separator
from ftb_opt.structures.codes.griesmer import GriesmerRows
from ftb_opt.structures.networks.partition_rows import PartitionRows
from ftb_opt.structures.networks.zero_half import ZeroHalfRows
from ftb_opt.support.arrays import Floats, as_ints


class Family(Protocol):
    def __init__(self, problem: Problem) -> None: ...

    @staticmethod
    def applies(problem: Problem) -> bool: ...

    def __call__(self, point: Point) -> Iterable[Row]: ...


_MAX_IDLE_CALLS = 10
FAMILIES: tuple[type[Family], ...] = (GriesmerRows, PartitionRows, ZeroHalfRows)


class Cuts:
    """The separation oracle and every family that applies to a problem. With `lifts`, all rows carry one."""

    def __init__(self, problem: Problem, rng: np.random.Generator, lifts: bool = False) -> None:
        self.needed = Separator(problem, rng)
        self.lifts = lifts
        self._rng = rng
        self._recent: deque[Floats] = deque(maxlen=4)
        self._families = [family(problem) for family in FAMILIES if family.applies(problem)]
        matroid = problem.matroid
        self.permanent_rows = len(matroid.nodes) if isinstance(matroid, GraphicMatroid) else 1

    def stronger(self, x: Floats, known: list[Row]) -> list[Row]:
        """Violated rows of the families. Some are derived from the `known` rows."""
        if is_integral(x):
            return []
        point = Point(x, np.mean(self._recent or [x], axis=0), known, self._rng, self.lifts)
        self._recent.append(x)
        return most_violated((row for family in self._families for row in family(point)), x, self.needed.limit)

    def in_tree(self, start: list[Row]) -> Callable[[Floats], list[Row]]:
        """`stronger` for a solver whose LP we cannot see: rows that were tight of late stand in for it."""
        idle = dict.fromkeys(start, 0)

        def stronger(x: Floats) -> list[Row]:
            for row, calls in list(idle.items()):
                idle[row] = 0 if row.violation(x) > -0.01 else calls + 1
                if idle[row] > _MAX_IDLE_CALLS:
                    del idle[row]
            found = self.stronger(x, [row for row, calls in idle.items() if not calls])
            idle.update(dict.fromkeys(found, 0))
            return found

        return stronger


def first_rows(problem: Problem) -> list[Row]:
    """The rows of every LP: in a graph one for each node with a link, in node order, and elsewhere the size bound."""
    threat, graph = problem.threats[0], problem.matroid
    if isinstance(graph, GraphicMatroid):
        links = np.flatnonzero(graph.tails != graph.heads)
        starts, _, arcs = adjacency(len(graph.nodes), graph.tails[links], graph.heads[links])
        stars = np.split(links[arcs // 2], starts[1:-1])
        return [flat_row(problem, threat, star, lift=as_ints([v])) for v, star in enumerate(stars) if len(star)]
    return [size_row(problem)]
