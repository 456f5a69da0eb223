"""A feasible part of a problem, with the rows and the duals that the root found for it."""

from dataclasses import dataclass, replace

import numpy as np

from ftb_opt.methods.mip.cores.travelling import TravellingRows
from ftb_opt.problem.oracle.rows import Row, on_columns
from ftb_opt.problem.problem import Problem
from ftb_opt.support.arrays import Floats, Ints, Mask


@dataclass(frozen=True, eq=False)
class Core:
    """`problem` is the incumbent's problem on `columns`. `appeal` ranks the columns, the most promising lowest.

    `first_duals` are those of the structure's first rows.
    """

    columns: Ints
    problem: Problem
    rows: list[Row]
    lower: Floats
    appeal: Floats
    first_duals: Floats

    def on_its_own(self) -> "Core":
        """As a whole problem, with its first rows alone: light enough to send to a worker."""
        rows = TravellingRows(self.rows[: len(self.first_duals)])
        return replace(self, columns=self.problem.elements, rows=rows)

    def narrowed(self, kept: Mask) -> "Core":
        if kept.all():
            return self
        problem, rows = self.problem.restrict(np.flatnonzero(kept)), on_columns(self.rows, kept)
        return Core(self.columns[kept], problem, rows, self.lower[kept], self.appeal[kept], self.first_duals)
