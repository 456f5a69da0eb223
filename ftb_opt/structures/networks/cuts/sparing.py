"""The links that a feasible network cannot spare."""

from dataclasses import replace
from typing import cast

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reduction import restriction
from ftb_opt.structures.networks.cuts.forest import DepthFirstForest
from ftb_opt.structures.networks.cuts.minimum import small_cuts
from ftb_opt.support.arrays import Ints, join, without


def indispensable_links(problem: Problem, selection: Ints, candidates: Ints) -> Ints:
    """Those in a bond of the set that parts terminals and is a bridge, or has at most k + 1 links, none of them safe.

    After the loss of the bond's other links, the set keeps those terminals connected by this one alone.
    """
    bought = restriction(problem, selection)
    part = replace(bought.problem, k=problem.k + 1)
    graph = cast(GraphicMatroid, part.matroid)
    forest = DepthFirstForest(graph, part.elements, part.job.components())
    found = [forest.bridges[forest.smaller_sizes(forest.bridges) > 0]]
    if problem.k:
        open_links = np.flatnonzero(np.isin(selection, candidates) & (graph.tails != graph.heads))
        found += filter(forest.splits, small_cuts(part, graph, without(open_links, forest.bridges)))
    return bought.lift(join(found))
