"""The heuristics of a model's further fault-tolerant sets, which complete a solution that was found for the first."""

from dataclasses import replace

import numpy as np

from ftb_opt.methods.mip.heuristics.rounding import rounded
from ftb_opt.problem.oracle.failures import first_failure, first_set
from ftb_opt.problem.outages import Failure
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reasons import Rule
from ftb_opt.problem.reduction import restriction
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.support.arrays import NOTHING, Floats, Ints, Mask, mask_of

_RANK_PER_KICK = 4


def mended(problem: Problem, is_chosen: Mask, x: Floats, costs: Floats, rng: np.random.Generator) -> Ints:
    """A feasible set near the LP's point x, in which what is chosen already comes free."""
    if not first_failure(problem, np.flatnonzero(is_chosen)):
        return np.flatnonzero(is_chosen)
    useful = np.flatnonzero(~problem.matroid.spanned_at(NOTHING, problem.elements))
    no_loops = restriction(replace(problem, costs=np.maximum(costs, 0) * ~is_chosen), useful, Rule.NO_LOOPS)
    part, x = no_loops.problem, np.maximum(x, is_chosen).clip(0, 1)[useful]
    structure, feasible = Structure.of(part), first_set(part, part.by_cost)
    assert not isinstance(feasible, Failure)
    if kind := structure.local_search():
        search = kind(part, part.costs, part.costs, np.zeros(len(structure.first_rows())))
        found = search.kicked(search.rounded(x, feasible, True), x, part.rank // _RANK_PER_KICK, rng)
        if not first_failure(part, found):
            return no_loops.lift(found)
        x = mask_of(found, part.size).astype(np.float64)
    return no_loops.lift(rounded(part, x, part.costs, [], rng))
