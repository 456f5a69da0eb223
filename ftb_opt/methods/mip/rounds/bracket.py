"""What is known of a program's optimum while several routines work on it."""

import math
from dataclasses import dataclass

import numpy as np

from ftb_opt.problem.solve.bounds import NO_BOUND
from ftb_opt.problem.solve.program import Program
from ftb_opt.support.arrays import Floats


@dataclass
class Bracket:
    """The best solution `x` so far, its `cost`, and a `bound` below which there is none."""

    program: Program
    x: Floats | None = None
    cost: float = math.inf
    bound: float = NO_BOUND

    @classmethod
    def of_cover(cls, program: Program) -> "Bracket":
        """For a covering problem that has a solution. All columns together are one."""
        return cls(program, np.ones(len(program)), math.fsum(program.costs), 0)

    @property
    def is_closed(self) -> bool:
        return self.bound >= self.cost

    def offer(self, x: Floats) -> None:
        if (cost := math.fsum(self.program.costs * x)) < self.cost:
            self.x, self.cost = x, cost

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, min(bound, self.cost))

    def close(self) -> None:
        """Record that nothing is cheaper than the best."""
        self.bound = self.cost
