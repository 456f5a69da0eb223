"""Workers and posts."""

from collections.abc import Iterator
from typing import cast

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.transversal import TransversalMatroid
from ftb_opt.problem.goals import Owed
from ftb_opt.problem.presenter import Presenter
from ftb_opt.problem.structure import RowFinder
from ftb_opt.structures.default import AnyMatroid
from ftb_opt.structures.matchings.hall import HallRows, surplus_failures
from ftb_opt.support.arrays import Ints
from ftb_opt.support.text import counted


class MatchingPresenter(Presenter):
    matroid: TransversalMatroid
    noun = "worker"

    def summary(self) -> str:
        posts, heads = len(self.matroid.posts), sum(self.matroid.headcounts.values())
        return f"transversal, {self.size}, {counted(posts, 'post')}" + f" for {heads:,} people" * (heads != posts)


class Matchings(AnyMatroid):
    presenter = MatchingPresenter

    @staticmethod
    def claims(matroid: Matroid) -> bool:
        return isinstance(matroid, TransversalMatroid)

    @property
    def team(self) -> TransversalMatroid:
        return cast(TransversalMatroid, self.problem.matroid)

    def failures(self, selection: Ints, owed: Owed) -> Iterator[Ints]:
        if owed.is_everything and not self.problem.safe[selection].any():
            return surplus_failures(self.problem, self.team, selection)
        return super().failures(selection, owed)

    def row_finder(self, minimal: bool) -> RowFinder:
        return HallRows(self.problem, self.team)


STRUCTURES = [Matchings]
