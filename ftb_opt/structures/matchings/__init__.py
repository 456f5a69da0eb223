"""Workers and posts, and the routes of a gammoid."""

from collections.abc import Iterator

from ftb_opt.matroids.gammoid import Gammoid
from ftb_opt.matroids.transversal import TransversalMatroid
from ftb_opt.problem.oracle.interface import RowFinder
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.outages import Failure
from ftb_opt.problem.protection import Owed
from ftb_opt.problem.solve.structure import Tuning
from ftb_opt.structures.default import AnyMatroid
from ftb_opt.structures.default.risks import group_failures
from ftb_opt.structures.matchings.hall import HallRows, post_flats, smallest_failures, surplus_failures, surplus_test
from ftb_opt.structures.matchings.presenter import GammoidPresenter, MatchingPresenter
from ftb_opt.support.arrays import Ints


class Matchings(AnyMatroid):
    presenter = MatchingPresenter
    matroid: TransversalMatroid
    matroid_class: type = TransversalMatroid

    def failures(self, selection: Ints, owed: Owed) -> Iterator[Ints]:
        if owed.is_everything and not self.problem.safe[selection].any():
            return surplus_failures(self.problem, self.matroid, selection)
        return super().failures(selection, owed)

    def risk_failures(self, selection: Ints) -> Iterator[Failure]:
        return group_failures(self.problem, selection, surplus_test(self.problem, self.matroid, selection))

    def first_rows(self) -> list[Row]:
        rows = (flat.row(self.problem, self.problem.outages[0]) for flat in post_flats(self.matroid))
        return list({row.key: row for row in (*super().first_rows(), *rows)}.values())

    def listed_failures(self, selection: Ints) -> Iterator[Ints] | None:
        return smallest_failures(self.problem, self.matroid, selection) if self.problem.is_plain else None

    def row_finder(self, minimal: bool) -> RowFinder:
        return HallRows(self.problem, self.matroid)

    def tuning(self) -> Tuning:
        """In a large team, the tree on a first core can take all the time, and does not raise the bound."""
        tuning = Tuning(core_per_rank=1e9)
        return tuning._replace(rounds_per_phase=4) if len(self.problem.risks) else tuning  # Rounding tests each group.


class Gammoids(AnyMatroid):
    presenter = GammoidPresenter
    matroid_class = Gammoid


STRUCTURES = [Matchings, Gammoids]
