"""What a kind of job knows of failures and rows. `Structure` adds what it knows of solving."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, Protocol, Self

import numpy as np

from ftb_opt.matroids.base import Matroid
from ftb_opt.problem.jobs import Job
from ftb_opt.problem.oracle.rows import Row, flat_row, lowest_rows
from ftb_opt.problem.outages import Failure, Outage
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.protection import Owed
from ftb_opt.problem.reasons import Reason
from ftb_opt.support.arrays import NOTHING, Floats, Ints
from ftb_opt.support.deadline import checkpoint


class Point(NamedTuple):
    """A fractional `x`, the mean of `recent` points, and rows that are `known` to hold."""

    x: Floats
    recent: Floats
    known: list[Row]
    rng: np.random.Generator


Family = Callable[[Point], Iterable[Row]]
"""Rows that every feasible set satisfies, whatever the costs, and that the point may violate."""


class RowFinder(Protocol):
    """Rows of flats that a point violates. If it `is_exact`, finding none proves an integer point feasible."""

    is_exact: bool

    def __call__(self, x: Floats, rng: np.random.Generator) -> Iterable[Row]: ...


class Oracle(ABC):
    """One kind of job's routines for a problem. It keeps no state."""

    matroid_class: type = Matroid

    def __init__(self, problem: Problem) -> None:
        self.problem, self.matroid = problem, problem.matroid

    @classmethod
    def of(cls, problem: Problem) -> Self:
        """It is made anew for each use. If the problem kept it, the cycle would hold large arrays for longer."""
        return problem.kind(problem)

    @classmethod
    def claims(cls, matroid: Matroid) -> bool:
        """Whether it is for this matroid. One that asks for more than the `matroid_class` overrides this."""
        return isinstance(matroid, cls.matroid_class)

    @classmethod
    def for_part(cls, part: Matroid) -> "type[Oracle]":
        """This structure, or the one that it refines if `restrict_at` gave a matroid of another class."""
        return next(kind for kind in cls.__mro__ if issubclass(kind, Oracle) and kind.claims(part))

    def for_job(self, job: Job) -> "type[Oracle]":
        """The structure for this job at another k, or for one tier of it."""
        return type(self)

    def searchable(self, allowed: Ints) -> Problem:
        """A question as it was posed, on these elements alone, and in the form that the other routines take."""
        return self.problem.restrict(allowed) if len(allowed) < self.problem.size else self.problem

    # Failures. These get one tier of a problem at a time.

    def sparse_subset(self, order: Ints) -> Ints:
        """A subset that prefers the first elements, and spans whatever `order` spans after any k of them fail."""
        return self.problem.sparse_subset(order)

    @abstractmethod
    def failures(self, selection: Ints, owed: Owed) -> Iterator[Ints]:
        """Sets of at most k vulnerable elements whose loss leaves something owed unspanned: one at least, if any.

        The selection spans the ground set, and has more than k vulnerable elements.
        """

    @abstractmethod
    def risk_failures(self, selection: Ints) -> Iterator[Failure]:
        """Failures with a risk among them, where a basis is needed: one at least, if only such break the set."""

    @abstractmethod
    def job_failures(self, selection: Ints) -> Iterator[Failure]:
        """Where no basis is needed, any k failures that break a set which does its job: one at least, if any."""

    @abstractmethod
    def fatal_variants(self, selection: Ints) -> Iterable[Outage]:
        """All of the problem's variants that break a set which does its job."""

    @abstractmethod
    def weak_spots(self, selection: Ints) -> list[Ints]:
        """Cocircuits of at most k vulnerable elements that cover all such, given a set that holds them all."""

    def listed_failures(self, selection: Ints) -> Iterator[Ints] | None:
        """Where that beats a search for each: sets of at most k vulnerable elements that break a set which does its
        job, with every minimal one among them. There are no risks.
        """
        return None

    def listed_joint_failures(self, selection: Ints, spared_risks: Ints) -> Iterator[tuple[Ints, Ints]] | None:
        """As `listed_failures`, with risks too: those and the elements of each failure of exactly k."""
        return None

    def lone_failures(self, selection: Ints) -> tuple[Ints, Ints] | None:
        """Where one pass gives them: all vulnerable elements that break a set alone, and the extent of each loss."""
        return None

    def indispensable(self, selection: Ints, candidates: Ints) -> Ints:
        """Where that beats a test for each: some elements, above all candidates, that a feasible set cannot spare."""
        return NOTHING

    def condition(self, selection: Ints) -> float | None:
        """Where ranks rest on floats, how close the worst failure brings a feasible set to losing its own."""
        return None

    def longest_detours(self, selection: Ints, lengths: Floats) -> Iterator[tuple[int, float]]:
        """Where a set's elements have lengths: ever longer ways around one of them, each with that one's place."""
        return iter(())

    # Rows

    @abstractmethod
    def row_finder(self, minimal: bool) -> RowFinder:
        """With `minimal`, rows are split as far as they go, even where that costs our own LP more than it gains."""

    def first_rows(self) -> Sequence[Row]:
        """The rows that every LP starts with, and keeps."""
        return lowest_rows(self.problem) if self.problem.job.needs_basis else []

    def lasting_reasons(self, rows: list[Row]) -> list[Reason]:
        """Those of these rows that `rows_again` can use."""
        return [row.reason for row in rows if row.surviving_rank is not None]

    def rows_again(self, reasons: list[Reason]) -> Iterator[Row]:
        """The rows that the flats behind these reasons give here, though they were found at another k or in a part."""
        problem = self.problem
        for reason in reasons if problem.job.needs_basis else ():
            checkpoint()
            inside = np.flatnonzero(np.isin(problem.origin, np.delete(reason.names, reason.members)))
            if len(inside):
                is_outside = ~problem.sketch.spanned_at(inside, problem.elements)
                if corank := problem.rank - problem.matroid.rank_at(np.flatnonzero(~is_outside)):
                    yield flat_row(problem, problem.outages[0], np.flatnonzero(is_outside), corank)

    def families(self) -> list[Family]:
        return []

    def all_rows(self) -> list[Row] | None:
        """The whole formulation, if it is so small that a solver is better off without separation."""
        return None

    def symmetry_rows(self, order: Ints) -> list[Row]:
        """Rows that some optimal set satisfies, among those that buy twins in this order."""
        return []
