"""What a kind of job tells the methods. They know this interface, and no matroid class."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from typing import NamedTuple, Protocol

import numpy as np

from ftb_opt.problem.exposure import Exposure, Rates
from ftb_opt.problem.oracle.interface import Oracle
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.problem.solve.pool import LeftRows
from ftb_opt.problem.words.presenter import Presenter
from ftb_opt.support.arrays import Floats, Ints, Mask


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
    """Keeps most elements out of the LP. The reason of each row gives their coefficients in it."""

    def starting_columns(self, costs: Floats) -> Mask: ...

    def pinned_columns(self) -> Ints:
        """Elements that stay in the LP while any are outside, so that reasons keep their meaning."""

    def dual_load(self, elements: Ints, rows: list[Row], duals: Floats) -> Floats:
        """For elements outside the LP, the sum over rows of dual times coefficient."""

    def extended(self, rows: list[Row], elements: Ints, first_column: int) -> list[Row]:
        """The rows with coefficients for `elements`, which become the columns from `first_column` on."""


class EasyCase(NamedTuple):
    reason: str
    solve: Callable[[], Ints]


class Tuning(NamedTuple):
    """Measured settings. None of them changes an optimum."""

    prefers_mip: bool = False  # Its rows beat the FPT method even at a low rank.
    has_long_rows: bool = True  # Most rows hold most columns, and are better written as what they lack.
    rounds_per_phase: int = 2  # Rounds of rows at the root, between two looks at the gap.
    core_per_rank: float = 1.5  # The columns of the first tree, for each unit of rank.
    core_reach: float = 0  # A column whose reduced cost is below this share of the gap is likely to matter.
    solves_in_rounds: bool = False  # Few rows stay unknown, so presolving gains more than a root and one tree.


class Structure(Oracle):
    """All that one kind of job knows: beside failures and rows, what makes a solve fast, and its words."""

    presenter = Presenter

    @abstractmethod
    def easy_case(self) -> EasyCase | None:
        """A polynomial algorithm for the plain problem."""

    def list_contenders(self, incumbent: Incumbent) -> bool:
        """For a listing of an unlisted matroid: add elements to the incumbent's problem, and offer sets and bounds that
        hold for the whole matroid. Says whether the problem then holds an optimal set of the whole.
        """
        return False

    def equivalent(self) -> Problem | None:
        """Under best effort, a problem with the same elements and feasible sets, which is easier to search."""
        return None

    def head_start(self, incumbent: Incumbent) -> None:
        """Bounds and sets that are worth having before any LP."""
        return

    def restated(self, incumbent: Incumbent) -> Incumbent:
        """The incumbent's stand-in on a smaller problem, or on one with a tighter LP; or else the incumbent itself."""
        return incumbent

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

    def rows_from(self, left: LeftRows) -> list[Row]:
        """Those rows of an earlier solve that hold here too. Its question may have been any other."""
        return []

    def branching_sums(self) -> list[Ints]:
        """Sets of elements whose count is worth branching on."""
        return []

    def exposure(self, standing: Ints, candidates: Ints, rates: Rates) -> Exposure | None:
        """For a question with sources and demand as it was posed, what single failures take from the standing set."""
        return None

    def tuning(self) -> Tuning:
        return Tuning()
