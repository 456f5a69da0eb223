"""Two good networks seldom err in the same places, so the better can borrow from the other."""

import numpy as np

from ftb_opt.matroids.graph_loops import grow_forest
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.oracle.failures import first_failure
from ftb_opt.problem.problem import Problem
from ftb_opt.support.arrays import Floats, Ints, groups_of, mask_of


def crossed(problem: Problem, graph: GraphicMatroid, costs: Floats, found: Ints, best: Ints) -> Ints:
    """The cheaper set, with each connected piece of their difference switched where that saves and nothing fails.
    Where no piece can be, `found`: the `best` set may have lost links that the problem no longer has.
    """
    base = mask_of(min(found, best, key=lambda each: costs[each].sum()), len(costs))
    differing, count = np.flatnonzero(mask_of(found, len(costs)) ^ mask_of(best, len(costs))), len(graph.nodes)
    tails = graph.tails[differing]
    roots = grow_forest(np.arange(count), tails, graph.heads[differing], count)[1]
    savings = np.where(base, costs, -costs)
    for piece in groups_of(roots[tails]):
        if savings[differing[piece]].sum() > 0:
            trial = base ^ mask_of(differing[piece], len(costs))
            if not first_failure(problem, np.flatnonzero(trial)):
                base, found = trial, np.flatnonzero(trial)
    return found
