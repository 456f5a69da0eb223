"""All sources as one node, which cannot fail. A node reaches a source if it is connected to that one.

So a question with sources becomes one without, and every routine for networks serves it at its usual speed. A source
that can fail becomes a group of all its links, the safe ones too.
"""

from dataclasses import replace
from enum import Enum

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.jobs import WHOLE_SPAN
from ftb_opt.problem.problem import Problem
from ftb_opt.structures.networks.supply.job import ANY_NUMBER, Supply
from ftb_opt.support.arrays import Ints, as_ints


class Hub(Enum):
    """A label that no user's node has."""

    SOURCES = "the sources"


def merged_graph(graph: GraphicMatroid, sources: Ints) -> GraphicMatroid:
    """The links of the sources end at one more node, which comes last. All other numbers stay."""
    number = np.arange(len(graph.nodes))
    number[sources] = len(number)
    ends = number[graph.tails], number[graph.heads]
    return GraphicMatroid._from_arrays((*graph.nodes, Hub.SOURCES), *ends, graph.ground)


def with_hub_first(graph: GraphicMatroid) -> GraphicMatroid:
    """The last node as node 0, and each other one place later. It is then the root of its piece, and of its tree."""
    count = len(graph.nodes)
    return GraphicMatroid._from_arrays(range(count), (graph.tails + 1) % count, (graph.heads + 1) % count)


def with_one_source(whole: Problem, graph: GraphicMatroid, job: Supply, allowed: Ints) -> Problem:
    """The problem on the allowed links, in the form that the searches take."""
    if job.sources is None:
        is_plain = job.own is None and job.needs_basis and not whole.risks.has_nodes
        problem = replace(whole, job=WHOLE_SPAN) if is_plain else whole
        return problem.restrict(allowed) if len(allowed) < whole.size else problem
    is_source_risk = (job.node_of >= 0) & job.is_source[job.node_of]  # They come first among the nodes.
    merged = Supply(
        component=np.append(np.where(job.is_source, -1, job.component), 0),
        node_of=np.where(is_source_risk, -1, job.node_of),
        dead=as_ints(),
        sources=as_ints([len(graph.nodes)]),
        own=None if job.own is None else np.append(job.own, ANY_NUMBER),
    )
    count = int(is_source_risk.sum())
    risks = replace(whole.risks, group_count=whole.risks.group_count + count, source_count=count)
    problem = replace(whole, matroid=merged_graph(graph, job.sources), job=merged, risks=risks).restrict(allowed)
    return replace(problem, job=_without_direction(problem))


def _without_direction(problem: Problem) -> Supply:
    """To reach the one source is to stay connected, unless some nodes may be cut off and so part from each other.

    Best effort allows that. But if only links fail and all nodes are kept, it makes no difference: where a failure
    parts two nodes that all links would join, some of it parts the set in just two, of which one has the source.
    """
    job = problem.job
    assert isinstance(job, Supply)
    spans = bool((job.component == 0).all()) and problem.rank == len(job.component) - 1
    if not problem.keeps_full_rank:
        is_simple = job.own is None and not (problem.scenarios or len(problem.risks))
        if not (spans and is_simple and job.is_source.any()):
            return job
    return replace(job, sources=None, needs_basis=spans, could_span=spans)
