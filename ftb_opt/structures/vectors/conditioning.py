"""How close a set of float vectors comes to losing its rank."""

import itertools
import math

import numpy as np

from ftb_opt.problem.problem import Problem
from ftb_opt.support.arrays import Floats, Ints, without
from ftb_opt.support.deadline import checkpoint

_MAX_WORK = 2 * 10**9


def worst_condition(problem: Problem, unit_vectors: Floats, selection: Ints) -> float | None:
    """The largest condition number of the unit vectors that an allowed failure leaves.

    None where a failure may lower the rank, with groups, and where there are too many failures to try.
    """
    if not problem.rank or not problem.keeps_full_rank or len(problem.risks):
        return None
    exposed = selection[~problem.safe[selection]].tolist()
    count = min(problem.k, len(exposed))
    if math.comb(len(exposed), count) * (10**5 + len(selection) * unit_vectors.shape[1] ** 2) > _MAX_WORK:
        return None
    worst = 1.0
    for lost in itertools.chain(itertools.combinations(exposed, count), (outage.lost for outage in problem.outages)):
        checkpoint()
        values = np.linalg.svd(unit_vectors[without(selection, np.array(lost))], compute_uv=False)
        worst = max(worst, float(values[0] / values[problem.rank - 1]))
    return worst
