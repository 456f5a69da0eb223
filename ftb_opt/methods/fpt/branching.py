"""Branch and bound on violated cocircuits. No solver is involved."""

import itertools
import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ftb_opt.methods.fpt.divisions import divided_rows
from ftb_opt.methods.fpt.multipliers import Climb, Corner, table_of, untied
from ftb_opt.methods.reductions import twin_ids
from ftb_opt.problem.oracle.rows import EPSILON, Row, is_integral, most_violated, size_row
from ftb_opt.problem.oracle.separation import Separator
from ftb_opt.problem.reasons import Rule
from ftb_opt.problem.solve.bounds import dual_bound, room_below
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.problem.solve.pool import Pool
from ftb_opt.support.arrays import Floats, Ints, as_ints, join, mask_of, without
from ftb_opt.support.deadline import checkpoint

_ROOT_ROUNDS, _NODE_ROUNDS = 30, 2  # Of pricing and separation. A child inherits its prices, so it needs few.
_ROWS_PER_POINT = 20  # Every row widens the table that each step multiplies by,
_MAX_POOL = 300  # so the pool keeps only those that were violated last.
_DIVIDED_PER_POINT = 4
_OVERSHOOT = 1 + 1e-6  # The climb's costs are a little too high, so it aims past the bound that would prune.


@dataclass(frozen=True)
class _Node:
    """The sets that hold all of `chosen` and otherwise only `free` elements, none cheaper than `bound`.

    Its prices are those of the rows `priced` at which the elements `even` break even.
    """

    chosen: Ints
    free: Ints
    bound: float | Fraction
    priced: tuple[Row, ...] = ()
    even: tuple[int, ...] = ()


class _Pricing(NamedTuple):
    """What the rows still need of a node's free elements, and how the best prices meet that."""

    table: Floats
    demands: Floats
    reduced: Floats
    usage: Floats


def branch_and_bound(incumbent: Incumbent, candidates: Ints, rounds: float = math.inf) -> Ints:
    """Prove the optimum, given candidates that hold a better set if there is one.

    It takes up no new node after so many `rounds` of pricing, and gives the candidates that are left.
    """
    if incumbent.is_proven:
        return as_ints()
    tree = _Tree(incumbent, candidates)
    stack = [_Node(as_ints(), tree.reduction.apply(candidates), incumbent.bound)]
    while stack:
        incumbent.raise_bound(min(node.bound for node in stack))
        if incumbent.is_proven:
            break
        if tree.rounds >= rounds:
            return tree.reduction.lift(np.unique(join(part for node in stack for part in (node.chosen, node.free))))
        incumbent.context.stats.nodes += 1
        stack += tree.expand(stack.pop())
    incumbent.declare_optimal()
    return as_ints()


