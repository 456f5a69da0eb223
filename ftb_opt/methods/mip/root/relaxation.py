"""The LP relaxation over the elements that can still be in a better set."""

import math

import numpy as np

from ftb_opt.methods.mip.cores.core import Core
from ftb_opt.methods.mip.cuts import Cuts
from ftb_opt.methods.mip.lp.native_lp import NativeProgram
from ftb_opt.methods.mip.lp.program import SimplexFailed
from ftb_opt.methods.mip.lp.root_lp import RootProgram
from ftb_opt.methods.mip.lp.soplex_lp import SoplexProgram
from ftb_opt.methods.mip.scaling import Scale
from ftb_opt.problem.oracle.rows import Row, counted_rows, end_to_end, on_columns
from ftb_opt.problem.reasons import Reason, Rule, Scope
from ftb_opt.problem.solve.bounds import NO_BOUND, dual_bound
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.problem.solve.pool import LeftRows, Pool
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.problem.weights import Cost
from ftb_opt.support.arrays import NOTHING, Floats, Ints, Mask, as_ints, distinct, join, lengths, mask_of, without
from ftb_opt.support.compiled.base import IS_COMPILED
from ftb_opt.support.fallbacks import note_fallback

_MAX_AGE = 3  # A slack row leaves the LP after so many solves without a dual.
_WORTH_REBUILDING = 0.8  # A new LP pays once less than this share of the rows or of the columns is kept,
_LEAST_DROPPED = 150  # and so many of them go.
_COLUMNS_PER_WAITING = 2  # With so few elements left waiting, they all enter, which ends the pricing.
_MANY_ELEMENTS = 10**5  # From here on, sorting all elements costs more than ruling out the dearest saves.
_MOST_NATIVE_ROWS = 4000  # Each step of our simplex code passes over all rows, which SoPlex's need not.
_GUESSED_GAP = 0.02  # Of the LP's value, while a user's own model has no solution.
_TIE_BREAKS = 1e-6, 1e-9  # Among equal reduced costs, a higher x has more appeal, and then a lower cost.


