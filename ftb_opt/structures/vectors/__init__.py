"""Vectors over any field."""

from typing import cast

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.linear import LinearMatroid
from ftb_opt.problem.presenter import Presenter
from ftb_opt.problem.structure import RowFinder
from ftb_opt.structures.default import AnyMatroid
from ftb_opt.structures.default.flats import FlatRows
from ftb_opt.structures.vectors.conditioning import worst_condition
from ftb_opt.support.arrays import Ints


class VectorPresenter(Presenter):
    matroid: LinearMatroid
    noun = "vector"

    def summary(self) -> str:
        matroid = self.matroid
        entries = f"over GF({matroid.field})" if matroid.field else "floats" if matroid.is_approximate else "exact"
        return f"linear ({entries}), {self.size} of length {matroid.vectors.shape[1]}"


class Vectors(AnyMatroid):
    presenter = VectorPresenter

    @staticmethod
    def claims(matroid: Matroid) -> bool:
        return isinstance(matroid, LinearMatroid)

    @property
    def vectors(self) -> LinearMatroid:
        return cast(LinearMatroid, self.problem.matroid)

    def condition(self, selection: Ints) -> float | None:
        return worst_condition(self.problem, self.vectors.rows, selection) if self.vectors.is_approximate else None

    def row_finder(self, minimal: bool) -> RowFinder:
        return FlatRows(self.problem, self.vectors.sparse_coordinates(self.problem.rank))


STRUCTURES = [Vectors]