class _Tree:
    def __init__(self, incumbent: Incumbent, candidates: Ints) -> None:
        self.incumbent = incumbent
        order = incumbent.problem.by_cost
        self.reduction = incumbent.reduce(Rule.UNFIXED, order[np.isin(order, join([candidates, incumbent.best]))])
        self.core = core = self.reduction.problem
        self.separate = Separator(core, incumbent.context.rng)
        self.twins = twin_ids(core)
        self.unit = incumbent.cost
        self.costs = (np.minimum(core.costs, 2 * self.unit) / self.unit).astype(np.float64)
        self.untied = untied(self.costs, incumbent.context.rng)
        self.pool = Pool([size_row(core)] if core.job.needs_basis else [])
        self.rounds = 0
        # A minimal set is its own sparse subset: k + 1 bases, one of safe elements and one for each scenario.
        # Risks can take from all of those at once.
        self.most = core.size if len(core.risks) else (core.k + len(core.outages) + int(core.safe.any())) * core.rank

    def expand(self, node: _Node) -> list[_Node]:
        """The children of a node, the one to try first last; none if it holds no better set."""
        point = mask_of(node.chosen, self.core.size).astype(np.float64)
        short = [row for row in self.pool.rows if row.violation(point) > 0] or self._learn(self.separate(point))
        if not short:
            self.incumbent.insist(self.reduction.lift(node.chosen))
            return []
        if len(node.chosen) >= self.most:
            return []
        is_root = not self.rounds
        for left in reversed(range(_ROOT_ROUNDS if is_root else _NODE_ROUNDS)):
            self.rounds += 1
            if not (found := self._priced(node, short)):
                return []
            (node, pricing), cost = found, self.incumbent.cost
            if is_root:
                self.incumbent.raise_bound(node.bound)
            point = mask_of(node.chosen, self.core.size).astype(np.float64)
            point[node.free] = pricing.usage
            rows = self._learn(self.separate(point))
            if not (rows and left):
                self._guess(node, pricing)
            if node.bound > self.incumbent.target:
                return []
            if not rows and not is_integral(point):
                divided = divided_rows(node.priced, as_ints(node.even), point > 1 - EPSILON, self.core.origin)
                rows = self._learn(most_violated(divided, point, _DIVIDED_PER_POINT))
            if not rows and cost == self.incumbent.cost:
                break
        return self._children(node, short, pricing.usage)

    def _priced(self, node: _Node, short: list[Row]) -> tuple[_Node, _Pricing] | None:
        """The node at its best prices, less the elements that those rule out; None if it holds no better set."""
        spent, target = self.core.cost(node.chosen), self.incumbent.target
        free = node.free[np.asarray(self.core.costs[node.free] <= target - spent, dtype=bool)]
        columns = join([free, without(as_ints(node.even), free)])
        rows, table, demands = self._open_rows(node, short, columns)
        if (table[:, : len(free)].sum(axis=1) < demands).any():
            return None
        aim = float((Fraction(target) - Fraction(spent)) / Fraction(self.unit))
        order = np.argsort(columns)
        start = Corner(np.arange(len(node.priced)), order[np.searchsorted(columns[order], node.even)])
        climb = Climb(table, demands, self.untied[columns], len(free), start)
        climb.run(_OVERSHOOT * aim)
        table = table[:, : len(free)]
        prices = climb.prices(self.costs[columns])
        load = prices @ table
        priced = dual_bound(prices * demands, self.costs[free], load)
        reduced = self.costs[free] - load
        table, demands = table[demands > 0], demands[demands > 0]
        bound = Fraction(spent) + max(Fraction(priced) * Fraction(self.unit), self._completion(free, table, demands))
        if bound > target:
            return None
        (kept,) = np.nonzero(reduced <= room_below(aim, priced))
        corner = tuple(rows[at] for at in climb.corner.rows), tuple(columns[climb.corner.columns].tolist())
        pricing = _Pricing(table[:, kept], demands, reduced[kept], np.clip(climb.usage[kept], 0, 1))
        if (pricing.table.sum(axis=1) < demands).any():
            return None
        return _Node(node.chosen, free[kept], max(node.bound, bound), *corner), pricing

    def _guess(self, node: _Node, pricing: _Pricing) -> None:
        guess = join([node.chosen, node.free[_cover(pricing, self.costs[node.free])]])
        point = mask_of(guess, self.core.size).astype(np.float64)
        if self.core.cost(guess) < self.incumbent.cost and not self._learn(self.separate(point)):
            self.incumbent.insist(self.reduction.lift(guess))

    def _learn(self, rows: list[Row]) -> list[Row]:
        """Move these rows to the end of the pool, which keeps its first row and the last ones."""
        rows = rows[:_ROWS_PER_POINT]
        if rows:
            numbers = self.pool.find(rows)
            is_new = numbers < 0
            numbers[is_new] = self.pool.add(list(itertools.compress(rows, is_new)))
            self.incumbent.context.stats.cuts += int(is_new.sum())
            order = join([without(np.arange(len(self.pool)), numbers), numbers])
            self.pool.keep(join([order[:1], order[1:][-_MAX_POOL:]]))
        return rows

    def _open_rows(self, node: _Node, short: list[Row], columns: Ints) -> tuple[list[Row], Floats, Floats]:
        """The node's priced rows and all that it leaves short, over these columns, and what each still needs."""
        checkpoint()
        rows = list(dict.fromkeys([*node.priced, *self.pool.rows, *short]))
        table = table_of(rows, self.core.size)
        demands = np.array([row.rhs for row in rows]) - table[:, node.chosen].sum(axis=1)
        (kept,) = np.nonzero((demands > 0) | (np.arange(len(rows)) < len(node.priced)))
        table = np.minimum(table[kept].take(columns, axis=1), np.maximum(demands[kept, None], 1))
        return [rows[at] for at in kept], table, demands[kept]

    def _completion(self, free: Ints, table: Floats, demands: Floats) -> Fraction:
        """The exact cost of the cheapest way to meet the dearest single row."""
        counts = np.ceil(demands / table.max(axis=1))
        cheapest = (table > 0) & (np.cumsum(table > 0, axis=1) <= counts[:, None])
        return Fraction(self.core.cost(free[cheapest[np.argmax(cheapest @ self.costs[free])]]))

    def _children(self, node: _Node, short: list[Row], usage: Floats) -> list[_Node]:
        """Some free element of a short row must be taken: take the one with the most cost in doubt, or rule it out."""
        inside = np.isin(node.free, join(row.elements for row in short))
        if not inside.any():
            return []
        appeal = (np.minimum(usage, 1 - usage) + EPSILON * usage) * (self.costs[node.free] + EPSILON**2)
        pick = node.free[np.argmax(np.where(inside, appeal, -1))]
        # Twins are taken cheapest first, so to rule out the cheapest free one is to rule out all.
        twins = self.twins[node.free] == self.twins[pick]
        pick = node.free[twins][0]
        return [
            replace(node, free=node.free[~twins]),
            replace(node, chosen=join([node.chosen, [pick]]), free=node.free[node.free != pick]),
        ]


def _cover(pricing: _Pricing, costs: Floats) -> list[int]:
    """A greedy way to meet the demands, guided by the prices, with nothing to spare."""
    table, demands, reduced, usage = pricing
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
