"""Separation in graphic matroids, by minimum cuts: exact on fractional points too."""

from collections.abc import Iterator

import numpy as np

from ftb_opt.matroids.graph_kernels import adjacency
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.goals import Owed
from ftb_opt.problem.problem import Problem, Threat
from ftb_opt.problem.rows import EPSILON, Row, flat_row
from ftb_opt.structures.networks.flows import light_shores
from ftb_opt.support.arrays import Floats, Ints, as_ints, groups_of, mask_of
from ftb_opt.support.deadline import checkpoint, oracle_call

_PAIRS_PER_SWEEP = 100


def edges_leaving(graph: GraphicMatroid, shore: Ints) -> Ints:
    inside = mask_of(shore, len(graph.nodes))
    return np.flatnonzero(inside[graph.tails] != inside[graph.heads])


def _end_pairs(graph: GraphicMatroid, edges: Ints) -> Ints:
    pairs = np.stack([graph.tails[edges], graph.heads[edges]], axis=1)
    return pairs[pairs[:, 0] != pairs[:, 1]]


def _joined_by(graph: GraphicMatroid, edges: Ints) -> list[Ints]:
    """The groups of two or more nodes that these edges connect."""
    roots = graph.roots_at(edges)
    return groups_of(np.where(np.bincount(roots)[roots] > 1, roots, -1))


def cut_failures(problem: Problem, graph: GraphicMatroid, selection: Ints, owed: Owed) -> Iterator[Ints]:
    oracle_call()
    capacity = np.zeros(problem.size)
    capacity[selection] = np.where(problem.safe[selection], problem.k + 1, 1)
    # Where everything is owed, the selection joins the same nodes with fewer edges.
    groups = _joined_by(graph, selection if owed.is_everything else owed.elements)
    for shore in light_shores(graph, capacity, problem.k + 1, groups):
        inside = mask_of(shore, len(graph.nodes))
        yield selection[inside[graph.tails[selection]] != inside[graph.heads[selection]]]


def small_cuts(problem: Problem, graph: GraphicMatroid, selection: Ints) -> list[Ints]:
    """Cuts of at most k vulnerable edges, which between them hold every edge that is in such a cut."""
    capacity = problem.strength(problem.threats[0]).astype(np.float64)
    spots: list[Ints] = []
    while len(selection):
        checkpoint()
        pairs = _end_pairs(graph, selection[:_PAIRS_PER_SWEEP])
        cuts = [edges_leaving(graph, shore) for shore in light_shores(graph, capacity, problem.k + 1, pairs)]
        selection = np.setdiff1d(selection[_PAIRS_PER_SWEEP:], np.concatenate([selection[:0], *cuts]))
        spots += cuts
    return spots


def node_rows(problem: Problem, graph: GraphicMatroid) -> list[Row]:
    """The cut around each node that has a link, in node order."""
    links = np.flatnonzero(graph.tails != graph.heads)
    starts, _, arcs = adjacency(len(graph.nodes), graph.tails[links], graph.heads[links])
    stars = enumerate(np.split(links[arcs // 2], starts[1:-1]))
    return [flat_row(problem, problem.threats[0], star, lift=as_ints([node])) for node, star in stars if len(star)]


class CutRows:
    """Every cut through what is owed needs k + 1 edges, and one that outlives each scenario.

    With `bonds`, a cut that leaves more than two pieces is split into the cocircuits that it is made of. That
    takes a pass over the graph for each cut, which costs our own LP more than it gains.
    """

    is_exact = True

    def __init__(self, problem: Problem, graph: GraphicMatroid, bonds: bool) -> None:
        self.bonds = bonds
        self.problem = problem
        self.graph = graph
        self.components = _joined_by(graph, problem.elements)

    def __call__(self, x: Floats, rng: np.random.Generator) -> Iterator[Row]:
        oracle_call()
        for threat in self.problem.threats:
            strength = self.problem.strength(threat)
            owed = self.problem.goal.owed(self.problem, np.flatnonzero((x >= 1 - EPSILON) | (strength == 0)))
            groups = self.components if owed.is_everything else _joined_by(self.graph, owed.elements)
            shores = light_shores(self.graph, x * strength, threat.k + 1, [rng.permutation(nodes) for nodes in groups])
            for shore in {(len(shore), shore.min(), shore.sum()): shore for shore in shores}.values():
                checkpoint()
                yield from (self.row(threat, side) for side in (self._pieces(shore) if self.bonds else [shore]))

    def _pieces(self, shore: Ints) -> list[Ints]:
        """The components that a connected shore leaves next to it."""
        graph, inside = self.graph, mask_of(shore, len(self.graph.nodes))
        roots = graph.roots_at(np.flatnonzero(~inside[graph.tails] & ~inside[graph.heads]))
        ends = _end_pairs(graph, edges_leaving(graph, shore)).ravel()
        return [np.flatnonzero(roots == root) for root in np.unique(roots[ends[~inside[ends]]])]

    def row(self, threat: Threat, shore: Ints) -> Row:
        if 2 * len(shore) > len(self.graph.nodes):  # The smaller side makes the smaller lift.
            shore = np.flatnonzero(~mask_of(shore, len(self.graph.nodes)))
        return flat_row(self.problem, threat, edges_leaving(self.graph, shore), lift=shore)
