"""Separation in graphic matroids, by minimum cuts: exact on fractional points too."""

from collections.abc import Iterator

import numpy as np

from ftb_opt.matroids.graph_loops import adjacency
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.oracle.rows import EPSILON, Row, flat_row
from ftb_opt.problem.outages import Outage
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.protection import Owed
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.structures.networks.cuts.flows import light_sides
from ftb_opt.structures.networks.cuts.mixed import mixed_cuts
from ftb_opt.structures.networks.cuts.sides import crossing, edges_leaving, end_pairs, terminal_groups
from ftb_opt.structures.networks.job import Connected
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
    for side in light_sides(graph, capacity, problem.k + 1, groups):
        yield crossing(graph, selection, side)


def small_cuts(problem: Problem, graph: GraphicMatroid, selection: Ints) -> list[Ints]:
    """Cuts of at most k vulnerable edges, which between them hold every edge that is in such a cut."""
    capacity = problem.strength(problem.outages[0]).astype(np.float64)
    spots: list[Ints] = []
    while len(selection):
        checkpoint()
        pairs = end_pairs(graph, selection[:_PAIRS_PER_SWEEP])
        cuts = [edges_leaving(graph, side) for side in light_sides(graph, capacity, problem.k + 1, pairs)]
        selection = np.setdiff1d(selection[_PAIRS_PER_SWEEP:], np.concatenate([selection[:0], *cuts]))
        spots += cuts
    return spots


