"""What each allowed failure must leave. There are two levels of protection: the full job, and best effort."""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ftb_opt.problem.jobs import Job, Setting
from ftb_opt.problem.outages import Outage
from ftb_opt.support.arrays import Ints, Mask, without


class Owed(NamedTuple):
    """The `elements` that a set must still span after a failure, and whether they span the whole ground set."""

    elements: Ints
    is_everything: bool


class Demand(NamedTuple):
    """A row over the elements outside a flat, and the rank that every failure must leave there."""

    coefficients: Ints
    rhs: int
    surviving_rank: int


class Protection(ABC):
    keeps_full_rank: bool
    """For theorems that are proven only of the paper's problem."""

    @abstractmethod
    def level_after(self, problem: Setting, job: Job, lost: Ints) -> int:
        """The definition: the level that a set must have once these elements are lost, and this job is left."""

    @abstractmethod
    def owed(self, problem: Setting, settled: Ints) -> Owed:
        """What must stay spanned, given the elements that are `settled`: bought, or lost in any case."""

    @abstractmethod
    def demand(self, outage: Outage, is_safe: Mask, corank: int) -> Demand:
        """What a set needs outside a flat of this corank, given which of the elements left there are safe."""


class FullRank(Protection):
    """Every failure must leave the whole job done."""

    keeps_full_rank = True

    def level_after(self, problem: Setting, job: Job, lost: Ints) -> int:
        return job.ideal(problem)

    def owed(self, problem: Setting, settled: Ints) -> Owed:
        return Owed(problem.elements, True)

    def demand(self, outage: Outage, is_safe: Mask, corank: int) -> Demand:
        """After k failures, c = `corank` elements must be left. So k + c are needed unless c of them are safe,
        and a safe one counts (k + c) / c times.
        """
        if not np.count_nonzero(is_safe):
            return Demand(np.ones(len(is_safe), dtype=np.int64), outage.k + corank, corank)
        unit = corank // math.gcd(corank, outage.k)
        needed = unit * (outage.k + corank)
        return Demand(np.where(is_safe, needed // corank, unit), needed, corank)


class BestEffort(Protection):
    """Every failure must leave as much of the job done as the whole ground set would."""

    keeps_full_rank = False

    def level_after(self, problem: Setting, job: Job, lost: Ints) -> int:
        if job.needs_basis and not len(lost):
            return problem.rank
        return job.level(problem.matroid, without(problem.elements, lost))

    def owed(self, problem: Setting, settled: Ints) -> Owed:
        """An element that is bought either fails or spans itself, so only the others are owed."""
        basis = problem.matroid.basis_at(without(problem.elements, settled), problem.rank)
        return Owed(basis, len(basis) == problem.rank)

    def demand(self, outage: Outage, is_safe: Mask, corank: int) -> Demand:
        """A set either holds all that lies outside the flat, or must keep some element e there spanned.

        Then c - 1 of its elements extend the flat to a hyperplane that misses e, and outside that it needs a safe
        element or k + 1 others. What is lost first may itself lower c, so there only the hyperplane counts.
        """
        coefficients = np.where(is_safe, outage.k + 1, 1)
        needed = outage.k + (corank if outage.is_bare else 1)
        return Demand(coefficients, min(needed, int(coefficients.sum())), 0)


FULL_RANK, BEST_EFFORT = FullRank(), BestEffort()