class Relaxation:
    """The LP's `columns` always hold the best set, so `core`, the problem on them, is feasible.

    `waiting` elements are neither in the LP nor ruled out. Rows, `x` and `lower` are indexed by column.
    The rows and extras of a user's own model are always in the LP, and `prices` are the costs less their duals.
    If it `keeps_all_columns`, no element waits or is fixed, so its rows hold for every feasible set.
    """

    def __init__(self, incumbent: Incumbent, keeps_all_columns: bool = False) -> None:
        self.incumbent, self._keeps_all_columns = incumbent, keeps_all_columns
        problem = incumbent.problem
        self.scale = Scale(incumbent)
        self._costs = self.scale.costs(problem.elements)
        best = mask_of(incumbent.best, problem.size)
        # A set with e in it also holds so many others, which cost at least as much as the cheapest do.
        count = max(problem.least_size - 1, 0)
        others = problem.cost(problem.by_cost[:count]) if problem.size < _MANY_ELEMENTS else 0
        alive = np.asarray(problem.costs <= incumbent.target - others, dtype=bool)
        alive |= bool(incumbent.own_model) or keeps_all_columns
        incumbent.deduce(Rule.TOO_DEAR, np.flatnonzero(~alive), count if others else 0)
        self._pricing = None if keeps_all_columns else Structure.of(problem).pricing()
        starting = best | (alive & self._pricing.starting_columns(self._costs) if self._pricing else alive)
        for left in incumbent.context.earlier_rows if self._pricing else ():  # They would only be priced in again.
            starting |= alive & np.isin(problem.origin, left.problem.origin)
        is_priced = self._pricing and (alive & ~starting).any()
        self._pinned = mask_of(self._pricing.pinned_columns() if self._pricing and is_priced else NOTHING, problem.size)
        starting |= self._pinned
        self.columns: Ints = np.flatnonzero(starting)
        self.waiting: Ints = np.flatnonzero(alive & ~starting)
        self.lower = np.zeros(len(self.columns))
        self._set_core()
        self.pool = Pool(Structure.of(self.core).first_rows())
        self.permanent_rows = len(self.pool)
        self._lp = self._new_lp()
        self.x, self.duals = np.zeros(len(self.columns)), np.zeros(len(self.rows))
        self.reduced_costs, self.prices, self.dual_bound = self._costs.copy(), self._costs, 0.0
        self._cost_of_extras = self._least_of_model = 0.0
        self._model_duals = np.zeros(0)
        self._priced: tuple[list[Row], Floats, Floats] = [], np.zeros(0), np.zeros(0)  # Behind the reduced costs.
        if model := incumbent.own_model:  # As if every dual were zero.
            self.reduced_costs, self.dual_bound = np.zeros(problem.size), max(model.least(model.costs), NO_BOUND)

    @property
    def rows(self) -> list[Row]:
        return self.pool.rows

    @property
    def is_priced(self) -> bool:
        return len(self.waiting) > 0

    @property
    def value(self) -> float:
        return float(self._costs[self.columns] @ self.x) + self._cost_of_extras

    @property
    def is_beaten(self) -> bool:
        """Whether the LP, as it stands, holds no better set."""
        return self.value > self.scale.down(self.incumbent.target)

    @property
    def room(self) -> float:
        """How far above the dual bound a better set may cost, in the LP's units."""
        return self.scale.down(self.incumbent.target) - self.dual_bound

    @property
    def gap(self) -> float:
        """The room, or a guess at it, to measure progress by."""
        return self.room if self.incumbent.has_solution else _GUESSED_GAP * abs(self.value)

    @property
    def binding_rows(self) -> list[Row]:
        """The permanent rows, and the others that have a dual. The LP's value rests on these alone."""
        return [row for at, row in enumerate(self.rows) if at < self.permanent_rows or self.duals[at] > 0]

    def snapshot(self) -> Core:
        by_x, by_cost = _TIE_BREAKS
        appeal = self.reduced_costs[self.columns] - by_x * self.x + by_cost * self._costs[self.columns]
        reduction = self.core, self.columns, len(self._costs), Reason(Rule.TRIED)
        return Core(*reduction, list(self.rows), self.lower, appeal, self.duals[: self.permanent_rows])

    def deduce(self, rule: Rule, elements: Ints, cutoff: Cost = math.inf) -> Reason:
        """Record what the reduced costs show of these elements, with the duals that they came from."""
        rows, *duals = self._priced
        parts = [row.reason for row in rows] if len(elements) else []
        return self.incumbent.deduce(rule, elements, self.scale.up(1), *duals, parts=parts, cutoff=cutoff)

    def _set_core(self) -> None:
        self.core = self.incumbent.problem.restrict(self.columns)
        self.cuts = Cuts(self.core, self.incumbent.context.rng)

    def _new_lp(self) -> RootProgram:
        costs, model = self._costs[self.columns], self.incumbent.own_model_on(self.columns)
        if IS_COMPILED and not model and self.permanent_rows <= _MOST_NATIVE_ROWS:
            return NativeProgram(costs, self.lower, self.rows, counted_rows(self.rows[: self.permanent_rows]))
        long_rows = Structure.of(self.core).tuning().has_long_rows
        return SoplexProgram(costs, self.lower, self.rows, self.incumbent.context.deadline, long_rows, model)

    def add(self, rows: list[Row]) -> None:
        self._lp.add(rows)
        self.pool.add(rows)
        self.duals = np.append(self.duals, np.zeros(len(rows)))
        self.incumbent.context.stats.cuts += len(rows)

    def add_earlier_flats(self) -> None:
        """Start from the flats that earlier solves have left. A row depends on k, but the flat behind it does not."""
        lasting = self.incumbent.context.pool
        if flats := lasting.at(np.flatnonzero(lasting.ages)):
            self.add(list({row.key: row for row in Structure.of(self.core).rows_again(flats)}.values()))
        for left in self.incumbent.context.earlier_rows:
            if rows := Structure.of(self.core).rows_from(left):
                self.add(rows)

    def leave_binding_flats(self) -> None:
        binding = self.binding_rows[self.permanent_rows :]
        self.incumbent.context.pool.add(Structure.of(self.core).lasting_reasons(binding))
        sums = [row for row in binding if row.reason.rule is Rule.ROUNDED_SUM and row.reason.scope is Scope.FEASIBLE]
        self.incumbent.context.left_rows.append(LeftRows(self.core, sums))

    def solve(self) -> None:
        solution = self._lp.solve()
        if solution is None:
            self._lp = self._new_lp()
            if (solution := self._lp.solve()) is None:
                raise SimplexFailed
            note_fallback("the simplex failed from its last basis, so the root's LP was solved anew")
        self.x, self.duals, self._model_duals = solution.x, solution.duals, solution.model_duals
        if model := self.incumbent.own_model:
            prices, self._least_of_model = model.relaxed(solution.model_duals, size := len(self._costs))
            self.prices, self._cost_of_extras = prices[:size], float(model.costs[size:] @ solution.extras)
        self.pool.next_round()
        self.pool.use(self.duals > 0)

    def force(self, columns: Ints, on: bool) -> None:
        """Hold columns at 1 for a dive, or let them go again."""
        self._lp.bound_columns(columns, np.ones(len(columns)) if on else self.lower[columns])

    def price(self) -> None:
        """Compute reduced costs, and report the bound that the duals prove, whether or not the LP is finished."""
        active = np.flatnonzero(self.duals > 0)
        rows = self.pool.at(active)
        duals = self.duals[active]
        self._priced = rows, duals, self._model_duals
        matrix = end_to_end(rows)
        shares = np.repeat(duals, lengths(matrix.starts)) * matrix.coefficients
        load = np.bincount(matrix.elements, shares, len(self.columns)).astype(np.float64)
        if self._pricing and self.is_priced:
            load = np.concatenate([load, self._pricing.dual_load(self.waiting, rows, duals)])
        alive = join([self.columns, self.waiting])
        prices = self.prices[alive]
        self.reduced_costs[alive] = prices - load
        earned = np.append(duals * matrix.rhs, max(self._least_of_model, NO_BOUND))
        self.dual_bound = dual_bound(earned, prices, load, np.flatnonzero(self.lower), -2 * shares[shares < 0].sum())
        self.incumbent.raise_bound(self.scale.up(self.dual_bound))

    def cheapest_waiting(self, count: int, below: float = np.inf) -> Ints:
        reduced = self.reduced_costs[self.waiting]
        found = np.flatnonzero(reduced < below)
        if len(found) > count:
            found = found[np.argsort(reduced[found], kind="stable")[:count]]
        return self.waiting[found]

    def tighten(self, entering: Ints | None = None) -> None:
        """Rule out elements by reduced cost, drop stale rows, and take `entering` elements into the LP.

        A set that differs from the dual solution on an element costs that element's |reduced cost| more than
        the dual bound. Where that is too much for a better set, the element is fixed.
        """
        room = np.inf if self._keeps_all_columns else self.room
        best = mask_of(self.incumbent.best, len(self._costs))
        entering = distinct(join([() if entering is None else entering, without(self.incumbent.best, self.columns)]))
        was_priced = self.is_priced
        is_useful = self.reduced_costs[self.waiting] <= room
        self.deduce(Rule.PRICED_OUT, self.waiting[~is_useful])
        self.waiting = without(self.waiting[is_useful], entering)
        if len(self.waiting) <= len(self.columns) // _COLUMNS_PER_WAITING:
            entering, self.waiting = distinct(join([entering, self.waiting])), as_ints()
        reduced, (basic_columns, slack_rows) = self.reduced_costs[self.columns], self._lp.basic()
        forced = np.flatnonzero((-reduced > room) & best[self.columns] & (self.lower == 0))
        self.deduce(Rule.PRICED_IN, self.columns[forced])
        self.lower[forced] = 1
        self.force(forced, True)
        kept_columns = (reduced <= room) | best[self.columns] | basic_columns | (self.lower > 0)
        kept_columns |= self._pinned[self.columns] & bool(self.is_priced or len(entering))
        kept_rows = ~slack_rows | (self.pool.ages <= _MAX_AGE) | (np.arange(len(self.rows)) < self.permanent_rows)
        has_shrunk = min(kept_columns.mean(), kept_rows.mean() if len(kept_rows) else 1) < _WORTH_REBUILDING
        has_shrunk &= np.count_nonzero(~kept_columns) + np.count_nonzero(~kept_rows) >= _LEAST_DROPPED
        has_ended_pricing = was_priced and not self.is_priced  # Then the pinned columns can go.
        if len(entering) or has_shrunk or has_ended_pricing:
            self.deduce(Rule.PRICED_OUT, self.columns[~kept_columns])
            self._rebuild(kept_columns, kept_rows, entering)

    def _rebuild(self, kept_columns: Mask, kept_rows: Mask, entering: Ints) -> None:
        self.pool.keep(np.flatnonzero(kept_rows))
        self.duals = self.duals[kept_rows]
        if not kept_columns.all():
            self.pool.rewrite(on_columns(self.rows, kept_columns))
        if self._pricing and len(entering):
            self.pool.rewrite(self._pricing.extended(self.rows, entering, int(kept_columns.sum())))
        self.columns = join([self.columns[kept_columns], entering])
        self.lower = np.append(self.lower[kept_columns], np.zeros(len(entering)))
        self.x = np.append(self.x[kept_columns], np.zeros(len(entering)))
        if len(entering) or not kept_columns.all():
            self._set_core()
        old, self._lp = self._lp, self._new_lp()
        if type(old) is type(self._lp):
            self._lp.inherit_basis(old, kept_columns, kept_rows)
