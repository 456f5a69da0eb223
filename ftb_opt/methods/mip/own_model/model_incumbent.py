"""The best solution of a user's own model, in which one fault-tolerant set is the problem."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ftb_opt.methods.mip.cores.core import Core
from ftb_opt.methods.mip.formulation import Formulation, LazyRows
from ftb_opt.problem.oracle.failures import first_failure
from ftb_opt.problem.oracle.rows import Row, is_integral, renumbered
from ftb_opt.problem.oracle.separation import INTEGRAL
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.problem.reduction import Reduction
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.problem.solve.program import Program
from ftb_opt.support.arrays import Floats, Ints, mask_of

_ENDLESS = 1e20  # A solver's infinity.
_WORTH_PRUNING = 1.1  # Of the best cost. A dearer solution is seldom pruned to below it.
_ABSOLUTE, _RELATIVE = 1e-6, 1e-12  # What an objective that is not whole must gain.


class ModelIncumbent(Incumbent):
    """Until it `has_solution`, its cost is above that of any solution, so a proof then shows that there is none.

    The variables after the elements are extras. `others` has the lazy rows of the model's other fault-tolerant sets.
    """

    own_model: Program

    def __init__(
        self, problem: Problem, model: Program, others: LazyRows, survivor: Ints, changed: Callable[[], None]
    ) -> None:
        super().__init__(problem, others.context, survivor, changed)
        self.own_model, self.others, self.has_solution = model, others, False
        self.solution = np.zeros(len(model))
        self.cost, self.bound = min(1 - model.least(-model.costs), _ENDLESS), -math.inf
        self._least_of_extras = model.least(model.costs, problem.size)
        self._is_plain = model.rows_within(problem.size)
        self._completed: set[bytes] = set()
        self._fruitless = 0

    @property
    def target(self) -> float:
        return self.cost - (1 if self.problem.has_exact_costs else _ABSOLUTE + _RELATIVE * abs(self.cost))

    @property
    def has_extras(self) -> bool:
        return len(self.own_model) > self.problem.size

    def breaches(self, v: Floats) -> Floats:
        """Of the user's rows on elements alone."""
        return self.own_model.breaches(v) * self._is_plain

    def could_gain(self, selection: Ints) -> bool:
        return self.own_model.costs[selection].sum() + self._least_of_extras <= self.target

    def offer(self, selection: Ints) -> bool:
        if not self.could_gain(selection):
            return False
        v = mask_of(selection, len(self.own_model)).astype(np.float64)
        if (completed := self.others.completed(v, self.own_model.costs)).sum() > v.sum():
            v = self._pruned(completed)
        return self._offer_completed(v) if self.has_extras else self.offer_solution(v)

    def _pruned(self, v: Floats) -> Floats:
        """What one set has added may leave elements of another with nothing to do. The dearest go first."""
        costs, size = self.own_model.costs, self.problem.size
        ones = np.flatnonzero(v * costs > 0)
        if costs @ v > _WORTH_PRUNING * abs(self.cost):
            return v
        for variable in ones[np.argsort(-costs[ones], kind="stable")].tolist():
            v[variable] = 0
            if first_failure(self.problem, np.flatnonzero(v[:size])) or self.others.needed(v) or self.breaches(v).any():
                v[variable] = 1
        return v

    def insist(self, selection: Ints) -> None:
        """A set that survives may still break the user's rows."""
        self.offer(selection)

    def offer_solution(self, found: Floats) -> bool:
        """Take values of all variables, if they are better and pass verification."""
        model, v = self.own_model, np.where(self.own_model.is_integer, np.rint(found), found)
        v, selection = np.clip(v, model.lower, model.upper), np.flatnonzero(v[: self.problem.size])
        cost = math.fsum(model.costs * v)
        if not self.problem.has_exact_costs:  # A solver's bound meets the value of its own point, before rounding.
            cost = min(cost, math.fsum(model.costs * found))
        if cost >= self.cost or model.breaches(v).any() or first_failure(self.problem, selection):
            return False
        if self.others.needed(v):
            return False
        self.solution, self.has_solution = v, True
        self.take(selection, cost)
        return True

    def _offer_completed(self, v: Floats) -> bool:
        """Let a solver set the extras. That is dear, so while it fails, it runs only at every square number of sets."""
        from ftb_opt.methods.mip.backends.scip_model import some_solution

        model, is_extra = self.own_model, np.arange(len(v)) >= self.problem.size
        if (key := np.flatnonzero(v).tobytes()) in self._completed or self.breaches(v).any():
            return False
        self._fruitless += 1
        if math.isqrt(self._fruitless) ** 2 != self._fruitless:
            return False
        self._completed.add(key)
        fixed = replace(
            model, lower=np.where(is_extra & (v == 0), model.lower, v), upper=np.where(is_extra, model.upper, v)
        )
        found = some_solution(fixed, self.context.deadline)
        if found is None or not self.offer_solution(found):
            return False
        self._fruitless = 0
        return True

    def with_own_model(self, formulation: Formulation, core: Core) -> Formulation:
        """A formulation on this core, with the extras, the user's rows and the other lazy ones."""
        columns = core.kept
        variables, count = self.variables(columns), len(columns)
        part = Reduction(self.own_model.on(variables), variables, len(self.own_model), core.reason)
        model, spread = part.problem, part.lift_point
        model.lower[:count] = formulation.lower
        number = np.full(len(self.own_model), -1)
        number[variables] = np.arange(len(variables))

        def needed(x: Floats) -> list[Row]:
            rows = formulation.needed(x[:count]) + renumbered(self.others.needed(spread(x)), number)
            if rows or not is_integral(x[:count], INTEGRAL) or not self.breaches(np.rint(spread(x))).any():
                return rows
            # Within its tolerance, a solver lets a large budget be overdrawn by a few units. So ban this very set.
            is_chosen = x[:count] > 0.5
            reason = Reason(Rule.BREAKS_MODEL, columns[is_chosen], self.problem.origin)
            return [Row(np.arange(count), np.where(is_chosen, -1, 1), 1 - int(is_chosen.sum()), reason)]

        def found(x: Floats) -> None:
            if not self.offer_solution(spread(x)):
                self.offer(columns[x[:count] > 0.5])

        def rounded(x: Floats) -> Floats | None:
            found = [search(x[:count]) for search in (formulation.beside, formulation.rounded)]
            return None if all(each is None for each in found) else self.solution[variables]

        return replace(
            formulation,
            own_model=model,
            has_extras=self.has_extras,
            needed=needed,
            stronger=lambda x: formulation.stronger(x[:count]) + renumbered(self.others.stronger(spread(x)), number),
            found=found,
            rounded=rounded,
        )
