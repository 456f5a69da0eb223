"""Cuts that hazards help to make: as failures of a set, and as threats with the shores that a point leaves light."""

from collections.abc import Iterator

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.rows import EPSILON
from ftb_opt.problem.threats import Failure, Threat
from ftb_opt.structures.networks.duty import Connected
from ftb_opt.structures.networks.separators import Separators
from ftb_opt.structures.networks.sides import crossing, terminal_groups
from ftb_opt.support.arrays import Floats, Ints, join, mask_of
from ftb_opt.support.deadline import checkpoint, oracle_call
from ftb_opt.support.sets import Sets


def mixed_failures(problem: Problem, graph: GraphicMatroid, selection: Ints) -> Iterator[Failure]:
    """Failures of links, nodes and groups together."""
    x = mask_of(selection, problem.size).astype(np.float64)
    for threat, shore in mixed_cuts(problem, graph, x, np.random.default_rng(0)):
        yield Failure(np.union1d(threat.lost, crossing(graph, selection, shore)), threat)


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
