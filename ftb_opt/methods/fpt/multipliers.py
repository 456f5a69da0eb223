"""A lower bound from flat rows without a solver: price each row, and let every element choose for itself.

The bound is concave and piecewise linear in the prices. It is climbed from corner to corner, each time as far as
it rises, as in the dual simplex method. Any prices prove their bound, so nothing rests on the climb's accuracy.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ftb_opt.problem.oracle.rows import Row
from ftb_opt.support.arrays import NOTHING, Floats, Ints, join
from ftb_opt.support.deadline import checkpoint

_SLACK = 1e-7  # A smaller violation or slope is rounding.
_STEPS_PER_ROW = 10  # Far more than a climb takes, unless rounding makes it circle.


class Corner(NamedTuple):
    """The prices at which only these `rows` have one, and as many `columns` break even."""

    rows: Ints = NOTHING
    columns: Ints = NOTHING


def table_of(rows: Sequence[Row], size: int) -> Floats:
    table = np.zeros((len(rows), size))
    for at, row in enumerate(rows):
        table[at, row.elements] = row.coefficients
    return table


def untied(costs: Floats, rng: np.random.Generator) -> Floats:
    """Nearly the same costs, without the ties among which a climb could circle."""
    return costs + (1e-7 * costs + 1e-13) * rng.random(len(costs))


class Climb:
    """Towards the best prices for covering `demands` with the columns of `table`, of which the first are free.

    The others may not be used. They are there because the starting corner names them.
    """

    def __init__(self, table: Floats, demands: Floats, costs: Floats, free_count: int, start: Corner) -> None:
        self.table, self.demands, self.costs = table, demands, costs
        self.is_free = np.arange(len(costs)) < free_count
        self.lengths = np.sqrt(np.maximum(table.sum(axis=1), 1))
        if not self._move_to(start):
            self._move_to(Corner())

    def run(self, aim: float) -> None:
        """Climb to the top, or until the bound passes `aim`."""
        for _ in range(_STEPS_PER_ROW * len(self.demands)):
            checkpoint()
            if self.costs @ self.usage > aim or not (corner := self._next_corner()) or not self._move_to(corner):
                return

    def prices(self, costs: Floats) -> Floats:
        """The prices of the present corner under these costs."""
        prices = np.zeros(len(self.demands))
        prices[self.corner.rows] = np.maximum(costs[self.corner.columns] @ self._inverse, 0)
        return prices

    def _move_to(self, corner: Corner) -> bool:
        """Says whether it is a corner, with no price below zero."""
        priced = self.table[corner.rows]
        try:
            inverse = np.linalg.inv(priced[:, corner.columns])
        except np.linalg.LinAlgError:
            return False
        prices = self.costs[corner.columns] @ inverse
        if prices.min(initial=0) < -1e-10 or np.abs(inverse).max(initial=0) > 1 / _SLACK:
            return False
        self.corner, self._priced, self._inverse, self._prices = corner, priced, inverse, np.maximum(prices, 0)
        self._reduced = self.costs - prices @ priced
        self.usage = (self.is_free & (self._reduced < 0)).astype(np.float64)
        self.usage[corner.columns] = 0
        self.usage[corner.columns] = inverse @ (self.demands[corner.rows] - priced @ self.usage)
        return True

    def _next_corner(self) -> Corner | None:
        """Raise the price of a row that is short, or let go of a column that is used beyond its limits."""
        rows, columns = self.corner
        short, used = self.demands - self.table @ self.usage, self.usage[columns]
        beyond = np.maximum(-used, used - self.is_free[columns])
        row, steepness = int(np.argmax(short / self.lengths)), beyond / np.linalg.norm(self._inverse, axis=1)
        if beyond.max(initial=0) > _SLACK and steepness.max() > short[row] / self.lengths[row]:
            at = int(np.argmax(steepness))
            change = self._inverse[at] * np.sign(used[at])
            return self._walk(Corner(rows, np.delete(columns, at)), change, change @ self._priced, beyond[at])
        if short[row] <= _SLACK:
            return None
        change = -self.table[row, columns] @ self._inverse
        load = change @ self._priced + self.table[row]
        return self._walk(Corner(join([rows, [row]]), columns), change, load, short[row])

    def _walk(self, edge: Corner, change: Floats, load: Floats, slope: float) -> Corner | None:
        """Follow an edge, on which the prices `change` and the columns gain `load`, until the bound stops rising.

        Each column that changes its mind on the way takes from the slope. No price may fall below zero.
        """
        gain = np.where(self._reduced < 0, -load, load) * self.is_free
        gain[self.corner.columns] = 0
        (turning,) = np.nonzero(gain > _SLACK)
        distances = np.abs(self._reduced[turning]) / gain[turning]
        order = np.argsort(distances)
        last = order[np.searchsorted(np.cumsum(gain[turning[order]]), slope - _SLACK) :][:1]
        (falling,) = np.nonzero(change < -_SLACK)
        limits = self._prices[falling] / -change[falling]
        if limits.min(initial=np.inf) < distances[last].min(initial=np.inf):
            return Corner(np.delete(edge.rows, falling[np.argmin(limits)]), edge.columns)
        return Corner(edge.rows, join([edge.columns, turning[last]])) if len(last) else None
