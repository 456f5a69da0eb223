"""What duals prove, worked out in integers just as the checker will."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ftb_opt.methods.mip.backends.native.nodes import Box
from ftb_opt.problem.oracle.rows import Row, RowArrays, end_to_end, on_columns
from ftb_opt.support.arrays import NOTHING, Array, Floats, Ints, Mask, lengths


class WholeDuals(NamedTuple):
    """The `multipliers` of some rows, over the `denominator`. The reduced costs and the bound are over it too."""

    rows: list[Row]
    multipliers: Array
    denominator: int
    reduced: Array
    bound: int

    @property
    def least_cost(self) -> int:
        return -(-self.bound // self.denominator)

    def settled(self, aim: int) -> Array:
        """Which elements a set that is cheaper than the aim must have at the cheaper end of their range."""
        return np.abs(self.reduced) > (aim - 1) * self.denominator - self.bound


def adding_up(rows: list[Row], times: int = 1) -> WholeDuals:
    """For a leaf that needs no LP: each row counts so many times."""
    return WholeDuals(rows, np.array([times] * len(rows)), 1, NOTHING, times * sum(row.rhs for row in rows))


class Duals:
    """An LP's positive duals. Any duals prove some bound, so to round them can only cost a little of it."""

    def __init__(self, rows: list[Row], values: Floats, unit: int) -> None:
        """One of the LP's cost is `unit` of the proof's."""
        self.rows, self._values, self._unit = rows, values, unit

    @cached_property
    def _matrix(self) -> RowArrays:
        """The root notes the duals of every solve, in case a limit strikes, and uses few of them."""
        return end_to_end(self.rows)

    def on_columns(self, is_kept: Mask) -> "Duals":
        return Duals(on_columns(self.rows, is_kept), self._values, self._unit)

    def roundings(self, costs: Array, box: Box) -> Iterator[WholeDuals]:
        """Ever finer ones. The coarser make the shorter file."""
        return (self.rounded(costs, box, bits) for bits in (6, 12, 24))

    def rounded(self, costs: Array, box: Box, bits: int) -> WholeDuals:
        """To so many binary places of the LP's unit."""
        steps = np.rint(self._values * 2.0**bits)
        multipliers = steps.astype(np.int64) if steps.max(initial=0) < 2**62 else np.array(list(map(int, steps)))
        if self._unit != 1:
            multipliers = multipliers.astype(object) * self._unit
        return self._whole(self.by_column(costs), box, multipliers, 2**bits)

    def solved(self, costs: Array, box: Box, basic: Ints) -> WholeDuals:
        """The duals that leave the `basic` columns a reduced cost of exactly 0, for costs finer than floats resolve."""
        import flint

        count, costs = len(self.rows), self.by_column(costs)
        starts, elements, coefficients, _ = self._matrix
        system = np.zeros((len(costs), count + 1), dtype=object)
        system[elements, np.repeat(np.arange(count), lengths(starts))] = coefficients.tolist()
        system[:, count] = costs.tolist()
        echelon, denominator, rank = flint.fmpz_mat(len(basic), count + 1, system[basic].ravel().tolist()).rref()
        multipliers = np.zeros(count + 1, dtype=object)
        for equation in echelon.tolist()[:rank]:
            pivot = next(at for at, entry in enumerate(equation) if entry)
            multipliers[pivot] = max(int(equation[-1]) * (1 if denominator > 0 else -1), 0)
        return self._whole(costs, box, multipliers[:count], abs(int(denominator)))

    def by_column(self, costs: Array) -> Array:
        """The costs of the LP's columns, given those of the elements."""
        return costs

    def summed_up(self, multipliers: Array, denominator: int, reduced: Array, earned: int, box: Box) -> WholeDuals:
        """The rows have `earned` their multipliers times their right sides."""
        return WholeDuals(self.rows, multipliers, denominator, reduced, earned + least_total(reduced, box))

    def _whole(self, costs: Array, box: Box, multipliers: Array, denominator: int) -> WholeDuals:
        starts, elements, coefficients, sides = self._matrix
        divisor = math.gcd(denominator, *multipliers.tolist())
        multipliers, denominator = multipliers // divisor, denominator // divisor
        largest = (int(multipliers.max(initial=0)) + 1) * int(np.abs(coefficients).sum() + np.abs(sides).sum() + 1)
        kind = np.int64 if largest + (int(costs.sum()) + 1) * denominator < 2**62 else object
        multipliers, reduced = multipliers.astype(kind), costs.astype(kind) * denominator
        np.subtract.at(reduced, elements, np.repeat(multipliers, lengths(starts)) * coefficients.astype(kind))
        return self.summed_up(multipliers, denominator, reduced, int((multipliers * sides.astype(kind)).sum()), box)


def least_total(reduced: Array, box: Box) -> int:
    is_taken = np.where(reduced < 0, box.upper[: len(reduced)], box.lower[: len(reduced)]) > 0
    return int(reduced[is_taken].sum())
