"""Branch and bound on violated cocircuits. No LP solver is involved."""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from ftb_opt.methods.fpt.multipliers import improve_prices, priced_bound
from ftb_opt.methods.reductions import twin_ids
from ftb_opt.problem.incumbent import Incumbent
from ftb_opt.problem.rows import Row, size_row
from ftb_opt.problem.separation import Separator
from ftb_opt.support.arrays import Floats, Ints, as_ints, join, mask_of
from ftb_opt.support.deadline import checkpoint

_ROOT_ROUNDS, _NODE_ROUNDS = 30, 2  # Of pricing and separation. A child inherits its prices, so it needs few.
_STEPS = 30  # Subgradient steps in each round.
_OVERSHOOT = 1.02  # Steps aim just past the bound that would prune, since they shrink as they near their aim.
_ROWS_PER_POINT = 20  # Every row widens the table that each step multiplies by,
_MAX_POOL = 300  # so the pool keeps only those that were violated last.


@dataclass(frozen=True)
class _Node:
    """The sets that hold all of `chosen` and otherwise only `free` elements, none cheaper than `bound`."""

    chosen: Ints
    free: Ints
    bound: float | Fraction
    prices: dict[Row, float]


def branch_and_bound(incumbent: Incumbent, candidates: Ints) -> None:
    """Prove the optimum, given candidates that hold a better set if there is one."""
    if incumbent.is_proven:
        return
    tree = _Tree(incumbent, candidates)
    stack = [_Node(as_ints(), np.flatnonzero(np.isin(tree.elements, candidates)), incumbent.bound, {})]
    rounds = _ROOT_ROUNDS
    while stack:
        incumbent.raise_bound(min(node.bound for node in stack))
        if incumbent.is_proven:
            break
        incumbent.context.stats.nodes += 1
        stack += tree.expand(stack.pop(), rounds)
        rounds = _NODE_ROUNDS
    incumbent.declare_optimal()


