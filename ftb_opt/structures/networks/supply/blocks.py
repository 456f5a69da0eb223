"""Best effort against one lost link or node, where all nodes must reach the source, as a question without a source.

A block is a largest part of the network that no one node splits. It is fed through its top, the node that is nearest to
the source. If that fails, nothing can save the block, and any other failure leaves it in one piece unless it is a
bridge. So let each block hang on the source itself, in place of its top. Then to reach the source is to stay connected.
"""

from dataclasses import replace

import numpy as np

from ftb_opt.matroids.graph_loops import depth_first
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.problem import Problem
from ftb_opt.structures.networks.supply.job import Supply
from ftb_opt.structures.networks.supply.merging import with_hub_first
from ftb_opt.support.arrays import Ints
from ftb_opt.support.sets import Sets


def with_blocks_at_the_source(problem: Problem, graph: GraphicMatroid) -> Problem | None:
    """None where that is not the question. A group may only have links of the source, as a source that fails does."""
    job, risks, hub = problem.job, problem.risks, len(graph.nodes) - 1
    if not (isinstance(job, Supply) and job.is_source[hub] and job.own is None and not job.component.any()):
        return None
    is_at_hub = (graph.tails == hub) | (graph.heads == hub)
    is_of_group, links = risks.lost.owners < risks.group_count, risks.lost.members
    if problem.keeps_full_rank or problem.k != 1 or len(problem.outages) > 1 or not is_at_hub[links[is_of_group]].all():
        return None
    blocks = graph.component_ids() + 1  # The loops share block 0.
    tops = np.where(blocks > 0, _tops(graph, blocks)[blocks], -1)
    tails, heads = (np.where(ends == tops, hub, ends) for ends in (graph.tails, graph.heads))
    pairs = np.unique(risks.lost.owners * (blocks.max() + 1) + blocks[links], return_inverse=True)[1]
    takes_all = np.bincount(pairs)[pairs] == np.bincount(blocks, is_at_hub)[blocks[links]]
    counts = np.where(is_of_group, ~takes_all, job.node_of[risks.lost.owners] != tops[links])
    lost = Sets(len(risks), risks.lost.owners[counts], links[counts])
    return replace(
        problem,
        matroid=GraphicMatroid._from_arrays(graph.nodes, tails, heads, graph.ground),
        risks=replace(risks, lost=lost, hit=lost),
        job=replace(job, sources=None, needs_basis=True, could_span=True),
    )


def _tops(graph: GraphicMatroid, blocks: Ints) -> Ints:
    """A search from the source comes to each block at its top."""
    rooted = with_hub_first(graph)
    order = depth_first(len(graph.nodes), rooted.tails, rooted.heads)[0]
    places, first = np.argsort(order), np.full(blocks.max() + 1, len(order) - 1)
    np.minimum.at(first, blocks, np.minimum(places[rooted.tails], places[rooted.heads]))
    return (order[first] - 1) % len(order)
