"""What coding theory adds over GF(q), where a feasible set is a code of dimension r and distance k + 1."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.linear import LinearMatroid
from ftb_opt.problem.oracle.interface import Family
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.protection import Owed
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.problem.solve.structure import Tuning
from ftb_opt.structures.codes.bounds import length_rows
from ftb_opt.structures.codes.codewords import field_of, is_worth_listing, light_words, listing_cost
from ftb_opt.structures.codes.geometry import every_codeword_row, is_whole_geometry
from ftb_opt.structures.codes.shortening import bound_and_shorten
from ftb_opt.structures.vectors import Vectors
from ftb_opt.structures.vectors.presenter import VectorPresenter
from ftb_opt.support.arrays import Ints


class CodePresenter(VectorPresenter):
    noun, job = "block", "recover every data block"
    part, fate, title = "data block", "unrecoverable", "each data block is read from"


class Codes(Vectors):
    presenter = CodePresenter

    @classmethod
    def claims(cls, matroid: Matroid) -> bool:
        return isinstance(matroid, LinearMatroid) and matroid.field is not None

    @property
    def asks_for_a_code(self) -> bool:
        """Whether the feasible sets are exactly the codes of distance k + 1 among the vectors."""
        return self.problem.is_plain and not self.problem.safe.any()

    def words(self, selection: Ints, owed: Owed, budget: int) -> Iterator[Ints] | None:
        problem, vectors = self.problem, self.matroid
        if not is_worth_listing(problem, vectors, len(selection)):
            return super().words(selection, owed, budget)
        budget = min(budget, listing_cost(problem, vectors, len(selection)))
        return super().words(selection, owed, budget) or light_words(problem, vectors, selection, owed)

    def families(self) -> list[Family]:
        if not self.problem.k or self.problem.safe.any():
            return []
        return [partial(length_rows, field_of(self.matroid).order, self.problem.k + 1)]

    def all_rows(self) -> list[Row] | None:
        return every_codeword_row(self.problem, self.matroid) if self.asks_for_a_code else None

    def symmetry_rows(self, order: Ints) -> list[Row]:
        if not (self.asks_for_a_code and is_whole_geometry(self.problem, self.matroid)):
            return []
        # A change of coordinates maps any basis of a set to this one, and the set to another of the same cost.
        basis = self.matroid.basis_at(order)
        reason = Reason(Rule.FIXED_BASIS, basis, self.problem.origin)
        return [Row(basis, np.ones(len(basis), dtype=np.int64), len(basis), reason)]

    def head_start(self, incumbent: Incumbent) -> None:
        if self.asks_for_a_code:
            bound_and_shorten(incumbent, self.matroid)

    def tuning(self) -> Tuning:
        return Tuning(prefers_mip=self.asks_for_a_code)


STRUCTURES = [Codes]
