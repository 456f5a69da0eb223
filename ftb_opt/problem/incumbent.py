"""The best verified set and the best bound of a running solve. Methods report to it and to nothing else."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import partial

import numpy as np

from ftb_opt.problem.context import Run
from ftb_opt.problem.failures import first_failure
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.weights import FLOAT_TOLERANCE
from ftb_opt.support.arrays import Ints, join, mask_of


class Search:
    """A problem with a verified set `best`, its `cost`, and a `bound` below which there is no set.

    A method returns once the search is `closed`. When a limit stops it, both are still true.
    """

    def __init__(self, problem: Problem, run: Run, verified: Ints, changed: Callable[[], None] = lambda: None) -> None:
        self.problem = problem
        self.run = run
        self.best = verified
        self.cost = problem.cost(verified)
        self.bound: float = 0
        self.changed = changed
        self.origin = np.arange(problem.size) if run.flats is not None else None

    @property
    def target(self) -> float:
        """The highest cost that would still be an improvement."""
        if self.problem.has_exact_costs or not self.cost:
            return self.cost - 1
        return min(self.cost * (1 - FLOAT_TOLERANCE), math.nextafter(self.cost, 0))  # A subnormal product rounds back.

    @property
    def closed(self) -> bool:
        return self.bound > self.target

    def offer(self, selection: Ints) -> bool:
        """Take a set as the new best if it is cheaper and passes verification."""
        cost = self.problem.cost(selection)
        if cost >= self.cost or first_failure(self.problem, selection):
            return False
        self.best, self.cost, self.bound = np.sort(selection), cost, min(self.bound, cost)
        self.changed()
        return True

    def insist(self, selection: Ints) -> None:
        """Offer a set that a method has shown to be feasible."""
        if not self.offer(selection) and self.problem.cost(selection) < self.cost:
            raise self.problem.contradiction("a set that had to be feasible failed verification")

    def raise_bound(self, bound: float | Fraction) -> None:
        """Record that every set cheaper than the best costs at least `bound`."""
        if bound > self.target:
            bound = self.cost
        if bound > self.bound:
            self.bound = math.ceil(bound) if self.problem.has_exact_costs else float(bound)
            self.changed()

    def close(self) -> None:
        """Record that no set is cheaper than the best."""
        self.raise_bound(self.cost)

    @contextmanager
    def split(self, parts: list[Ints]) -> Iterator[list["Search"]]:
        """Searches on disjoint parts that hold the best set and an optimal one, and whose ranks add up.

        Such parts form a direct sum, in which a set survives exactly when its share of each part does.
        """
        chosen = mask_of(self.best, self.problem.size)
        searches = []
        for part in parts:
            self.run.deadline.check()
            searches.append(Search(self.problem.restrict(part), self.run, np.flatnonzero(chosen[part])))
            if self.origin is not None:
                searches[-1].origin = self.origin[part]
        if sum(search.problem.rank for search in searches) != self.problem.rank:
            raise self.problem.contradiction("the ranks of its components do not add up")
        reported = {search: (search.cost, search.bound) for search in searches}
        bounds: float = 0

        def absorb(search: Search) -> None:
            nonlocal bounds
            (cost, bound), reported[search] = reported[search], (search.cost, search.bound)
            self.cost, bounds = self.cost - cost + search.cost, bounds - bound + search.bound
            if not self.problem.has_exact_costs and search.cost < cost:  # The difference may have lost all digits.
                self.cost = math.fsum(cost for cost, _ in reported.values())
            self.bound = min(self.cost, max(self.bound, bounds))
            self.changed()

        for search in searches:
            search.changed = partial(absorb, search)
        try:
            yield searches
        finally:
            self.best = np.sort(join(part[search.best] for part, search in zip(parts, searches, strict=True)))
            self.cost = self.problem.cost(self.best)
            self.bound = min(self.bound, self.cost)
        if all(search.closed for search in searches):
            self.close()
