"""Separation in graphic matroids, by minimum cuts: exact on fractional points too."""

from collections.abc import Iterator

import numpy as np

from ftb_opt.matroids.graph_kernels import adjacency
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.goals import Owed
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.rows import EPSILON, Row, flat_row
from ftb_opt.problem.threats import Failure, Threat
from ftb_opt.structures.networks.duty import Connected
from ftb_opt.structures.networks.flows import light_shores
from ftb_opt.structures.networks.lift import HalvedSum
from ftb_opt.structures.networks.separators import Separators
from ftb_opt.support.arrays import Floats, Ints, as_ints, groups_of, join, mask_of
from ftb_opt.support.deadline import checkpoint, oracle_call
from ftb_opt.support.sets import Sets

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


def terminal_groups(problem: Problem, graph: GraphicMatroid) -> list[Ints]:
    """The groups of nodes that must stay connected."""
    return problem.duty.terminals if isinstance(problem.duty, Connected) else _joined_by(graph, problem.elements)


def _crossing(graph: GraphicMatroid, edges: Ints, shore: Ints) -> Ints:
    inside = mask_of(shore, len(graph.nodes))
    return edges[inside[graph.tails[edges]] != inside[graph.heads[edges]]]


def cut_failures(problem: Problem, graph: GraphicMatroid, selection: Ints, owed: Owed | None) -> Iterator[Ints]:
    """Failures of links alone. Where nothing is said to be `owed`, the terminals are."""
    oracle_call()
    capacity = np.zeros(problem.size)
    capacity[selection] = np.where(problem.safe[selection], problem.k + 1, 1)
    if owed is None:
        groups = terminal_groups(problem, graph)
    else:  # Where everything is owed, the selection joins the same nodes with fewer edges.
        groups = _joined_by(graph, selection if owed.is_everything else owed.elements)
    for shore in light_shores(graph, capacity, problem.k + 1, groups):
        yield _crossing(graph, selection, shore)


def mixed_failures(problem: Problem, graph: GraphicMatroid, selection: Ints) -> Iterator[Failure]:
    """Failures of links, nodes and groups together."""
    x = mask_of(selection, problem.size).astype(np.float64)
    for threat, shore in mixed_cuts(problem, graph, x, np.random.default_rng(0)):
        yield Failure(np.union1d(threat.lost, _crossing(graph, selection, shore)), threat)


def mixed_cuts(
    problem: Problem, graph: GraphicMatroid, x: Floats, rng: np.random.Generator
) -> Iterator[tuple[Threat, Ints]]:
    """Threats of hazards, each with a shore that is too light under it. On an integer point, one at least, if any."""
    oracle_call()
    hazards, hazard_of = problem.hazards, np.full(len(graph.nodes), -1)
    if isinstance(problem.duty, Connected):
        (numbers,) = np.nonzero(problem.duty.node_of >= 0)
        hazard_of[problem.duty.node_of[numbers]] = numbers
    used = np.flatnonzero((x > EPSILON) & (graph.tails != graph.heads))
    groups = hazards.lost.take(np.arange(hazards.group_count))
    ends = graph.tails[used], graph.heads[used]
    search = Separators(*ends, x[used], problem.safe[used], hazard_of >= 0, groups.on(used, problem.size), problem.k)
    if problem.goal.keeps_full_rank or not problem.duty.needs_basis:
        for nodes in terminal_groups(problem, graph):
            nodes = rng.permutation(nodes)
            search.among(nodes[np.argsort(hazard_of[nodes] >= 0, kind="stable")])
    else:  # Best effort keeps the ends of each link that is not bought joined, unless that link is lost too.
        owed = np.flatnonzero((x < 1 - EPSILON) & (graph.tails != graph.heads))
        owed = _owed_links(problem, graph, owed, groups)
        search.between(graph.tails[owed], graph.heads[owed], groups.inverted(problem.size).take(owed))
    cuts = {tuple(np.sort(part).tobytes() for part in cut): cut for cut in search.found()}
    for shore, nodes, failed in cuts.values():
        checkpoint()
        yield hazards.threat(problem.k, tuple(np.sort(join([failed, hazard_of[nodes]])).tolist())), shore


def _owed_links(problem: Problem, graph: GraphicMatroid, links: Ints, groups: Sets) -> Ints:
    """Of some links, enough that any k failures leave them joining what all would.

    Take k + 1 forests, each by a breadth-first search of what the others leave (Cheriyan, Kao and Thurimella).
    A link of a group is not sure to be there, so it stands only for itself.
    """
    if len(links) <= 2 * (problem.k + 1) * len(graph.nodes):
        return links
    from scipy.sparse import csgraph, csr_array

    count, is_grouped = len(graph.nodes), mask_of(groups.members, problem.size)
    kept, links = [links[is_grouped[links]]], links[~is_grouped[links]]
    for _ in range(problem.k + 1):
        tails, heads = graph.tails[links], graph.heads[links]
        roots = np.unique(graph.roots_at(links))  # One more node, joined to these, lets one search reach all.
        arcs = join([tails, np.full(len(roots), count)]), join([heads, roots])
        table = csr_array((np.ones(len(arcs[0])), arcs), shape=(count + 1, count + 1))
        parent = csgraph.breadth_first_order(table, count, directed=False)[1]
        in_forest = (parent[tails] == heads) | (parent[heads] == tails)
        kept.append(links[in_forest])
        links = links[~in_forest]
    return join(kept)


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
    """The cut around each node that must be connected and has a link, in node order."""
    links = np.flatnonzero(graph.tails != graph.heads)
    starts, _, arcs = adjacency(len(graph.nodes), graph.tails[links], graph.heads[links])
    stars = np.split(links[arcs // 2], starts[1:-1])
    nodes = range(len(stars)) if problem.duty.needs_basis else np.sort(join(terminal_groups(problem, graph))).tolist()
    threat = problem.threats[0]
    return [flat_row(problem, threat, stars[node], lift=as_ints([node])) for node in nodes if len(stars[node])]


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
                groups = groups if owed.is_everything else _joined_by(self.graph, owed.elements)
            shores = light_shores(self.graph, x * strength, threat.k + 1, [rng.permutation(nodes) for nodes in groups])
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
        ends = _end_pairs(graph, leaving[works[leaving]]).ravel()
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