def node_rows(problem: Problem, graph: GraphicMatroid) -> list[Row]:
    """The cut around each node that must be connected and has a link, in node order."""
    links = np.flatnonzero(graph.tails != graph.heads)
    starts, _, arcs = adjacency(len(graph.nodes), graph.tails[links], graph.heads[links])
    stars = runs(links[arcs // 2], starts)
    nodes = range(len(stars)) if problem.job.needs_basis else np.sort(join(terminal_groups(problem, graph))).tolist()
    outage, numbers = problem.outages[0], np.arange(len(stars))[:, None]
    return [
        flat_row(problem, outage, stars[node], reason=Reason(Rule.CUT, numbers[node], graph.nodes, (), outage))
        for node in nodes
        if len(stars[node])
    ]


def cut_row(problem: Problem, graph: GraphicMatroid, outage: Outage, side: Ints) -> Row:
    if 2 * len(side) > len(graph.nodes):  # The smaller side makes the smaller reason.
        side = np.flatnonzero(~mask_of(side, len(graph.nodes)))
    reason = Reason(Rule.CUT, side, graph.nodes, (), outage)
    return flat_row(problem, outage, edges_leaving(graph, side), reason=reason)


def reasons_of_cuts(rows: list[Row]) -> list[Reason]:
    """Those that name one side of a cut on which nothing has been lost."""
    reasons = (row.reason for row in rows if row.reason.rule in (Rule.CUT, Rule.FEEDING))
    return [reason for reason in reasons if reason.outage is None or reason.outage.is_bare]


def sides_again(graph: GraphicMatroid, reasons: list[Reason]) -> Iterator[Ints]:
    """The sides of those cuts that lie in this graph."""
    number = {node: at for at, node in enumerate(graph.nodes)}
    namings = {id(reason.names): reason.names for reason in reasons}
    numbers = {key: as_ints([number.get(node, -1) for node in names]) for key, names in namings.items()}
    for reason in reasons:
        checkpoint()
        if (side := numbers[id(reason.names)][reason.members]).min() >= 0:
            yield side


def cut_rows_again(problem: Problem, graph: GraphicMatroid, reasons: list[Reason]) -> Iterator[Row]:
    """The rows of those cuts that part nodes which must stay connected."""
    groups = [] if problem.job.needs_basis else terminal_groups(problem, graph)
    for side in sides_again(graph, reasons):
        inside = mask_of(side, len(graph.nodes))
        is_owed = problem.job.needs_basis or any(0 < np.count_nonzero(inside[nodes]) < len(nodes) for nodes in groups)
        if is_owed and len((row := cut_row(problem, graph, problem.outages[0], side)).elements):
            yield row


def lean_sides(
    graph: GraphicMatroid, capacity: Floats, need: int, groups: list[Ints], depth: int = 1, one_way: bool = False
) -> list[Ints]:
    """As `light_sides`, but first with a trickle on every edge, which favours the cuts of few edges.

    Between terminals, many cuts are equally light, and the LP would go round the others for hundreds of rounds.
    """
    is_sparse = len(graph) <= _SPARSE * len(graph.nodes)
    lean = light_sides(graph, capacity + _TRICKLE, need, groups, depth, one_way) if is_sparse else []
    return lean or light_sides(graph, capacity, need, groups, 1, one_way)


class CutRows:
    """Every cut through what is owed needs k + 1 edges, k + 1 - j that outlive any j risks, and one that outlives
    each scenario.

    With `bonds`, a cut that leaves more than two pieces is split into the cocircuits that it is made of. That
    takes a pass over the graph for each cut, which costs our own LP more than it gains.

    Best effort between terminals asks nothing of an edge that leads to no terminal, so there only bonds give rows.
    A bond that is wholly bought can then hide another, and the search is not exact.
    """

    def __init__(self, problem: Problem, graph: GraphicMatroid, bonds: bool) -> None:
        self.is_exact = problem.job.needs_basis or problem.keeps_full_rank
        self.bonds = bonds or not self.is_exact
        self.problem = problem
        self.graph = graph
        self.terminals = terminal_groups(problem, graph)
        self.search = lean_sides if isinstance(problem.job, Connected) and problem.job.has_junctions else light_sides

    def __call__(self, x: Floats, rng: np.random.Generator) -> Iterator[Row]:
        for outage, side in self._light_cuts(x, rng):
            checkpoint()
            for piece in self._pieces(outage, side) if self.bonds else [side]:
                yield cut_row(self.problem, self.graph, outage, piece)

    def _light_cuts(self, x: Floats, rng: np.random.Generator) -> Iterator[tuple[Outage, Ints]]:
        oracle_call()
        problem = self.problem
        for outage in problem.losses_at(x):
            strength, groups = problem.strength(outage), self.terminals
            if problem.job.needs_basis:
                owed = problem.protection.owed(problem, np.flatnonzero((x >= 1 - EPSILON) | (strength == 0)))
                groups = groups if owed.is_everything else self.graph.joined_by(owed.elements)
            sides = self.search(self.graph, x * strength, outage.k + 1, [rng.permutation(nodes) for nodes in groups])
            for side in {(len(side), side.min(), side.sum()): side for side in sides}.values():
                yield outage, side
        if problem.k and len(problem.risks):
            yield from (cut for cut in mixed_cuts(problem, self.graph, x, rng) if cut[0].causes)

    def _pieces(self, outage: Outage, side: Ints) -> list[Ints]:
        """The components with a terminal that a connected side leaves next to it. After risks, any cut will do."""
        graph, inside = self.graph, mask_of(side, len(self.graph.nodes))
        if outage.causes and self.is_exact:
            return [side]
        works = ~mask_of(as_ints() if self.is_exact else outage.lost, len(graph))
        if (sources := self.problem.job.source_nodes()) is not None:  # What no source can feed is owed nothing.
            pieces = graph.roots_at(np.flatnonzero(works))
            if pieces[side[0]] not in pieces[sources]:
                return []
        roots = graph.roots_at(np.flatnonzero(works & ~inside[graph.tails] & ~inside[graph.heads]))
        leaving = edges_leaving(graph, side)
        ends = end_pairs(graph, leaving[works[leaving]]).ravel()
        pieces = np.intersect1d(roots[ends[~inside[ends]]], roots[join(self.terminals)])
        return [np.flatnonzero(roots == root) for root in pieces]
