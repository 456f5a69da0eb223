"""How close a set of float vectors comes to losing its rank."""

import itertools
import math

import numpy as np

from ftb_opt.matroids.linear import LinearMatroid
from ftb_opt.problem.problem import Problem
from ftb_opt.support.arrays import Ints, without
from ftb_opt.support.deadline import checkpoint

_MAX_WORK = 2 * 10**9


def worst_condition(problem: Problem, selection: Ints) -> float | None:
    """The largest condition number of the unit vectors that an allowed failure leaves.

    None for exact matroids, under best effort, and where there are too many failures to try.
    """
    matroid = problem.matroid
    if not (
        isinstance(matroid, LinearMatroid) and matroid.is_approximate and problem.rank and problem.goal.keeps_full_rank
    ):
        return None
    exposed = selection[~problem.safe[selection]].tolist()
    count = min(problem.k, len(exposed))
    if math.comb(len(exposed), count) * (10**5 + len(selection) * matroid.rows.shape[1] ** 2) > _MAX_WORK:
        return None
    worst = 1.0
    for lost in itertools.chain(itertools.combinations(exposed, count), (threat.lost for threat in problem.threats)):
        checkpoint()
        values = np.linalg.svd(matroid.rows[without(selection, np.array(lost))], compute_uv=False)
        worst = max(worst, float(values[0] / values[problem.rank - 1]))
    return worst
