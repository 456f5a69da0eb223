"""The LP of a network's cuts, solved roughly and with no simplex, by products of a sparse matrix and a vector.

The steps are Chambolle and Pock's, reflected and drawn back to their start as in Halpern's iteration. Any prices prove
their bound, so nothing rests on how far they have converged.
"""

from typing import Any

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.problem.solve.bounds import dual_bound
from ftb_opt.problem.solve.pool import Pool
from ftb_opt.structures.networks.large.shrinking import shrunk_sides
from ftb_opt.support.arrays import Floats, Ints, Mask, join, offsets
from ftb_opt.support.deadline import checkpoint

_STEPS = 100  # Between two looks at all links.
_DUAL_PACE = 0.4  # Of the prices against x.
_NEAR = 0.15  # A link takes part in the steps if its reduced cost is below this share of the costs at its ends.
_LEAST_SCALE = 1e-3
_TRACE = 0.005  # A lower x is noise.
_LIGHT = 0.9  # A cut is added if x gives it less than this share of its need.
_MAX_IDLE = 2  # A cut leaves after so many rounds without a price.


class CutProgram:
    """Minimise costs @ x for x between 0 and 1, with `need` or more leaving each side. Typical costs are near 1.

    `sides` has a row of nodes and `rows` a row of links for each of the `prices`. The single nodes come first,
    and the `pool` has the reasons of the other cuts.
    """

    def __init__(self, graph: GraphicMatroid, costs: Floats, strength: Ints, need: int) -> None:
        self.need, self.node_count = need, len(graph.nodes)
        self.sides = _table(np.arange(self.node_count), np.arange(self.node_count + 1), self.node_count)
        self.pool: Pool[Reason] = Pool()
        self.x = np.zeros(0)
        self.take(graph, costs, strength)
        self.prices: Floats = self._reach / 2

    def take(self, graph: GraphicMatroid, costs: Floats, strength: Ints) -> None:
        """Go on with a graph whose first links are those so far."""
        self.graph, self.costs, self.strength = graph, costs, strength
        ends = np.stack([graph.tails, graph.heads], axis=1).ravel()
        signed = _table(ends, 2 * np.arange(len(costs) + 1), self.node_count)
        signed.data *= np.stack([strength, -strength], axis=1).ravel()
        self._incidence = signed.T.tocsr()
        self.rows = abs(self.sides @ self._incidence)
        self.x = np.append(self.x, np.zeros(len(costs) - len(self.x)))
        owners, links = _lowest(self._incidence, costs, self.need)
        self._reach = np.zeros(self.node_count)
        np.maximum.at(self._reach, owners, costs[links])
        # Steps follow the costs nearby, which may differ by orders of magnitude from a city to the country.
        self._nearby = np.maximum(self._reach[graph.tails], self._reach[graph.heads]) + _LEAST_SCALE

    @property
    def value(self) -> float:
        return float((self.costs * self.x).sum())

    def reduced_costs(self) -> Floats:
        return self.costs - self.rows.T @ self.prices

    def bound(self) -> float:
        return dual_bound(self.need * self.prices, self.costs, self.rows.T @ self.prices)

    def improve(self) -> None:
        near = np.flatnonzero(self._near())
        rows, scale = self.rows[:, near].astype(np.float32), _DUAL_PACE * np.maximum(self.costs, self._nearby)[near]
        columns = rows.T
        # Pock and Chambolle's diagonal steps, which converge whatever the scales are.
        primal_step, dual_step = 1 / (scale * (columns @ np.ones(rows.shape[0]))), 1 / (rows @ (1 / scale))
        costs, primal_step, dual_step, first_x, first_y = (
            each.astype(np.float32) for each in (self.costs[near], primal_step, dual_step, self.x[near], self.prices)
        )
        x, y = first_x, first_y
        for step in range(_STEPS):
            checkpoint()
            next_x = np.clip(x - primal_step * (costs - columns @ y), 0, 1)
            x = 2 * next_x - x
            next_y = np.maximum(y + dual_step * (self.need - rows @ x), 0)
            y, pull = 2 * next_y - y, 1 / (step + 2)
            x += pull * (first_x - x)
            y += pull * (first_y - y)
        self.x[near], self.prices = next_x, next_y.astype(np.float64)

    def _near(self) -> Mask:
        """The links that x has or soon may, and enough for every row."""
        reduced = self.reduced_costs()
        is_near = (self.x > 0) | (reduced < _NEAR * self._nearby)
        is_short = self.rows @ is_near.astype(np.float64) <= self.need
        is_near[_lowest(self.rows[is_short], reduced, self.need + 1)[1]] = True
        return is_near

    def separate(self, rng: np.random.Generator) -> None:
        """Add cuts that x leaves light, and drop those that have long had no price."""
        from scipy.sparse import vstack

        self.pool.next_round()
        self.pool.use(self.prices[self.node_count :] > 0)
        recent = np.flatnonzero(self.pool.ages <= _MAX_IDLE)
        self.pool.keep(recent)
        kept = join([np.arange(self.node_count), self.node_count + recent])
        capacity: Floats = np.where(self.x > _TRACE, self.x * self.strength, 0.0)
        found = shrunk_sides(self.graph, capacity, _LIGHT * self.need, rng)
        self.pool.add([Reason(Rule.CUT, side, self.graph.nodes) for side in found])
        sides = self._table_of(found)
        self.sides = vstack([self.sides[kept], sides], "csr")
        self.rows = vstack([self.rows[kept], abs(sides @ self._incidence)], "csr")
        self.prices = np.pad(self.prices[kept], (0, len(found)))

    def best_leaving(self, sides: list[Ints], appeal: Floats) -> Ints:
        """For each side, the `need` links out of it that are lowest in `appeal`."""
        return _lowest(abs(self._table_of(sides) @ self._incidence), appeal, self.need)[1]

    def _table_of(self, sides: list[Ints]) -> Any:
        return _table(join(sides), offsets(list(map(len, sides))), self.node_count)


def _table(members: Ints, starts: Ints, width: int) -> Any:
    from scipy.sparse import csr_matrix

    return csr_matrix((np.ones(len(members)), members, starts), (len(starts) - 1, width))


def _lowest(table: Any, keys: Floats, count: int) -> tuple[Ints, Ints]:
    """Of each row, the `count` entries whose columns have the lowest keys: their rows and their columns."""
    owners = np.repeat(np.arange(table.shape[0]), np.diff(table.indptr))
    ranked = table.indices[np.lexsort((keys[table.indices], owners))]
    is_low = np.arange(len(owners)) - table.indptr[owners] < count
    return owners[is_low], ranked[is_low]
