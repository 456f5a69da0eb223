"""The one way to make a problem smaller, and to take its answers back."""

from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.support.arrays import Floats, Ints, mask_of

_Smaller = TypeVar("_Smaller")


@dataclass(frozen=True, eq=False)
class Reduction(Generic[_Smaller]):
    """A smaller `problem`, whose element i stands for the element `kept[i]` of a larger one with `size` elements.

    The scope of the `reason` says which sets of the larger problem the smaller one is sure to have.
    """

    problem: _Smaller
    kept: Ints
    size: int
    reason: Reason

    def apply(self, selection: Ints) -> Ints:
        """What the smaller problem has of a set of the larger one."""
        return np.flatnonzero(mask_of(selection, self.size)[self.kept])

    def lift(self, selection: Ints) -> Ints:
        """A set of the smaller problem as a set of the larger one."""
        return self.kept[selection]

    def lift_point(self, x: Floats) -> Floats:
        """A point of the smaller problem, with zeros for all that it lacks."""
        lifted = np.zeros(self.size)
        lifted[self.kept] = x
        return lifted


def restriction(problem: Problem, kept: Ints, rule: Rule = Rule.TRIED) -> Reduction[Problem]:
    """The problem on these elements alone, for a rule that has no data and rests on no best set."""
    return Reduction(problem.restrict(kept), kept, problem.size, Reason(rule, kept, problem.origin))
