"""Cuts that risks help to make: as failures of a set, and as outages with the sides that a point leaves light."""

from collections.abc import Iterator

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.oracle.rows import EPSILON
from ftb_opt.problem.outages import Failure, Outage
from ftb_opt.problem.problem import Problem
from ftb_opt.structures.networks.cuts.separators import Separators
from ftb_opt.structures.networks.cuts.sides import crossing, terminal_groups
from ftb_opt.structures.networks.job import Connected
from ftb_opt.support.arrays import Floats, Ints, as_ints, join, mask_of
from ftb_opt.support.deadline import checkpoint, oracle_call
from ftb_opt.support.sets import Sets


def mixed_failures(problem: Problem, graph: GraphicMatroid, selection: Ints) -> Iterator[Failure]:
    """Failures of links, nodes and groups together."""
    x = mask_of(selection, problem.size).astype(np.float64)
    for outage, side in mixed_cuts(problem, graph, x, np.random.default_rng(0)):
        yield Failure(np.union1d(outage.lost, crossing(graph, selection, side)), outage)


def mixed_cuts(
    problem: Problem, graph: GraphicMatroid, x: Floats, rng: np.random.Generator
) -> Iterator[tuple[Outage, Ints]]:
    """Outages of risks, each with a side that is too light under it. On an integer point, one at least, if any."""
    oracle_call()
    mixed = MixedSearch(problem, graph, x)
    if mixed.keeps_terminals:
        for nodes in mixed.terminal_orders(rng):
            mixed.search.among(nodes)
    else:
        mixed.search.between(*mixed.owed_pairs())
    cuts = {tuple(np.sort(part).tobytes() for part in cut): cut for cut in mixed.search.found()}
    for side, nodes, failed in cuts.values():
        checkpoint()
        causes = np.sort(join([failed, mixed.risk_of[nodes]]))
        yield problem.risks.outage(problem.k, tuple(causes.tolist())), side


class MixedSearch:
    """The `search` on the links that a point has `used`, and the nodes between which it must look."""

    def __init__(self, problem: Problem, graph: GraphicMatroid, x: Floats) -> None:
        self.problem, self.graph, self.x = problem, graph, x
        self.keeps_terminals = problem.keeps_full_rank or not problem.job.needs_basis
        self.risk_of = np.full(len(graph.nodes), -1)
        if isinstance(problem.job, Connected):
            (numbers,) = np.nonzero(problem.job.node_of >= 0)
            self.risk_of[problem.job.node_of[numbers]] = numbers
        self.used = used = np.flatnonzero((x > EPSILON) & (graph.tails != graph.heads))
        self.groups = problem.risks.lost.take(np.arange(problem.risks.group_count))
        links = graph.tails[used], graph.heads[used], x[used], problem.safe[used]
        self.search = Separators(*links, self.risk_of >= 0, self.groups.on(used, problem.size), problem.k)
        self.search.limit(problem.risks.kinds[: len(self.groups)], as_ints(problem.risks.most))

    def terminal_orders(self, rng: np.random.Generator) -> Iterator[Ints]:
        """A random order keeps the flows short. Nodes that cannot fail come first."""
        for nodes in terminal_groups(self.problem, self.graph):
            nodes = rng.permutation(nodes)
            yield nodes[np.argsort(self.risk_of[nodes] >= 0, kind="stable")]

    def owed_pairs(self) -> tuple[Ints, Ints, Sets]:
        """Best effort keeps the ends of each link that is not bought joined, unless one of its groups is lost too."""
        problem, graph = self.problem, self.graph
        owed = np.flatnonzero((self.x < 1 - EPSILON) & (graph.tails != graph.heads))
        owed = _owed_links(problem, graph, owed, self.groups)
        return graph.tails[owed], graph.heads[owed], self.groups.inverted(problem.size).take(owed)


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
