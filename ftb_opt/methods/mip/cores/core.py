"""A feasible part of a problem, with the rows and the duals that the root found for it."""

from dataclasses import dataclass, replace

import numpy as np

from ftb_opt.problem.oracle.rows import Row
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
        rows = [replace(row, extension=None) for row in self.rows[: len(self.first_duals)]]
        return replace(self, columns=self.problem.elements, rows=rows)

    def narrowed(self, kept: Mask) -> "Core":
        if kept.all():
            return self
        problem, rows = self.problem.restrict(np.flatnonzero(kept)), on_columns(self.rows, kept)
        return Core(self.columns[kept], problem, rows, self.lower[kept], self.appeal[kept], self.first_duals)


def on_columns(rows: list[Row], kept: Mask) -> list[Row]:
    """The rows once the other columns are fixed at zero and removed."""
    return renumbered(rows, np.where(kept, np.cumsum(kept) - 1, -1))


def renumbered(rows: list[Row], number: Ints) -> list[Row]:
    """The rows with each column under its new number, and without those whose number is -1."""
    return [
        Row(columns[inside], row.coefficients[inside], row.rhs, row.extension, row.surviving_rank)
        for row in rows
        for columns in [number[row.elements]]
        for inside in [columns >= 0]
    ]
