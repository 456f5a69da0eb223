"""Vectors over any field."""

from collections.abc import Iterator

from ftb_opt.matroids.linear import LinearMatroid
from ftb_opt.problem.oracle.interface import RowFinder
from ftb_opt.problem.outages import Failure
from ftb_opt.problem.protection import Owed
from ftb_opt.structures.default import AnyMatroid
from ftb_opt.structures.default.flats import FlatRows
from ftb_opt.structures.default.risks import group_failures
from ftb_opt.structures.vectors.conditioning import worst_condition
from ftb_opt.structures.vectors.joint_losses import rank_test
from ftb_opt.structures.vectors.light_words import branching_cost, branchings, light_supports
from ftb_opt.structures.vectors.presenter import VectorPresenter
from ftb_opt.support.arrays import Ints

_FEW_BRANCHINGS = 10_000  # Among sparse rational vectors, pruning leaves little of so many.
_SEARCHES_PER_LIST = 100


class Vectors(AnyMatroid):
    presenter = VectorPresenter
    matroid: LinearMatroid
    matroid_class = LinearMatroid

    def failures(self, selection: Ints, owed: Owed) -> Iterator[Ints]:
        budget = branching_cost(self.problem, self.matroid, len(selection))
        is_worth_trying = self.matroid.field or branchings(self.problem) > _FEW_BRANCHINGS
        return (is_worth_trying and self.words(selection, owed, budget)) or super().failures(selection, owed)

    def risk_failures(self, selection: Ints) -> Iterator[Failure]:
        return group_failures(self.problem, selection, rank_test(self.problem, self.matroid, selection))

    def listed_failures(self, selection: Ints) -> Iterator[Ints] | None:
        budget = _SEARCHES_PER_LIST * branching_cost(self.problem, self.matroid, len(selection))
        return self.words(selection, self.problem.protection.owed(self.problem, selection), budget)

    def words(self, selection: Ints, owed: Owed, budget: int) -> Iterator[Ints] | None:
        """Failures that include every minimal one, if listing the light words of the vectors' code costs no more."""
        return light_supports(self.problem, self.matroid, selection, owed, budget)

    def condition(self, selection: Ints) -> float | None:
        return worst_condition(self.problem, self.matroid.rows, selection) if self.matroid.is_approximate else None

    def row_finder(self, minimal: bool) -> RowFinder:
        return FlatRows(self.problem, self.matroid.sparse_coordinates(self.problem.rank))


STRUCTURES = [Vectors]
