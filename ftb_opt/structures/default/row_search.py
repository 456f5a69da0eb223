"""A local search for any job whose rows are quick to find: it satisfies the known rows, and then asks for more."""

import numpy as np

from ftb_opt.problem.oracle.rows import end_to_end
from ftb_opt.problem.oracle.separation import Separator
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.structures.default.cover_walk import CoverWalk
from ftb_opt.support.arrays import Floats, Ints, join
from ftb_opt.support.deadline import checkpoint

_STEPS_PER_KICK = 20
_STEPS_PER_MEMBER = 4  # Of a rounding, for each element of the set that it is to beat.
_FORGETTING = 3  # Each new start divides the weights by this, so that the latest troubles count most.
_LEAST_GAIN = 1e-9  # Of the cost. Less may be an error of rounding.


class RowSearch:
    """It walks among sets that are cheaper than the one to beat, and gives that one back if it finds no better."""

    def __init__(self, problem: Problem, costs: Floats, appeal: Floats, duals: Floats) -> None:
        self.costs, self.rng = costs, np.random.default_rng(0)
        self.separator = Separator(problem, self.rng)
        self.rows = list(Structure.of(problem).first_rows())
        self.arrays, self.weights = end_to_end(self.rows), np.ones(len(self.rows), np.int64)
        self.is_chosen = np.zeros(problem.size, dtype=bool)

    def rounded(self, x: Floats, feasible: Ints, descend: bool) -> Ints:
        self.is_chosen = x > 0.5
        self.weights = 1 + self.weights // _FORGETTING
        return self._walked(feasible, _STEPS_PER_MEMBER * len(feasible), self.rng)

    def kicked(self, selection: Ints, x: Floats, count: int, rng: np.random.Generator) -> Ints:
        return self._walked(selection, _STEPS_PER_KICK * count, rng)

    def _walked(self, best: Ints, steps: int, rng: np.random.Generator) -> Ints:
        while steps > 0:
            checkpoint()
            cost = float(self.costs[best].sum())
            walk = CoverWalk(self.costs, self.arrays, self.weights, self.is_chosen)
            has_arrived = walk.reaches(cost - _LEAST_GAIN * abs(cost), rng.integers(1 << 30, size=steps))
            self.is_chosen, self.weights = walk.chosen(), walk.weights()
            if not has_arrived:
                break
            steps -= walk.steps + 1
            if rows := self.separator(self.is_chosen.astype(np.float64)):
                self.rows += rows
                self.arrays, self.weights = end_to_end(self.rows), join([self.weights, np.ones(len(rows), np.int64)])
            else:
                best = np.flatnonzero(self.is_chosen)
        return best
