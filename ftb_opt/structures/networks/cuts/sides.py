"""Sets of nodes, and the edges between them."""

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.problem import Problem
from ftb_opt.structures.networks.job import Connected
from ftb_opt.structures.networks.supply.job import Supply
from ftb_opt.support.arrays import Ints, mask_of


def edges_leaving(graph: GraphicMatroid, side: Ints) -> Ints:
    inside = mask_of(side, len(graph.nodes))
    return np.flatnonzero(inside[graph.tails] != inside[graph.heads])


def end_pairs(graph: GraphicMatroid, edges: Ints) -> Ints:
    pairs = np.stack([graph.tails[edges], graph.heads[edges]], axis=1)
    return pairs[pairs[:, 0] != pairs[:, 1]]


def terminal_groups(problem: Problem, graph: GraphicMatroid) -> list[Ints]:
    """The groups of nodes that must stay connected."""
    return problem.job.terminals if isinstance(problem.job, Connected) else graph.joined_nodes


def node_ks(problem: Problem, graph: GraphicMatroid) -> Ints:
    """How many failures each node must survive, if it is kept."""
    if isinstance(problem.job, Supply) and problem.is_graded:
        return np.minimum(problem.job.node_ks, problem.k)
    return np.full(len(graph.nodes), problem.k)


def crossing(graph: GraphicMatroid, edges: Ints, side: Ints) -> Ints:
    inside = mask_of(side, len(graph.nodes))
    return edges[inside[graph.tails[edges]] != inside[graph.heads[edges]]]
