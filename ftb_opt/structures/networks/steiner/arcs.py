"""Trees that point away from a root, whose cuts give a far tighter LP than those of undirected trees."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.jobs import Job, Setting
from ftb_opt.problem.oracle.interface import Family, Point, RowFinder
from ftb_opt.problem.oracle.rows import EPSILON, MIN_VIOLATION, Row, flat_row
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.problem.solve.structure import LocalSearch, Tuning
from ftb_opt.structures.default import AnyMatroid
from ftb_opt.structures.networks.cuts.minimum import lean_sides
from ftb_opt.structures.networks.job import Connected
from ftb_opt.structures.networks.search.terminals import TerminalSearch
from ftb_opt.structures.networks.steiner.ascent import Ascent
from ftb_opt.support.arrays import NOTHING, Floats, Ints, as_ints, join, mask_of
from ftb_opt.support.deadline import checkpoint, oracle_call
from ftb_opt.support.sets import Sets

_CUTS_PER_TERMINAL = 5


class Arcs(GraphicMatroid):
    """Edges that run from tail to head. A part keeps all nodes, and no two arcs stand in for each other."""

    def restrict_at(self, positions: Ints) -> "Arcs":
        ends = self.tails[positions], self.heads[positions]
        return cast(Arcs, Arcs._from_arrays(self.nodes, *ends, self.ground.take(positions)))

    def parallel_ids(self) -> Ints:
        return np.arange(len(self))

    def by_node(self, ends: Ints) -> Sets:
        return Sets.from_pairs(len(self.nodes), ends, np.arange(len(self)))


@dataclass(frozen=True, eq=False)
class Reached(Job):
    """The first of the `terminals` reaches the others."""

    terminals: Ints

    def _arrivals(self, arcs: Arcs, order: Ints) -> dict[int, int]:
        """The arc by which a search from the root comes to each node."""
        oracle_call()
        leaving: dict[int, list[tuple[int, int]]] = {}
        for arc, tail, head in zip(order.tolist(), arcs.tails[order].tolist(), arcs.heads[order].tolist(), strict=True):
            leaving.setdefault(tail, []).append((arc, head))
        queue = [int(self.terminals[0])]
        arrivals = {queue[0]: -1}
        for node in queue:
            for arc, head in leaving.get(node, ()):
                if head not in arrivals:
                    arrivals[head] = arc
                    queue.append(head)
        return arrivals

    def level(self, matroid: Matroid, left: Ints) -> int:
        return len(self._arrivals(cast(Arcs, matroid), left).keys() & self.terminals.tolist())

    def ideal(self, problem: Setting) -> int:
        return len(self.terminals)

    def support(self, matroid: Matroid, order: Ints) -> Ints:
        arcs = cast(Arcs, matroid)
        arrivals, tree = self._arrivals(arcs, order), []
        for node in self.terminals.tolist():
            while (arc := arrivals.pop(node, -1)) >= 0:
                tree.append(arc)
                node = int(arcs.tails[arc])
        return np.sort(as_ints(tree))


class Arborescences(AnyMatroid):
    """At k = 0. Rows here need hold only for trees whose leaves are terminals, since one such is optimal."""

    matroid: Arcs
    matroid_class = Arcs

    @property
    def terminals(self) -> Ints:
        return cast(Reached, self.problem.job).terminals

    def row_finder(self, minimal: bool) -> RowFinder:
        return _EnteringRows(self.problem, self.matroid, self.terminals)

    def first_rows(self) -> list[Row]:
        """The arcs into each node. The LP counts them, which makes other cuts sparse and lets it branch on nodes."""
        problem, entering = self.problem, self.matroid.by_node(self.matroid.heads)
        is_terminal = mask_of(self.terminals, len(entering))
        return [
            flat_row(problem, problem.outages[0], arcs) if is_terminal[node] else self._no_fewer(arcs, NOTHING, node)
            for node in range(len(entering))
            if len(arcs := entering[node])
        ]

    def families(self) -> list[Family]:
        return [self._junction_rows]

    def _junction_rows(self, point: Point) -> Iterator[Row]:
        """No more arcs enter a junction than leave it, and one that leaves is fed from some other neighbour."""
        arcs, x = self.matroid, point.x
        entering, leaving = arcs.by_node(arcs.heads), arcs.by_node(arcs.tails)
        is_junction = ~mask_of(self.terminals, len(arcs.nodes))
        for node in np.flatnonzero(is_junction & (entering.totals(x) > leaving.totals(x) + MIN_VIOLATION)).tolist():
            yield self._no_fewer(leaving[node], entering[node], node)
        for arc in np.flatnonzero((x > EPSILON) & is_junction[arcs.tails]).tolist():
            feeding = entering[arcs.tails[arc]]
            feeding = feeding[arcs.tails[feeding] != arcs.heads[arc]]
            if x[feeding].sum() < x[arc] - MIN_VIOLATION:
                yield self._no_fewer(feeding, as_ints([arc]), arcs.tails[arc])

    def _no_fewer(self, more: Ints, fewer: Ints, junction: int) -> Row:
        reason = Reason(Rule.JUNCTION, as_ints([junction]), self.matroid.nodes)
        return Row(join([more, fewer]), np.repeat([1, -1], [len(more), len(fewer)]), 0, reason)

    def local_search(self) -> type[LocalSearch]:
        return _OrientedSearch

    def tuning(self) -> Tuning:
        return Tuning(prefers_mip=True, has_long_rows=False, rounds_per_phase=3, core_per_rank=6)


def light_entries(
    arcs: GraphicMatroid, terminals: Ints, x: Floats, rng: np.random.Generator
) -> Iterator[tuple[Ints, Ints]]:
    """Sets of nodes that have a terminal but not the first, and that x enters by less than 1; each with its arcs in."""
    order = join([terminals[:1], rng.permutation(terminals[1:])])
    for side in lean_sides(arcs, x, 1, [order], _CUTS_PER_TERMINAL, one_way=True):
        checkpoint()
        inside = mask_of(side, len(arcs.nodes))
        yield side, np.flatnonzero(inside[arcs.heads] & ~inside[arcs.tails])


class _EnteringRows:
    """An arc enters each set that has a terminal but not the root."""

    is_exact = True

    def __init__(self, problem: Problem, arcs: Arcs, terminals: Ints) -> None:
        self.problem, self.arcs, self.terminals = problem, arcs, terminals
        self.is_first_call = True

    def __call__(self, x: Floats, rng: np.random.Generator) -> Iterator[Row]:
        oracle_call()
        cuts = [entering for _, entering in light_entries(self.arcs, self.terminals, x, rng)]
        if self.is_first_call:
            self.is_first_call = False
            cuts += self._cuts_of_ascent()
        for cut in cuts:
            yield flat_row(self.problem, self.problem.outages[0], cut)

    def _cuts_of_ascent(self) -> list[Ints]:
        """With these, the LP starts near its optimum."""
        arcs, costs = self.arcs, self.problem.costs
        shares = (costs / (1 if costs.dtype == np.int64 else costs.max() or 1)).astype(np.float64)
        return list(map(np.sort, Ascent(len(arcs.nodes), arcs.tails, arcs.heads, shares, self.terminals).cuts()))


class _OrientedSearch:
    """The search among undirected trees. One that needs an arc which is ruled out is given up."""

    def __init__(self, problem: Problem, costs: Floats, appeal: Floats, duals: Floats) -> None:
        self.problem, arcs, order = problem, cast(Arcs, problem.matroid), problem.by_cost
        _, firsts, self.edge_of = np.unique(GraphicMatroid.parallel_ids(arcs)[order], True, True)
        self.edge_of, edges = self.edge_of[np.argsort(order)], order[firsts]
        self.costs, self.is_cheapest = costs, problem.costs == problem.costs[edges][self.edge_of]
        component = np.where(mask_of(cast(Reached, problem.job).terminals, len(arcs.nodes)), 0, -1)
        undirected = replace(problem.restrict(edges), job=Connected(component, NOTHING, NOTHING))
        self.search = TerminalSearch(undirected, costs[edges], appeal[edges], duals)

    def rounded(self, x: Floats, feasible: Ints, descend: bool) -> Ints:
        return self._oriented(self.search.rounded(self._joint(x), self.edge_of[feasible], descend), feasible)

    def kicked(self, selection: Ints, x: Floats, count: int, rng: np.random.Generator) -> Ints:
        return self._oriented(self.search.kicked(self.edge_of[selection], self._joint(x), count, rng), selection)

    def _joint(self, x: Floats) -> Floats:
        return np.minimum(np.bincount(self.edge_of, x), 1)

    def _oriented(self, edges: Ints, otherwise: Ints) -> Ints:
        arcs, job = self.problem.matroid, self.problem.job
        tree = job.support(arcs, np.flatnonzero(mask_of(edges, len(self.edge_of))[self.edge_of] & self.is_cheapest))
        return tree if job.level(arcs, tree) == job.ideal(self.problem) else otherwise
