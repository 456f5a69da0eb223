"""One solve from start to finish: existence, a first set, the method, and the result in users' terms."""

import contextlib
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ftb_opt.methods.choice import Plan
from ftb_opt.methods.reductions import basis_bound
from ftb_opt.problem.context import Run
from ftb_opt.problem.failures import Failure, first_failure, weak_spots
from ftb_opt.problem.incumbent import Search
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.result import Progress, Result, Status, relative_gap
from ftb_opt.problem.weights import Weights
from ftb_opt.structures.vectors.conditioning import worst_condition
from ftb_opt.support.arrays import Ints, join, without
from ftb_opt.support.checks import non_negative
from ftb_opt.support.deadline import Limit, Stopped
from ftb_opt.support.errors import InputError, ModelWarning

_QUIET_SECONDS = 0.05


class Attempt:
    def __init__(
        self,
        problem: Problem,
        k: int,
        weights: Weights,
        run: Run,
        gap: float = 0,
        progress: Callable[[Progress], None] | None = None,
    ) -> None:
        self.problem, self.k, self.weights, self.run, self.progress = problem, k, weights, run, progress
        self.gap = non_negative(gap, "gap")
        if self.gap > 1:
            raise InputError(f"gap is a fraction of the cost, from 0 to 1, not {gap!r}")
        self.search: Search | None = None
        self._failure: Failure | None = None
        self._history: list[Progress] = []
        self._details: dict[str, Any] = {"unprotected": None if problem.best_effort else ()}

    def solve(self, plan: Plan, start: Ints | None = None, known_bound: float = 0) -> Result:
        limit = None
        with self.run.deadline.active():
            try:
                plan = plan.settled(self.problem)
                if search := self._begin(start):
                    if plan.method != "brute":
                        search.raise_bound(max(known_bound, basis_bound(search.problem)))
                    plan = plan.after_probe(search)
                    if not search.closed or plan.kernel != "auto":
                        plan.run(search)
                    if not search.closed:
                        raise search.problem.contradiction(f"method {plan.method!r} ended without a proof")
            except Stopped as stop:
                limit = stop.limit
            except KeyboardInterrupt:
                limit = Limit.INTERRUPT
            with contextlib.suppress(Stopped):
                if self.search:
                    self._details["condition"] = worst_condition(self.problem, self.search.best)
        return self._result(plan, limit)

    def _begin(self, start: Ints | None) -> Search | None:
        """Decide whether any set exists, and if so start a search from one."""
        problem = replace(self.problem, best_effort=False) if self.problem.best_effort else self.problem
        problem.warn_of_shortfall()
        first = problem.certificate(problem.by_cost)
        failure = first_failure(problem, first)
        if failure is None:  # Then best effort asks for the same as the plain problem.
            self._details["unprotected"] = ()
        elif not self.problem.best_effort:
            if problem.matroid.rank_at(without(np.arange(problem.size), failure.elements)) >= problem.rank:
                raise problem.contradiction("the ground set survives a failure that its certificate does not")
            self._failure = failure
            return None
        else:
            problem = self.problem
            first = problem.certificate(problem.by_cost)
            if first_failure(problem, first):
                raise problem.contradiction("k + 1 greedy bases do not span what they leave out")
        self.search = search = Search(problem, self.run, first, self._changed)
        if failure:
            self._details["unprotected"] = tuple(map(problem.matroid.ground.labels, weak_spots(problem, first)))
        self._changed()
        if start is not None and not search.offer(start) and first_failure(problem, start):
            warnings.warn("the start does not survive every failure, so it was completed", ModelWarning, stacklevel=4)
            search.insist(problem.certificate(join([start, without(problem.by_cost, start)])))
        return search

    def _now(self, search: Search) -> Progress:
        bound = search.cost if search.closed else search.bound
        return Progress(self.run.deadline.elapsed, self.weights.value(search.cost), self.weights.value(bound))

    def _changed(self) -> None:
        assert self.search
        now = self._now(self.search)
        if len(self._history) > 1 and now.seconds - self._history[-2].seconds < _QUIET_SECONDS * now.seconds:
            self._history.pop()  # Keeps the history short however long the solve is.
        self._history.append(now)
        if self.progress:
            self.progress(now)
        if self.gap and not self.search.closed and (relative_gap(now.cost, now.lower_bound) or 0) <= self.gap:
            raise Stopped(Limit.GAP)

    def _result(self, plan: Plan, limit: Limit | None) -> Result:
        stats, ground = self.run.stats, self.problem.matroid.ground
        stats.seconds, stats.oracle_calls = self.run.deadline.elapsed, self.run.deadline.oracle_calls
        backend = plan.backend if plan.method == "mip" else None
        reason = "" if plan.method == "auto" else plan.reason
        result = Result(
            status=Status.UNKNOWN,
            k=self.k,
            method=plan.method,
            backend=backend,
            reason=reason,
            stats=stats,
            **self._details,
        )
        if self._failure:
            witness = ground.labels(self._failure.elements)
            return replace(result, status=Status.INFEASIBLE, witness=witness, scenario=self._failure.threat.scenario)
        if self.search is None:
            return replace(result, lower_bound=self.weights.value(0), limit=limit)
        last, proven = self._now(self.search), self.search.closed
        return replace(
            result,
            status=Status.OPTIMAL if proven else Status.FEASIBLE,
            elements=ground.labels(self.search.best),
            cost=last.cost,
            lower_bound=last.lower_bound,
            limit=None if proven else limit,
            history=(*self._history, last),
        )
