"""From a hardening question to a plan for each budget."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from ftb_opt.api.hardening.answers import Hardening
from ftb_opt.api.hardening.question import HardeningQuestion
from ftb_opt.api.solving import solve
from ftb_opt.methods.hardening.candidates import fill_greedily, undominated
from ftb_opt.methods.hardening.diagram import diagram_of
from ftb_opt.methods.hardening.paths import solve_in_diagram
from ftb_opt.problem.exposure import Hardened
from ftb_opt.problem.result import Result, Status
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.problem.weights import FLOAT_TOLERANCE, Number
from ftb_opt.support.arrays import NOTHING, Array, Ints, as_ints, without
from ftb_opt.support.deadline import Deadline, Limit
from ftb_opt.support.errors import InputError, SolverError
from ftb_opt.support.text import amount

_MOST_UNITS = 2**60
_Amount = Fraction | float


class Search:
    """The searches count money in whole numbers of `_money`, and loss in those of `_harm`."""

    def __init__(self, question: HardeningQuestion, deadline: Deadline) -> None:
        self.question, self.deadline = question, deadline
        self._links = NOTHING  # Behind the candidates of the searches.
        self._money = self._harm = Fraction(1)
        self._limits: dict[Hardened, Limit | None] = {}

    def run(self, budgets: Sequence[Any], amounts: Sequence[_Amount]) -> list[Hardening]:
        question, posed = self.question, self.question.posed
        before = None if question.unserved(posed.installed) else question.loss(posed.installed)
        blank = Hardening(status=Status.INFEASIBLE, budget=None, loss_before=before, unit=posed.unit, proved_by="bound")
        if unserved := question.unserved(posed.allowed):
            words = f"with nothing lost, the set of all that may be bought {unserved}"
            return [replace(blank, budget=budget, description=words, proved_by="witness") for budget in budgets]
        start, least, limit = self._cheapest_start()
        affordable = sorted({most for most in amounts if start is not None and self._fits(start, most)})
        plans = self._plans(blank, start, affordable) if affordable else {}
        answers = []
        for budget, most in zip(budgets, amounts, strict=True):
            if most in plans:
                answer = plans[most]
            elif Fraction(str(least)) > most:
                words = f"to serve all demand, with what is required, costs {'at least ' * bool(limit)}"
                answer = replace(blank, description=words + amount(least, posed.unit, is_bound=bool(limit)))
            else:
                words = "no plan that serves all demand was found within it yet"
                answer = replace(blank, status=Status.UNKNOWN, limit=limit, description=words, proved_by=None)
            answers.append(replace(answer, budget=budget, seconds=self.deadline.elapsed))
        return answers

    def _cheapest_start(self) -> tuple[Ints | None, Number, Limit | None]:
        """Additions that serve all demand, a bound on the cost of any, and the limit that kept the two apart."""
        question, posed = self.question, self.question.posed
        if not question.unserved(question.standing):
            return posed.required, question.cost(posed.required), None
        result = self._solved(0, scenarios=())
        start = None if result.cost is None else posed.ground.positions(result.added)
        return start, result.lower_bound or 0, result.limit

    def _solved(self, k: int, **changes: Any) -> Result:
        seconds = None if math.isinf(self.deadline.remaining) else self.deadline.remaining / 2
        result = solve(self.question.network, k, time_limit=seconds, **self.question.keywords | changes)
        self.deadline.interrupted |= result.limit is Limit.INTERRUPT
        return result

    def _plans(self, blank: Hardening, start: Any, budgets: list[_Amount]) -> dict[_Amount, Hardening]:
        """For rising budgets that can all pay for the `start`."""
        lossless = self._lossless(blank, budgets)
        plans = {most: plan for most, plan in lossless.items() if plan.proved_by}
        left = [most for most in budgets if most not in plans]
        for most, found in zip(left, self._searched(start, left) if left else (), strict=True):
            plans[most] = plan = self._verified(blank, most, start, found)
            if (other := lossless.get(most)) and plan.limit and (plan.loss or (plan.cost or 0) > (other.cost or 0)):
                plans[most] = replace(other, limit=plan.limit)
        return plans

    def _lossless(self, blank: Hardening, budgets: list[_Amount]) -> dict[_Amount, Hardening]:
        """A solve at k = 1, for the budgets that can pay for it. It is far quicker than the searches at building anew.

        Unless some rate is 0, only the sets that survive every single failure lose nothing, so its proof carries over.
        """
        question = self.question
        if not question.unserved(question.standing) or self.deadline.interrupted:
            return {}
        if (result := self._solved(1)).cost is None:
            return {}
        added = question.posed.ground.positions(result.added)
        if not (ample := [most for most in budgets if self._fits(added, most)]):
            return {}
        plan = self._verified(blank, ample[0], np.sort(added), None)
        if plan.loss:
            raise SolverError(f"a set that survives every failure has the loss {plan.loss}; please report this")
        if result.status is Status.OPTIMAL and question.rate_units.units.all():
            plan = replace(plan, status=Status.OPTIMAL, limit=None, proved_by=result.proved_by)
        return dict.fromkeys(ample, plan)

    def _fits(self, added: Ints, most: _Amount) -> bool:
        return Fraction(str(self.question.cost(added))) <= most

    def _searched(self, start: Any, budgets: list[_Amount]) -> Sequence[Hardened | None]:
        """A plan for each of these rising budgets, or none if a limit came before the first."""
        plans: list[Hardened] = []
        with self.deadline.stopping():
            plans = self._first_plans(start, budgets)
            exposure = plans[0].exposure
            for smaller, plan in zip([plans[0], *plans], plans, strict=False):
                plan.offer(smaller.chosen)
                fill_greedily(plan)
            if not exposure.is_needed.any() and (diagram := diagram_of(exposure)):
                solve_in_diagram(diagram, plans)
        unproven = [] if self.deadline.limit else [plan for plan in plans if not plan.proved_by]
        for left, plan in zip(range(len(unproven), 0, -1), unproven, strict=True):
            from ftb_opt.methods.mip.hardening import solve_hardening

            share = Deadline(self.deadline.remaining / left)
            with share.stopping():
                question = self.question
                solve_hardening(plan, SolveContext(share), question.has_exact_losses, question.prices.kind is not float)
            self._limits[plan] = share.limit
            for other in plans:
                other.offer(plan.chosen)
            if share.limit is Limit.INTERRUPT:
                self.deadline.limit = share.limit
                break
        return plans or [None] * len(budgets)

    def _first_plans(self, start: Ints, budgets: list[_Amount]) -> list[Hardened]:
        question, prices = self.question, self.question.prices
        whole = replace(question.posed.whole, costs=prices.units)
        dearest = float(min(budgets[-1] / prices.unit, 1e300)) * (1 + FLOAT_TOLERANCE)
        candidates = question.candidates[np.asarray(prices.units[question.candidates] <= dearest, dtype=bool)]
        exposure = Structure.of(whole).exposure(question.standing, candidates, question.rates)
        assert exposure
        (costs, money), (losses, harm) = _whole_numbers(exposure.costs), _whole_numbers(exposure.losses)
        if (money != 1 and prices.kind is not float) or (harm != 1 and question.has_exact_losses):
            raise InputError("the weights, or the rates and demands, have too many digits; round them, or pass floats")
        self._money, self._harm = money * prices.unit, harm * question.demand.unit * question.rate_units.unit
        exposure = replace(exposure, costs=costs, losses=losses)
        units = [self._left_of(most, int(costs.sum())) for most in budgets]
        first = candidates.searchsorted(without(start, question.standing))
        kept = np.union1d(undominated(exposure, units[-1]), first)
        self._links, exposure = candidates[kept], exposure.on(kept)
        return [Hardened(exposure, most, kept.searchsorted(first)) for most in units]

    def _left_of(self, budget: _Amount, total: int) -> int:
        """For the candidates, which cost this `total`. Long floats may exceed it by what adding them up can lose."""
        if budget == math.inf:
            return total
        prices = self.question.prices
        required = sum(map(Fraction, prices.units[self.question.posed.required].tolist())) * prices.unit
        leeway = Fraction(budget) / 2**51 if self._money != prices.unit else 0
        return min(max(math.floor((Fraction(budget) + leeway - required) / self._money), 0), total)

    def _verified(self, blank: Hardening, most: _Amount, start: Any, plan: Hardened | None) -> Hardening:
        question = self.question
        added = np.union1d(question.posed.required, self._links[plan.chosen]) if plan else start
        links, cost = np.union1d(question.standing, added), question.cost(added)
        if question.unserved(links) or cost > most * (1 + Fraction(FLOAT_TOLERANCE) * isinstance(cost, float)):
            raise SolverError("a plan failed verification, as it is too dear or leaves demand out; please report this")
        loss = question.loss(links)
        if plan and abs(Fraction(loss) / self._harm - plan.loss) > FLOAT_TOLERANCE * int(plan.exposure.losses.sum()):
            raise SolverError(f"a plan's loss is {loss}, and not what its search had found; please report this")
        proved_by = plan.proved_by if plan else None
        bound = loss if proved_by else min(question.as_loss(plan.bound * self._harm if plan else Fraction(0)), loss)
        return replace(
            blank,
            status=Status.OPTIMAL if proved_by else Status.FEASIBLE,
            added=question.posed.ground.labels(added),
            cost=cost,
            loss=loss,
            lower_bound=bound,
            limit=None if proved_by else (plan and self._limits.get(plan)) or self.deadline.limit,
            proved_by=proved_by,
        )


def _whole_numbers(values: Array) -> tuple[Ints, Fraction]:
    """Numbers as whole multiples of a unit. If that is not 1, they are rounded to 60 bits of their total."""
    plain = values.tolist()
    if (total := sum(plain)) < _MOST_UNITS and all(type(value) is int for value in plain):
        return as_ints(plain), Fraction(1)
    unit = Fraction(2) ** (math.frexp(total)[1] if isinstance(total, float) else total.bit_length()) / _MOST_UNITS
    if values.dtype.kind == "f":
        return as_ints(np.rint(values / float(unit))), unit
    return as_ints([round(Fraction(value) / unit) for value in plain]), unit