class _Tree:
    def __init__(self, incumbent: Incumbent, candidates: Ints) -> None:
        self.incumbent, order = incumbent, incumbent.problem.by_cost
        self.elements = order[np.isin(order, join([candidates, incumbent.best]))]
        self.core = core = incumbent.problem.restrict(self.elements)
        self.separate = Separator(core, incumbent.context.rng)
        self.twins = twin_ids(core)
        self.unit = incumbent.cost
        self.costs = (np.minimum(core.costs, 2 * self.unit) / self.unit).astype(np.float64)
        first = size_row(core) if core.duty.needs_basis else Row(as_ints(), as_ints(), 0)
        self.pool: dict[object, Row] = {first.key: first}
        # A minimal set is its own certificate: k + 1 bases, one of safe elements and one for each scenario.
        # Hazards can take from all of those at once.
        self.most = core.size if len(core.hazards) else (core.k + len(core.threats) + int(core.safe.any())) * core.rank

    def expand(self, node: _Node, rounds: int) -> list[_Node]:
        """The children of a node, the one to try first last; none if it holds no better set."""
        incumbent = self.incumbent
        spent = self.core.cost(node.chosen)
        point = mask_of(node.chosen, self.core.size).astype(np.float64)
        short = [row for row in self.pool.values() if row.violation(point) > 0] or self._learn(point)
        if not short:
            incumbent.insist(self.elements[node.chosen])
            return []
        if len(node.chosen) >= self.most:
            return []
        for _ in range(rounds):
            checkpoint()
            node = replace(
                node, free=node.free[np.asarray(self.core.costs[node.free] <= incumbent.target - spent, dtype=bool)]
            )
            rows = list(dict.fromkeys([*self.pool.values(), *node.prices, *short]))
            rows, table, demands = self._open_rows(rows, node)
            if (table.sum(axis=1) < demands).any():
                return []
            costs, aim = self.costs[node.free], float(Fraction(incumbent.cost - spent) / Fraction(self.unit))
            prices = np.array([node.prices.get(row, 0.0) for row in rows])
            prices, usage = improve_prices(table, demands, costs, prices, _OVERSHOOT * aim, _STEPS)
            priced, reduced = priced_bound(table, demands, costs, prices)
            bound = Fraction(spent) + max(
                Fraction(priced - 1e-14) * Fraction(self.unit), self._completion(node, table, demands)
            )
            if bound > incumbent.target:
                return []
            guess = node.free[_cover(table, demands, costs, reduced, usage)]
            point = mask_of(join([node.chosen, guess]), self.core.size).astype(np.float64)
            known = incumbent.context.stats.cuts, incumbent.cost
            if spent + self.core.cost(guess) < incumbent.cost and not self._learn(point):
                incumbent.insist(self.elements[point > 0])
            point[node.free] = usage
            self._learn(point)
            room = float((Fraction(incumbent.target) - Fraction(spent)) / Fraction(self.unit)) - priced + 1e-12
            worth = {row: price for row, price in zip(rows, prices.tolist(), strict=True) if price > 0}
            node = _Node(node.chosen, node.free[reduced <= room], max(node.bound, bound), worth)
            usage = usage[reduced <= room]
            if known == (incumbent.context.stats.cuts, incumbent.cost):
                break
        return self._children(node, short, usage)

    def _learn(self, point: Floats) -> list[Row]:
        rows = self.separate(point)[:_ROWS_PER_POINT]
        for row in rows:
            self.incumbent.context.stats.cuts += row.key not in self.pool
            self.pool[row.key] = self.pool.pop(row.key, row)
        for key in list(self.pool)[1:-_MAX_POOL]:
            del self.pool[key]
        return rows

    def _open_rows(self, rows: list[Row], node: _Node) -> tuple[list[Row], Floats, Floats]:
        """The rows that the chosen elements leave short, over the free elements, and what each still needs."""
        table = np.zeros((len(rows), self.core.size))
        for at, row in enumerate(rows):
            checkpoint()
            table[at, row.elements] = row.coefficients
        demands = np.array([row.rhs for row in rows]) - table[:, node.chosen].sum(axis=1)
        (short,) = np.nonzero(demands > 0)
        return (
            [rows[at] for at in short],
            np.minimum(table[short][:, node.free], demands[short, None]),
            demands[short],
        )

    def _completion(self, node: _Node, table: Floats, demands: Floats) -> Fraction:
        """The exact cost of the cheapest way to meet the dearest single row."""
        counts = np.ceil(demands / table.max(axis=1))
        cheapest = (table > 0) & (np.cumsum(table > 0, axis=1) <= counts[:, None])
        return Fraction(self.core.cost(node.free[cheapest[np.argmax(cheapest @ self.costs[node.free])]]))

    def _children(self, node: _Node, short: list[Row], usage: Floats) -> list[_Node]:
        """Some free element of a short row must be taken: take the likeliest, or rule it out."""
        inside = np.isin(node.free, join(row.elements for row in short))
        if not inside.any():
            return []
        pick = node.free[np.argmax(np.where(inside, usage * (1 + self.costs[node.free]), -1))]
        # Twins are taken cheapest first, so to rule out the cheapest free one is to rule out all.
        twins = self.twins[node.free] == self.twins[pick]
        pick = node.free[twins][0]
        return [
            replace(node, free=node.free[~twins]),
            replace(node, chosen=join([node.chosen, [pick]]), free=node.free[node.free != pick]),
        ]


def _cover(table: Floats, demands: Floats, costs: Floats, reduced: Floats, usage: Floats) -> list[int]:
    """A greedy way to meet the demands, guided by the prices, with nothing to spare."""
    taken: list[int] = []
    left, appeal = demands.copy(), np.maximum(reduced, 0) + 1e-3 * costs * (1.01 - usage) + 1e-15
    while (left > 0).any():
        checkpoint()
        gain = (left > 0) @ table
        gain[taken] = 0
        taken.append(int(np.argmax(gain / appeal)))
        left -= table[:, taken[-1]]
    for element in sorted(taken, reverse=True):
        if (left + table[:, element] <= 0).all():
            left += table[:, element]
            taken.remove(element)
    return taken
