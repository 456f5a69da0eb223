"""What a kind of job tells the methods. They know this interface, and no matroid class."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np

from ftb_opt.matroids.base import Matroid
from ftb_opt.problem.oracle.point import Point
from ftb_opt.problem.oracle.rows import Row, lowest_rows
from ftb_opt.problem.outages import Failure
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.protection import Owed
from ftb_opt.problem.words.presenter import Presenter
from ftb_opt.support.arrays import NOTHING, Floats, Ints, Mask

if TYPE_CHECKING:
    from ftb_opt.problem.solve.incumbent import Incumbent

Family = Callable[[Point], Iterable[Row]]
"""Rows that every feasible set satisfies, whatever the costs, and that the point may violate."""


class RowFinder(Protocol):
    """Rows of flats that a point violates. If it `is_exact`, finding none proves an integer point feasible."""

    is_exact: bool

    def __call__(self, x: Floats, rng: np.random.Generator) -> Iterable[Row]: ...


class LocalSearch(Protocol):
    """`appeal` ranks the elements, lowest first, and `duals` are those of the structure's first rows.

    Its sets survive the failures of single elements. With others they may not, and are then mended.
    """

    def __init__(self, problem: Problem, costs: Floats, appeal: Floats, duals: Floats) -> None: ...

    def rounded(self, x: Floats, feasible: Ints, descend: bool) -> Ints:
        """A feasible set near x, given any feasible set. With `descend`, it is a local optimum."""

    def kicked(self, selection: Ints, x: Floats, count: int, rng: np.random.Generator) -> Ints:
        """A feasible set that is no dearer, after `count` tries to leave the local optimum."""


class Pricing(Protocol):
    """Keeps most elements out of the LP. Each row's `extension` then gives their coefficients."""

    def starting_columns(self, costs: Floats) -> Mask: ...

    def pinned_columns(self) -> Ints:
        """Elements that stay in the LP while any are outside, since extensions depend on them."""

    def extension_of_flat(self, spanning: Ints) -> object: ...

    def dual_load(self, elements: Ints, rows: list[Row], duals: Floats) -> Floats:
        """For elements outside the LP, the sum over rows of dual times coefficient."""

    def extended(self, rows: list[Row], elements: Ints, first_column: int) -> list[Row]:
        """The rows with coefficients for `elements`, which become the columns from `first_column` on."""


class EasyCase(NamedTuple):
    reason: str
    solve: Callable[[], Ints]


class Restatement(NamedTuple):
    """Another problem, each of whose elements stands for the element `origin` of this one, at the same cost.

    Its feasible sets stand for feasible sets. They include `start`, and an optimal one if any beats the best so far.
    """

    problem: Problem
    origin: Ints
    start: Ints


class Tuning(NamedTuple):
    """Measured settings. None of them changes an optimum."""

    prefers_mip: bool = False  # Its rows beat the FPT method even at a low rank.
    has_long_rows: bool = True  # Most rows hold most columns, and are better written as what they lack.
    rounds_per_phase: int = 2  # Rounds of rows at the root, between two looks at the gap.
    core_per_rank: float = 1.5  # The columns of the first tree, for each unit of rank.
    core_reach: float = 0  # A column whose reduced cost is below this share of the gap is likely to matter.
    solves_in_rounds: bool = False  # Few rows stay unknown, so presolving gains more than a root and one tree.


class Structure(ABC):
    """One kind of job's knowledge of a problem. It is made anew for each use, so it keeps no state."""

    presenter = Presenter

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @staticmethod
    @abstractmethod
    def claims(matroid: Matroid) -> bool: ...

    @classmethod
    def for_part(cls, part: Matroid) -> "type[Structure]":
        """This structure, or the one that it refines if `restrict_at` gave a matroid of another class."""
        return next(kind for kind in cls.__mro__ if issubclass(kind, Structure) and kind.claims(part))

    # Failures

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

    # Rows

    @abstractmethod
    def row_finder(self, minimal: bool) -> RowFinder:
        """With `minimal`, rows are split as far as they go, even where that costs our own LP more than it gains."""

    def first_rows(self) -> list[Row]:
        """The rows that every LP starts with, and keeps."""
        return lowest_rows(self.problem) if self.problem.job.needs_basis else []

    def families(self) -> list[Family]:
        return []

    def all_rows(self) -> list[Row] | None:
        """The whole formulation, if it is so small that a solver is better off without separation."""
        return None

    def symmetry_rows(self, order: Ints) -> list[Row]:
        """Rows that some optimal set satisfies, among those that buy twins in this order."""
        return []

    # Speed

    @abstractmethod
    def easy_case(self) -> EasyCase | None:
        """A polynomial algorithm for the plain problem."""

    def list_contenders(self, incumbent: "Incumbent") -> bool:
        """For a listing of an unlisted matroid: add elements to the incumbent's problem, and offer sets and bounds that
        hold for the whole matroid. Says whether the problem then holds an optimal set of the whole.
        """
        return False

    def head_start(self, incumbent: "Incumbent") -> None:
        """Bounds and sets that are worth having before any LP."""
        return

    def restated(self, incumbent: "Incumbent") -> Restatement | None:
        """The problem in a form with a tighter LP."""
        return None

    def guesses(self, x: Floats, costs: Floats, rng: np.random.Generator) -> Iterator[Ints]:
        """Without a local search, sets that are worth mending and trimming beside the support of x."""
        return iter(())

    def crossed(self, costs: Floats, found: Ints, best: Ints) -> Ints:
        """What the local search has `found`, or a cheaper blend of that and the `best` set."""
        return found

    def local_search(self) -> type[LocalSearch] | None:
        return None

    def pricing(self) -> Pricing | None:
        return None

    def branching_sums(self) -> list[Ints]:
        """Sets of elements whose count is worth branching on."""
        return []

    def tuning(self) -> Tuning:
        return Tuning()
