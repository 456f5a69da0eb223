"""Partition rows in graphs, for where one link can satisfy a cut: a safe one, or any once no more can fail.

Take t parts and a rest, each with a terminal, and let d = k + 1. Contract the s safe links that a set has between
them. That leaves t - s parts or more outside the rest, each with d vulnerable links. So the vulnerable links out of
each part, and d for each safe link, add up to d t. At k = 0 this asks for a spanning tree, and each link counts once.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ftb_opt.matroids.graph_loops import grow_forest
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.oracle.interface import Point
from ftb_opt.problem.oracle.rows import EPSILON, Row
from ftb_opt.problem.outages import Outage
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.structures.networks.cuts.sides import terminal_groups
from ftb_opt.structures.networks.rows.pebbles import Pebbles
from ftb_opt.support.arrays import Floats, Ints, Mask, mask_of
from ftb_opt.support.deadline import checkpoint


class _Games(NamedTuple):
    """How the pebble game is played: from so many seeds, up to so many nodes, and once with each leeway."""

    seeds: int
    largest: int
    leeways: tuple[float, ...]


_FOR_SAFE_LINKS = _Games(30, 50, (0.1, -1e-5))  # The order of nodes matters, and small rows keep the LP fast.
_FOR_TREES = _Games(1, 2**40, (1e-5, -1e-5))  # One game over all nodes is exact.


class PartitionRows:
    def __init__(self, problem: Problem, graph: GraphicMatroid) -> None:
        self.problem, self.graph = problem, graph
        self.terminals = terminal_groups(problem, graph)

    def __call__(self, point: Point) -> Iterator[Row]:
        problem = self.problem
        for outage in problem.outages_at(point.x):
            if outage.k and not (problem.safe.any() and problem.keeps_full_rank):
                continue
            works = ~mask_of(outage.lost, problem.size)
            groups = self.terminals if problem.keeps_full_rank else self.graph.joined_by(np.flatnonzero(works))
            for nodes in groups:
                checkpoint()
                yield from self._rows(outage, works, nodes, point)

    def _rows(self, outage: Outage, works: Mask, terminals: Ints, point: Point) -> Iterator[Row]:
        graph, need, x = self.graph, outage.k + 1, point.x * works
        is_shared = self.problem.safe | (need == 1)
        home = self._homes(terminals, x)
        tails, heads = home[graph.tails], home[graph.heads]
        used = np.flatnonzero((x > EPSILON) & (tails != heads))
        supplies = (x * ~is_shared)[used], (need * x * is_shared)[used]
        game = Pebbles(len(terminals), tails[used], heads[used], *supplies, need)
        count, largest, leeways = _FOR_SAFE_LINKS if outage.k else _FOR_TREES
        seeds = point.rng.permutation(len(terminals))[:count]
        found = {
            parts.tobytes(): parts for leeway in leeways for parts in game.short_partitions(seeds, largest, leeway)
        }
        for parts in found.values():
            left, right = parts[tails], parts[heads]
            between = np.flatnonzero((left != right) & works)
            coefficients = np.where(is_shared[between], need, 2 - (np.minimum(left, right)[between] < 0))
            part_count = int(np.count_nonzero(parts == np.arange(len(parts))))
            nodes = np.flatnonzero(parts[home] >= 0)
            reason = Reason(Rule.SAFE_PARTITION, nodes, graph.nodes, (parts[home[nodes]],), outage)
            yield Row(between, coefficients, need * part_count, reason)

    def _homes(self, terminals: Ints, x: Floats) -> Ints:
        """For each node, the place of the terminal that the heaviest links tie it to."""
        graph, count = self.graph, len(self.graph.nodes)
        place = np.zeros(count, dtype=np.int64)
        place[terminals] = np.arange(len(terminals))
        if len(terminals) == count:
            return place
        order, nodes = np.argsort(-x, kind="stable"), np.arange(count)
        tails, heads = graph.tails[order], graph.heads[order]
        as_one = grow_forest(nodes, terminals[1:], terminals[:-1], count)[1]
        taken = grow_forest(as_one, tails, heads, count)[0]
        roots = grow_forest(nodes, tails[taken], heads[taken], count)[1]
        place[roots[terminals]] = place[terminals]
        return place[roots]
