"""A mixed-integer linear program as arrays: what a user's own model is to our branch-and-cut."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ftb_opt.problem.oracle.rows import RowArrays
from ftb_opt.support.arrays import NOTHING, Floats, Ints, Mask, as_ints, join, lengths

_TOLERANCE = 1.1e-6  # A little over SCIP's, so that what it accepts is accepted.
_NOISE = 1e-9  # A reduced cost this small, relative to its terms, is zero.


@dataclass(frozen=True, eq=False, kw_only=True)
class Program:
    """Minimise costs @ v over lower <= v <= upper, with each row between `low` and `high`. Bounds may be infinite.

    Entry i gives the variable `columns[i]` the coefficient `values[i]` in the row `rows[i]`.
    """

    costs: Floats
    lower: Floats
    upper: Floats
    is_integer: Mask
    low: Floats
    high: Floats
    rows: Ints
    columns: Ints
    values: Floats

    @classmethod
    def of_binaries(cls, costs: Floats) -> "Program":
        """With no rows."""
        none, ones = np.zeros(0), np.ones(len(costs))
        bounds = {"lower": 0 * ones, "upper": ones, "low": none, "high": none}
        return cls(costs=costs, is_integer=ones > 0, rows=NOTHING, columns=NOTHING, values=none, **bounds)

    def __len__(self) -> int:
        return len(self.costs)

    def on(self, variables: Ints) -> "Program":
        """The program on these variables, in this order, with the others at zero. A -1 is a new, free binary."""
        number = np.full(len(self) + 1, -1)
        number[variables] = np.arange(len(variables))
        kept = number[self.columns] >= 0
        return replace(
            self,
            costs=np.append(self.costs, 0.0)[variables],
            lower=np.append(self.lower, 0.0)[variables],
            upper=np.append(self.upper, 1.0)[variables],
            is_integer=np.append(self.is_integer, True)[variables],
            rows=self.rows[kept],
            columns=number[self.columns[kept]],
            values=self.values[kept],
        )

    def with_rows(self, rows: list[tuple[Ints, Floats | Ints, float, float]]) -> "Program":
        """Each is its variables, their coefficients, and its two sides."""
        sizes, columns = as_ints([len(row[0]) for row in rows]), join(row[0] for row in rows)
        values = np.concatenate([np.zeros(0), *(row[1] for row in rows)])
        return self._extended(sizes, columns, values, [row[2] for row in rows], [row[3] for row in rows])

    def with_least(self, rows: RowArrays) -> "Program":
        """Each must reach its right side."""
        no_limits = np.full(len(rows.rhs), np.inf)
        return self._extended(lengths(rows.starts), rows.elements, rows.coefficients, rows.rhs, no_limits)

    def _extended(self, sizes: Ints, columns: Ints, values: ArrayLike, low: ArrayLike, high: ArrayLike) -> "Program":
        """With more rows, which have so many entries each."""
        numbers = np.repeat(len(self.low) + np.arange(len(sizes)), sizes)
        return replace(
            self,
            low=np.append(self.low, low),
            high=np.append(self.high, high),
            rows=join([self.rows, numbers]),
            columns=join([self.columns, columns]),
            values=np.append(self.values, values),
        )

    def terms(self) -> list[list[tuple[int, float]]]:
        """For each row, its variables, each once, with their coefficients."""
        keys, places = np.unique(self.rows * len(self) + self.columns, return_inverse=True)
        rows, columns = np.divmod(keys, len(self))
        pairs = list(zip(columns.tolist(), np.bincount(places, self.values).tolist(), strict=True))
        starts = np.searchsorted(rows, np.arange(len(self.low) + 1)).tolist()
        return [pairs[starts[row] : starts[row + 1]] for row in range(len(self.low))]

    def by_row(self, shares: Floats | Mask) -> Floats:
        """The sums of a figure that each entry has."""
        return np.bincount(self.rows, shares, len(self.low)).astype(np.float64)

    def load(self, duals: Floats) -> Floats:
        """For each variable, the sum over rows of dual times coefficient."""
        return np.bincount(self.columns, duals[self.rows] * self.values, len(self)).astype(np.float64)

    def rows_within(self, count: int) -> Mask:
        """The rows that have only the first so many variables."""
        return self.by_row(self.columns >= count) == 0

    def breaches(self, v: Floats) -> Floats:
        """1 for each row that v leaves too low, and -1 if too high."""
        activity = self.by_row(self.values * v[self.columns])
        leeway = self._tolerances * np.maximum(1, np.abs(activity))
        return (activity < self.low - leeway).astype(np.float64) - (activity > self.high + leeway)

    @cached_property
    def _tolerances(self) -> Floats:
        """A solver's, but for a row of whole numbers, which holds exactly."""
        is_rough = ~self.is_integer[self.columns] | (self.values != np.rint(self.values))
        is_whole = (self.by_row(is_rough) == 0) & (self.low == np.rint(self.low)) & (self.high == np.rint(self.high))
        return np.where(is_whole, 0, _TOLERANCE)

    def least(self, costs: Floats, first: int = 0) -> float:
        """The least that the variables from `first` on add at these costs, by their bounds alone."""
        priced = first + np.flatnonzero(costs[first:])
        return float(costs[priced] @ np.where(costs > 0, self.lower, self.upper)[priced])

    def relaxed(self, duals: Floats, first: int) -> tuple[Floats, float]:
        """The costs once these duals price the rows, and the least that rows and variables from `first` on then add."""
        duals = np.where(np.isfinite(sides := np.where(duals > 0, self.low, self.high)), duals, 0)
        costs = self.costs - self.load(duals)
        sizes = 1 + np.abs(self.costs) + np.bincount(self.columns, np.abs(duals[self.rows] * self.values), len(self))
        is_endless = np.isinf(np.where(costs > 0, self.lower, self.upper))
        costs[is_endless & (np.abs(costs) < _NOISE * sizes)] = 0
        active = np.flatnonzero(duals)
        return costs, float(duals[active] @ sides[active]) + self.least(costs, first)
