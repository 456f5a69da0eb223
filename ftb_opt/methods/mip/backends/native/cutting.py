"""The LP of one node after another, and the rows that go in and out of it."""

import math
from typing import NamedTuple

import numpy as np

from ftb_opt.methods.mip.backends.native.nodes import Box
from ftb_opt.methods.mip.formulation import Formulation
from ftb_opt.methods.mip.lp.patience import Patience
from ftb_opt.methods.mip.lp.program import PooledProgram, SimplexFailed
from ftb_opt.problem.oracle.rows import Row, is_integral
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.problem.solve.pool import Pool
from ftb_opt.support.arrays import NOTHING, Floats, Ints, join, without

# How far below a known cost a bound must stay for its node to matter. Both allow for the cutoff's margin.
WHOLE_GAIN, _ANY_GAIN = 0.98, 0.04
# Solves without a dual, after which a slack or a tight row leaves the LP, and a row of the pool is forgotten.
_SLACK_AGE, _TIGHT_AGE, _POOL_AGE = 2, 10, 500
_TIGHT = 0.01
_WORTH_RECALLING = 0.15  # The violation of a row in the pool,
_MOST_RECALLED = 50  # of which so many come back at once,
_RECALLS_IN_A_ROW = 2  # so many times before new rows are sought.
_EMPTY = Row(NOTHING, NOTHING, 0, Reason(Rule.ROUNDED_SUM, data=(1, 1)))  # The sum of no rows.


class Solved(NamedTuple):
    """A fractional point with all its sums, and the reduced costs that prove its bound."""

    bound: float
    values: Floats
    reduced: Floats


class Cutting:
    """A node whose bound is above `limit` holds nothing better than a known set.

    The `pool` numbers its rows as the LP does. So it begins with the counted rows, and an empty one for each other sum.
    """

    def __init__(self, formulation: Formulation, lp: PooledProgram) -> None:
        self.formulation, self.lp = formulation, lp
        self.limit = math.inf
        cutoff = formulation.cutoff
        if math.isinf(cutoff):  # An infeasible LP must be above the limit, so take one that no set can reach.
            cutoff = 2 * float(formulation.costs.sum()) + 2
        self.beat(math.ceil(cutoff) if formulation.has_whole_costs else cutoff)
        self.pool = Pool([*formulation.rows[: formulation.counted_rows], *[_EMPTY] * len(formulation.branching_sums)])

    def beat(self, cost: float) -> None:
        self.limit = min(self.limit, cost - (WHOLE_GAIN if self.formulation.has_whole_costs else _ANY_GAIN))

    def heed(self, better: Floats | None) -> None:
        if better is not None:
            self.beat(float(self.formulation.costs @ np.rint(better)))

    def store(self, rows: list[Row]) -> Ints:
        self.pool.add([row.packed() for row in rows])
        return self.lp.store(rows)

    def remembered(self, age: int | None = None) -> Ints:
        """The rows that were of use lately."""
        return np.flatnonzero(self.pool.ages <= (age or _POOL_AGE))

    def solve(self, patience: Patience) -> Solved | None:
        """Add rows and narrow the LP's box. Gives None once it holds no better set."""
        lp, formulation = self.lp, self.formulation
        bounds: list[float] = []
        recalls = 0
        while (bound := lp.solve(self.limit)) <= self.limit:
            values, reduced = lp.simplex.point(), lp.simplex.reduced_costs()
            self.pool.next_round()
            self.pool.use(lp.active[reduced[lp.width :] != 0])
            self.narrow(reduced, self.limit - bound, patience.is_root)
            x, is_tight = values[: lp.size].clip(0, 1), values[lp.width :] - lp.low[lp.active] < _TIGHT
            entering = self._recalled(values[: lp.width])
            recalls = recalls + 1 if len(entering) and recalls < _RECALLS_IN_A_ROW else 0
            if not recalls:
                rows = formulation.needed(x)
                if not (rows or len(entering)) and is_integral(x) and not (rows := formulation.broken_by(x)):
                    self.accept(x, bound)
                    return None
                bounds.append(bound)
                if not patience.has_run_out(bounds, self.limit):
                    rows += formulation.derived(x, self.pool.at(lp.active[is_tight]))
                if not rows and not is_integral(x):
                    return Solved(bound, values[: lp.width], reduced[: lp.width])
                formulation.context.stats.cuts += len(rows)
                entering = join([entering, self.store(rows)])
            kept = self.pool.ages[lp.active] <= np.where(is_tight, _TIGHT_AGE, _SLACK_AGE)
            self.pool.use(entering)
            lp.exchange(entering, kept)
            if patience.is_root:
                self.heed(formulation.beside(x))
        return None

    def narrow(self, reduced: Floats, room: float, is_root: bool) -> None:
        """What the root fixes is recorded. Below it, a fixing is a part of its node's bound, and ends with the node."""
        lp = self.lp
        box = Box(lp.lower, lp.upper).narrowed(reduced[: lp.width], room)
        if is_root and len(columns := np.flatnonzero(((box.lower == box.upper) & (lp.lower < lp.upper))[: lp.size])):
            duals = reduced[lp.width :]
            parts = [row.reason for row in self.pool.at(lp.active[duals != 0])]
            self.formulation.fixed(columns, (duals[duals != 0], reduced[columns], room), parts)
        lp.lower, lp.upper = box

    def accept(self, x: Floats, bound: float) -> None:
        """A whole point that violates no row ends its node."""
        self.formulation.found(x)
        self.heed(x)
        if bound <= self.limit:  # The duals are too rough to prove that the node holds nothing else.
            raise SimplexFailed

    def _recalled(self, values: Floats) -> Ints:
        resting = without(self.remembered(), self.lp.active)
        violations = self.lp.violations(resting, values)
        found = np.flatnonzero(violations > _WORTH_RECALLING)
        return resting[found[np.argsort(-violations[found], kind="stable")[:_MOST_RECALLED]]]
