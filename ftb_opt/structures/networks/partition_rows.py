"""Partition rows in graphs: p parts need p - 1 + k edges between them, as the row of that flat.

Where every cut needs two edges or more, half the sum of the cut rows already says this. So the family is for
the other cases: scenarios, k = 0, and safe edges, one of which can satisfy a cut.
"""

from collections.abc import Iterator

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.point import Point
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.rows import Row, flat_row
from ftb_opt.structures.networks.lift import HalvedSum
from ftb_opt.support.arrays import groups_of
from ftb_opt.support.deadline import checkpoint

_LEVELS = 8  # Thresholds tried for each point. Each takes a pass over the graph.


class PartitionRows:
    def __init__(self, problem: Problem, graph: GraphicMatroid) -> None:
        self.problem, self.graph = problem, graph
        self.threats = [threat for threat in problem.threats if not threat.k or problem.safe.any()]

    def __call__(self, point: Point) -> Iterator[Row]:
        graph = self.graph
        for threat in self.threats:
            # The parts are what the heaviest edges join, at a few thresholds.
            supply = (point.x * self.problem.strength(threat)).round(6)
            levels = np.unique(supply[supply > 0])
            for level in [*levels[:: -max(1, len(levels) // _LEVELS)], np.inf]:
                checkpoint()
                roots = graph.roots_at(np.flatnonzero(supply >= level))
                parts = groups_of(roots)
                if (corank := self.problem.rank - (len(roots) - len(parts))) > 1:
                    between = np.flatnonzero(roots[graph.tails] != roots[graph.heads])
                    yield flat_row(self.problem, threat, between, corank, HalvedSum(parts))
