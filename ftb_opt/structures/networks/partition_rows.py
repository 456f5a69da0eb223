"""Partition rows in graphs: p parts need p - 1 + k edges between them, as the row of that flat.

Where every cut needs two edges or more, half the sum of the cut rows already says this. So the family is for
the other cases: scenarios, k failures that are all groups, k = 0, and safe edges, one of which can satisfy a cut.
Between terminals it is always of use, and each part must hold a terminal.
"""

from collections.abc import Iterator

import numpy as np

from ftb_opt.matroids.graph_kernels import grow_forest
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.point import Point
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.rows import Row, flat_row
from ftb_opt.structures.networks.lift import HalvedSum
from ftb_opt.structures.networks.sides import terminal_groups
from ftb_opt.support.arrays import Floats, Ints, groups_of, join
from ftb_opt.support.deadline import checkpoint

_LEVELS = 8  # Thresholds tried for each point. Each takes a pass over the graph.


class PartitionRows:
    def __init__(self, problem: Problem, graph: GraphicMatroid) -> None:
        self.problem, self.graph = problem, graph
        self.is_always_of_use = problem.safe.any() or not problem.duty.needs_basis
        self.terminals = None if problem.duty.needs_basis else terminal_groups(problem, graph)

    def __call__(self, point: Point) -> Iterator[Row]:
        graph = self.graph
        for threat in self.problem.threats_at(point.x):
            if threat.k and not self.is_always_of_use:
                continue
            # The parts are what the heaviest edges join, at a few thresholds.
            supply = (point.x * self.problem.strength(threat)).round(6)
            levels = np.unique(supply[supply > 0])
            for level in [*levels[:: -max(1, len(levels) // _LEVELS)], np.inf]:
                checkpoint()
                roots = graph.roots_at(np.flatnonzero(supply >= level))
                if self.terminals is None:
                    parts = groups_of(roots)
                    corank = self.problem.rank - (len(roots) - len(parts))
                else:
                    parts = groups_of(roots := self._around_terminals(roots, supply, join(self.terminals)))
                    corank = sum(len(np.unique(roots[nodes])) - 1 for nodes in self.terminals)
                if corank > 1:
                    between = np.flatnonzero(roots[graph.tails] != roots[graph.heads])
                    yield flat_row(self.problem, threat, between, corank, HalvedSum(parts))

    def _around_terminals(self, roots: Ints, supply: Floats, terminals: Ints) -> Ints:
        """Join each part without a terminal to one with, by the heaviest edges."""
        graph, order = self.graph, np.argsort(-supply, kind="stable")
        tails, heads, held = graph.tails[order], graph.heads[order], np.unique(roots[terminals])
        as_one = np.where(np.isin(roots, held), held[:1].sum(), roots)
        taken = grow_forest(as_one, tails, heads, len(roots))[0]
        return grow_forest(roots, tails[taken], heads[taken], len(roots))[1]
