"""Zero-half rows in a network.

Over the cuts of a graph these are the odd-partition and F-partition rows, which at k = 1 are the blossoms. With the
rows of finer partitions as teeth, they are the combs. One search modulo 2 looks for all of them at once.
"""

import itertools
from collections.abc import Iterator
from functools import partial

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.oracle.interface import Point
from ftb_opt.problem.oracle.rows import EPSILON, Row, RowArrays, end_to_end
from ftb_opt.problem.oracle.sums import MAX_FRACTIONAL, halved_rows
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.structures.networks.cuts.sides import terminal_groups
from ftb_opt.structures.networks.rows.growth import Growth, Incidence, Partitions
from ftb_opt.support.arrays import Floats, Ints, join, lengths, mask_of, offsets, runs

_RECENT_SHARE = 0.3  # Of the second point, which lies between the present one and those just before.
_ENTRY_WEIGHT = 0.5  # At odd k, against a part of a sum. There it pays to keep the LP sparse.
_MAX_STEPS, _LEAST_GROWTH = 200_000, 10
"""The nodes that all sides together may grow by, and that each may in any case."""
_MOST_BETWEEN = 60  # Nodes by which two sides may differ to give a partition.


class TightSets:
    """Nearly tight cuts and partitions. Those are given only where `all_cuts_count`, as each part has the need."""

    def __init__(self, graph: GraphicMatroid, strength: Ints, need: int, all_cuts_count: bool) -> None:
        self.graph, self.strength, self.need = graph, strength, need
        self.most_between = _MOST_BETWEEN if all_cuts_count else 0
        self.incidence = Incidence(len(graph.nodes), graph.tails, graph.heads)

    def __call__(self, x: Floats, rng: np.random.Generator) -> Partitions:
        """One for each pattern that a row can have modulo 2 at x."""
        graph, node_count = self.graph, len(self.graph.nodes)
        used = rng.permutation(((x > EPSILON) & (graph.tails != graph.heads)).nonzero()[0])
        tags = np.where(x[used] < 1 - EPSILON, 2 * rng.integers(2**60, size=len(used)), 1) * (self.strength[used] % 2)
        support = graph.tails[used], graph.heads[used], (x * self.strength)[used]
        largest = min(node_count // 2, max(_LEAST_GROWTH, _MAX_STEPS // node_count))
        growth = Growth(*support, tags, rng.integers(2**61, size=node_count), self.need)
        return growth.partitions(largest, self.most_between)


class ZeroHalfRows:
    """For a connected graph, and k > 0."""

    def __init__(self, problem: Problem, graph: GraphicMatroid) -> None:
        all_cuts_count = problem.job.needs_basis and problem.keeps_full_rank
        self.tight_sets = TightSets(graph, problem.strength(problem.outages[0]), problem.k + 1, all_cuts_count)
        self.problem, self.graph = problem, graph
        self.even_k = problem.k % 2 == 0
        self.is_terminal = None
        if not problem.job.needs_basis:
            self.is_terminal = mask_of(join(terminal_groups(problem, graph)), len(graph.nodes))

    def __call__(self, point: Point) -> Iterator[Row]:
        known = [row for row in point.known if len(row.elements)]
        rows_at = partial(self._rows_at, known, end_to_end(known), point.rng)
        yield from rows_at(point.x)
        # Rows that also cut off the points just before are harder to sidestep. That pays at even k only.
        if self.even_k and not np.array_equal(point.x, point.recent):
            yield from rows_at((1 - _RECENT_SHARE) * point.x + _RECENT_SHARE * point.recent)

    def _rows_at(self, known: list[Row], matrix: RowArrays, rng: np.random.Generator, x: Floats) -> Iterator[Row]:
        if np.count_nonzero((x > EPSILON) & (x < 1 - EPSILON)) > MAX_FRACTIONAL:
            return
        partitions = self.tight_sets(x, rng)
        parts_of = partial(self._parts, partitions=partitions, known=known)
        entry_weight = 0 if self.even_k else _ENTRY_WEIGHT
        yield from halved_rows(self._system(partitions, matrix), x, rng, parts_of, self.problem.origin, entry_weight)

    def _parts(self, sum_starts: Ints, members: Ints, partitions: Partitions, known: list[Row]) -> list[list[Reason]]:
        """For each sum, one reason for all its partitions, and those of its known rows, which come after them."""
        count = len(partitions.first)
        is_own = members < count
        own, own_starts = members[is_own], offsets(is_own)[sum_starts]
        sizes = partitions.last[own] - partitions.first[own]
        node_starts = offsets(sizes)
        places = np.arange(node_starts[-1]) + (partitions.first[own] - node_starts[:-1]).repeat(sizes)
        labels = np.where(places < partitions.middle[own].repeat(sizes), -1, partitions.leaders[places])
        nodes_by_sum = runs(partitions.nodes[places].astype(np.int32), node_starts[own_starts])
        data = zip(runs(sizes, own_starts), runs(labels.astype(np.int32), node_starts[own_starts]), strict=True)
        others = [known[at - count].reason for at in members[~is_own].tolist()]
        spans = itertools.pairwise((sum_starts - own_starts).tolist())
        return [
            [Reason(Rule.PARTITIONS, nodes, self.graph.nodes, own_data, self.problem.outages[0]), *others[start:end]]
            for nodes, own_data, (start, end) in zip(nodes_by_sum, data, spans, strict=True)
        ]

    def _system(self, partitions: Partitions, known: RowArrays) -> RowArrays:
        """The rows of the partitions and then the known ones.

        Each part needs k + 1, and an edge between parts serves two of them.
        """
        tight_sets = self.tight_sets
        starts, edges = tight_sets.incidence.edges_between(partitions)
        strengths = tight_sets.strength[edges]
        rhs = (partitions.part_counts * tight_sets.need + 1) // 2
        if not tight_sets.most_between:  # No protection that can be met asks for more than all of a cut.
            rhs = np.minimum(rhs, lengths(offsets(strengths)[starts]))
        if self.is_terminal is not None:  # Nor does a cut with all terminals on one side ask for anything.
            before = offsets(self.is_terminal[partitions.nodes])
            held = before[partitions.last] - before[partitions.first]
            rhs *= (held > 0) & (held < self.is_terminal.sum())
        starts = join([starts[:-1], len(edges) + known.starts])
        edges, strengths = join([edges, known.elements]), join([strengths, known.coefficients])
        return RowArrays(starts, edges, strengths, join([rhs, known.rhs]))
