"""The best verified set and the best bound of a running solve. Methods report to it and to nothing else."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ftb_opt.problem.oracle.failures import first_failure
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.problem.reduction import Reduction
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.problem.weights import FLOAT_TOLERANCE, Cost
from ftb_opt.support.arrays import Ints, join, mask_of

if TYPE_CHECKING:
    from ftb_opt.problem.solve.program import Program


class Incumbent:
    """A problem with a verified set `best`, its `cost`, and a `bound` below which there is no set.

    A method returns once the set `is_proven` optimal. When a limit stops it, both are still true.
    """

    own_model: "Program | None" = None
    """A user's own model, whose costs and rows then count. Its first variables are the elements."""
    has_solution = True
    """False while `best` only survives the failures, and breaks the user's rows."""
    departure: Row | None = None
    """What an earlier proof says of every better set."""

    def __init__(
        self, problem: Problem, context: SolveContext, verified: Ints, changed: Callable[[], None] = lambda: None
    ) -> None:
        self.problem = problem
        self.context = context
        self.best = verified
        self.cost = problem.cost(verified)
        self.bound: float = 0
        self.changed = changed

    @property
    def target(self) -> float:
        """The highest cost that would still be an improvement."""
        if self.problem.has_exact_costs or not self.cost:
            return self.cost - 1
        return min(self.cost * (1 - FLOAT_TOLERANCE), math.nextafter(self.cost, 0))  # A subnormal product rounds back.

    @property
    def is_proven(self) -> bool:
        return self.bound > self.target

    def variables(self, columns: Ints) -> Ints:
        """These elements, and then all other variables of the model."""
        return join([columns, np.arange(self.problem.size, len(self.own_model) if self.own_model else 0)])

    def own_model_on(self, columns: Ints) -> "Program | None":
        return self.own_model.on(self.variables(columns)) if self.own_model else None

    def could_gain(self, selection: Ints) -> bool:
        """Whether a set is cheap enough to be worth a test."""
        return self.problem.cost(selection) < self.cost

    def offer(self, selection: Ints) -> bool:
        """Take a set as the new best if it is cheaper and passes verification."""
        if not self.could_gain(selection) or first_failure(self.problem, selection):
            return False
        self.take(selection, self.problem.cost(selection))
        return True

    def take(self, selection: Ints, cost: float) -> None:
        """Make a set that is already verified the best."""
        self.best, self.cost, self.bound = np.sort(selection), cost, min(self.bound, cost)
        self.changed()

    def insist(self, selection: Ints) -> None:
        """Offer a set that a method has shown to be feasible."""
        if not self.offer(selection) and self.could_gain(selection):
            raise self.problem.contradiction("a set that had to be feasible failed verification")

    def raise_bound(self, bound: Cost) -> None:
        """Record that every set cheaper than the best costs at least `bound`."""
        if bound > self.target:
            bound = self.cost
        if bound > self.bound:
            self.bound = math.ceil(bound) if self.problem.has_exact_costs else float(bound)
            self.changed()

    def declare_optimal(self) -> None:
        """Record that no set is cheaper than the best."""
        self.raise_bound(self.cost)

    def deduce(
        self, rule: Rule, members: Ints, *data: object, parts: Sequence[Reason] = (), cutoff: Cost = math.inf
    ) -> Reason:
        """Record that a rule fixes or keeps these elements, for the sets that beat both the best and the `cutoff`."""
        reason = Reason(rule, members, self.problem.origin, data, parts=parts, cutoff=min(cutoff, self.cost))
        if len(members):
            self.context.deductions.append(reason)
        return reason

    def reduce(self, rule: Rule, kept: Ints, *data: object, parts: Sequence[Reason] = ()) -> Reduction[Problem]:
        """The problem on the elements that a rule keeps. They must include the best set."""
        reason = self.deduce(rule, kept, *data, parts=parts)
        return Reduction(self.problem.restrict(kept), kept, self.problem.size, reason)

    def stand_in(self, reduction: Reduction[Problem], start: Ints) -> "Incumbent":
        """An incumbent of the smaller problem, whose sets and bounds count for this one as they come."""

        def absorb() -> None:
            self.insist(np.unique(reduction.lift(other.best)))
            self.raise_bound(other.bound)

        other = Incumbent(reduction.problem, self.context, start, absorb)
        other.bound = min(self.bound, other.cost)
        absorb()
        return other

    @contextmanager
    def split(self, rule: Rule, parts: list[Ints]) -> Iterator[list["Incumbent"]]:
        """Incumbents of disjoint parts that hold the best set and an optimal one, and whose ranks add up.

        Such parts form a direct sum, in which a set survives exactly when its share of each part does.
        """
        is_best = mask_of(self.best, self.problem.size)
        reductions: dict[Incumbent, Reduction[Problem]] = {}
        for part in parts:
            self.context.deadline.check()
            reduction = self.reduce(rule, part)
            reductions[Incumbent(reduction.problem, self.context, np.flatnonzero(is_best[part]))] = reduction
        incumbents = list(reductions)
        if sum(incumbent.problem.rank for incumbent in incumbents) != self.problem.rank:
            raise self.problem.contradiction("the ranks of its components do not add up")
        reported = {incumbent: (incumbent.cost, incumbent.bound) for incumbent in incumbents}
        bounds: float = 0

        def absorb(incumbent: Incumbent) -> None:
            nonlocal bounds
            cost, bound = reported[incumbent]
            reported[incumbent] = incumbent.cost, incumbent.bound
            self.cost = self.cost - cost + incumbent.cost
            bounds = bounds - bound + incumbent.bound
            if not self.problem.has_exact_costs and incumbent.cost < cost:  # The difference may have lost all digits.
                self.cost = math.fsum(cost for cost, _ in reported.values())
            self.bound = min(self.cost, max(self.bound, bounds))
            self.changed()

        for incumbent in incumbents:
            incumbent.changed = partial(absorb, incumbent)
        try:
            yield incumbents
        finally:
            self.best = np.sort(join(reduction.lift(part.best) for part, reduction in reductions.items()))
            self.cost = self.problem.cost(self.best)
            self.bound = min(self.bound, self.cost)
        if all(incumbent.is_proven for incumbent in incumbents):
            self.declare_optimal()
