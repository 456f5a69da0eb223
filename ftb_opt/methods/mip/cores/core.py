"""A feasible part of a problem, with the rows and the duals that the root found for it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ftb_opt.problem.oracle.rows import Row, on_columns
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.problem.reduction import Reduction
from ftb_opt.problem.solve.travelling import TravellingRows
from ftb_opt.support.arrays import Floats, Mask


@dataclass(frozen=True, eq=False)
class Core(Reduction[Problem]):
    """The elements that it keeps are its columns, and they include the best set.

    `lower` is 1 for those that are fixed at 1. `appeal` ranks the columns, the most promising lowest. `first_duals` are
    those of the structure's first rows.
    """

    rows: Sequence[Row]
    lower: Floats
    appeal: Floats
    first_duals: Floats

    def on_its_own(self) -> "Core":
        """As a whole problem, with its first rows alone: light enough to send to a worker."""
        rows = TravellingRows(self.rows[: len(self.first_duals)])
        return replace(self, kept=self.problem.elements, size=self.problem.size, reason=Reason(Rule.TRIED), rows=rows)

    def narrowed(self, is_kept: Mask, reason: Reason) -> "Core":
        if is_kept.all():
            return replace(self, reason=reason)
        problem = self.problem.restrict(np.flatnonzero(is_kept))
        columns = on_columns(self.rows, is_kept), self.lower[is_kept], self.appeal[is_kept]
        return Core(problem, self.kept[is_kept], self.size, reason, *columns, self.first_duals)
