"""Separation in graphic matroids, by minimum cuts: exact on fractional points too."""

from collections.abc import Iterator

import numpy as np

from ftb_opt.matroids.graph_loops import adjacency
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.goals import Owed
from ftb_opt.problem.oracle.rows import EPSILON, Row, flat_row
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.threats import Threat
from ftb_opt.structures.networks.cuts.flows import light_shores
from ftb_opt.structures.networks.cuts.mixed import mixed_cuts
from ftb_opt.structures.networks.cuts.sides import crossing, edges_leaving, end_pairs, terminal_groups
from ftb_opt.structures.networks.duty import Connected
from ftb_opt.structures.networks.rows.extension import HalvedSum
from ftb_opt.support.arrays import Floats, Ints, as_ints, join, mask_of, runs
from ftb_opt.support.deadline import checkpoint, oracle_call

_PAIRS_PER_SWEEP = 100
_TRICKLE = 1e-3
_SPARSE = 50  # Edges for each node. With more, a trickle takes too many paths.


def cut_failures(problem: Problem, graph: GraphicMatroid, selection: Ints, owed: Owed | None) -> Iterator[Ints]:
    """Failures of links alone. Where nothing is said to be `owed`, the terminals are."""
    oracle_call()
    capacity = np.zeros(problem.size)
    capacity[selection] = np.where(problem.safe[selection], problem.k + 1, 1)
    if owed is None:
        groups = terminal_groups(problem, graph)
    else:
        groups = graph.joined_nodes if owed.is_everything else graph.joined_by(owed.elements)
    for shore in light_shores(graph, capacity, problem.k + 1, groups):
        yield crossing(graph, selection, shore)


def small_cuts(problem: Problem, graph: GraphicMatroid, selection: Ints) -> list[Ints]:
    """Cuts of at most k vulnerable edges, which between them hold every edge that is in such a cut."""
    capacity = problem.strength(problem.threats[0]).astype(np.float64)
    spots: list[Ints] = []
    while len(selection):
        checkpoint()
        pairs = end_pairs(graph, selection[:_PAIRS_PER_SWEEP])
        cuts = [edges_leaving(graph, shore) for shore in light_shores(graph, capacity, problem.k + 1, pairs)]
        selection = np.setdiff1d(selection[_PAIRS_PER_SWEEP:], np.concatenate([selection[:0], *cuts]))
        spots += cuts
    return spots


def node_rows(problem: Problem, graph: GraphicMatroid) -> list[Row]:
    """The cut around each node that must be connected and has a link, in node order."""
    links = np.flatnonzero(graph.tails != graph.heads)
    starts, _, arcs = adjacency(len(graph.nodes), graph.tails[links], graph.heads[links])
    stars = runs(links[arcs // 2], starts)
    nodes = range(len(stars)) if problem.duty.needs_basis else np.sort(join(terminal_groups(problem, graph))).tolist()
    threat = problem.threats[0]
    return [flat_row(problem, threat, stars[node], lift=as_ints([node])) for node in nodes if len(stars[node])]


def lean_shores(
    graph: GraphicMatroid, capacity: Floats, need: int, groups: list[Ints], depth: int = 1, one_way: bool = False
) -> list[Ints]:
    """As `light_shores`, but first with a trickle on every edge, which favours the cuts of few edges.

    Between terminals, many cuts are equally light, and the LP would go round the others for hundreds of rounds.
    """
    is_sparse = len(graph) <= _SPARSE * len(graph.nodes)
    lean = light_shores(graph, capacity + _TRICKLE, need, groups, depth, one_way) if is_sparse else []
    return lean or light_shores(graph, capacity, need, groups, 1, one_way)


class CutRows:
    """Every cut through what is owed needs k + 1 edges, k + 1 - j that outlive any j hazards, and one that outlives
    each scenario.

    With `bonds`, a cut that leaves more than two pieces is split into the cocircuits that it is made of. That
    takes a pass over the graph for each cut, which costs our own LP more than it gains.

    Best effort between terminals asks nothing of an edge that leads to no terminal, so there only bonds give rows.
    A bond that is wholly bought can then hide another, and the search is not exact.
    """

    def __init__(self, problem: Problem, graph: GraphicMatroid, bonds: bool) -> None:
        self.is_exact = problem.duty.needs_basis or problem.goal.keeps_full_rank
        self.bonds = bonds or not self.is_exact
        self.problem = problem
        self.graph = graph
        self.terminals = terminal_groups(problem, graph)

    def __call__(self, x: Floats, rng: np.random.Generator) -> Iterator[Row]:
        for threat, shore in self._light_cuts(x, rng):
            checkpoint()
            yield from (self.row(threat, side) for side in (self._pieces(threat, shore) if self.bonds else [shore]))

    def _light_cuts(self, x: Floats, rng: np.random.Generator) -> Iterator[tuple[Threat, Ints]]:
        oracle_call()
        problem = self.problem
        for threat in problem.threats:
            strength, groups = problem.strength(threat), self.terminals
            if problem.duty.needs_basis:
                owed = problem.goal.owed(problem, np.flatnonzero((x >= 1 - EPSILON) | (strength == 0)))
                groups = groups if owed.is_everything else self.graph.joined_by(owed.elements)
            search = light_shores if problem.duty.needs_basis else lean_shores
            shores = search(self.graph, x * strength, threat.k + 1, [rng.permutation(nodes) for nodes in groups])
            for shore in {(len(shore), shore.min(), shore.sum()): shore for shore in shores}.values():
                yield threat, shore
        if problem.k and len(problem.hazards):
            yield from (cut for cut in mixed_cuts(problem, self.graph, x, rng) if cut[0].causes)

    def _pieces(self, threat: Threat, shore: Ints) -> list[Ints]:
        """The components with a terminal that a connected shore leaves next to it. After hazards, any cut will do."""
        graph, inside = self.graph, mask_of(shore, len(self.graph.nodes))
        if threat.causes and self.is_exact:
            return [shore]
        works = ~mask_of(as_ints() if self.is_exact else threat.lost, len(graph))
        roots = graph.roots_at(np.flatnonzero(works & ~inside[graph.tails] & ~inside[graph.heads]))
        leaving = edges_leaving(graph, shore)
        ends = end_pairs(graph, leaving[works[leaving]]).ravel()
        pieces = np.intersect1d(roots[ends[~inside[ends]]], roots[join(self.terminals)])
        return [np.flatnonzero(roots == root) for root in pieces]

    def row(self, threat: Threat, shore: Ints) -> Row:
        if 2 * len(shore) > len(self.graph.nodes):  # The smaller side makes the smaller lift.
            shore = np.flatnonzero(~mask_of(shore, len(self.graph.nodes)))
        duty = self.problem.duty.after(threat.causes)
        # A lift may count an edge of a lost group, which only weakens the row until it is found again.
        lift = (
            HalvedSum([shore, shore], duty.dead.tolist()) if isinstance(duty, Connected) and len(duty.dead) else shore
        )
        return flat_row(self.problem, threat, edges_leaving(self.graph, shore), lift=lift)
