"""One solve from start to finish: existence, a first set, the method, and the result in users' terms."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ftb_opt.api.pipeline.detours import worst_detour
from ftb_opt.api.pipeline.posed import Posed
from ftb_opt.api.pipeline.tidying import tidy
from ftb_opt.api.pipeline.trail import Trail, keep_trail, trail_of
from ftb_opt.methods.choice import MethodChoice
from ftb_opt.methods.mip.backends import TREES
from ftb_opt.methods.reductions import basis_bound
from ftb_opt.problem.oracle.failures import first_failure, first_set
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.origin import Origin
from ftb_opt.problem.outages import Failure
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.protection import FULL_RANK
from ftb_opt.problem.result import Progress, Result, Status, relative_gap
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.support import logging
from ftb_opt.support.arrays import Ints, join, without
from ftb_opt.support.checks import HoldsSet, checked_gap
from ftb_opt.support.deadline import Limit, Stopped
from ftb_opt.support.errors import warn
from ftb_opt.support.fallbacks import recording_fallbacks
from ftb_opt.support.text import amount

_QUIET_SECONDS = 0.05
_log = logging.getLogger(__name__)


class SingleSolve:
    expects_start_to_survive = True

    def __init__(
        self, posed: Posed, context: SolveContext, gap: float = 0, progress: Callable[[Progress], None] | None = None
    ) -> None:
        self.posed, self.problem = posed, posed.problem
        self.context, self.progress = context, progress
        self.gap = checked_gap(gap)
        self.incumbent: Incumbent | None = None
        self.is_restated = False  # Whether the incumbent's problem is an equivalent of the question's.
        self._subject = ""
        self.failure: Failure | None = None
        self._free_bound: float | None = None
        self._departure: Row | None = None
        self._history: list[Progress] = []
        self._details: dict[str, Any] = {"unprotected": () if self.problem.keeps_full_rank else None}

    def solve(self, choice: MethodChoice, start: Ints | None = None, known_bound: float = 0) -> Result:
        deadline = self.context.deadline
        with deadline.active(), recording_fallbacks() as fallbacks:
            with deadline.stopping():
                choice = choice.settled(self.problem)
                self._subject = f"k = {self.posed.k}, {choice.name}"
                _log.info("%s: started (%s)", self._subject, choice.reason)
                if incumbent := self._begin(start):
                    if choice.method != "polynomial":
                        self._free_bound = max(known_bound, self._heed_old_proof(incumbent), self._bound_of_cheapest())
                        if choice.wants_free_bound(self.context):
                            incumbent.raise_bound(self._free_bound)
                    choice = choice.after_trial(incumbent)
                    if not incumbent.is_proven or choice.kernel != "auto":
                        choice.solve(incumbent)
                    if not incumbent.is_proven:
                        raise incumbent.problem.contradiction(f"method {choice.method!r} ended without a proof")
                    self._finish()
            if deadline.limit:
                with deadline.overtime():
                    self._finish()
                self._take_free_bound()
        result = replace(self._result(choice, deadline.limit), fallbacks=tuple(fallbacks))
        _log.info("%s: %s, after %.2f s", self._subject, result, result.stats.seconds)
        return result._with_origin(self.origin())

    def origin(self) -> Origin:
        return self.posed.origin()

    def solve_from(self, choice: MethodChoice, start: Any) -> Result:
        """From a user's set or an earlier answer. The result can be the start of the next solve."""
        self.expects_start_to_survive, positions = not isinstance(start, HoldsSet), None
        if trail := trail_of(start):
            trail.hand_to(self.context, self.posed)
            positions, self._departure = trail.start(self.posed), trail.departure(self.posed)
        result = self.solve(choice, self.posed.start(start) if positions is None else positions)
        keep_trail(result, Trail.of(self.posed, self.context, self.incumbent))
        return result

    def _begin(self, start: Ints | None) -> Incumbent | None:
        """Decide whether any set exists, and if so take one as the incumbent."""
        problem = self.problem if self.problem.keeps_full_rank else replace(self.problem, protection=FULL_RANK)
        self.posed.warn_of_shortfall()
        self._details["shortfall"] = self.posed.shortfall
        first = first_set(problem, problem.by_cost)
        if not isinstance(first, Failure):  # Then best effort asks for the same as the plain problem.
            self._details["unprotected"] = ()
        elif problem is self.problem:
            self.failure = first
            return None
        else:
            problem = (not self.context.is_compared and Structure.of(self.problem).equivalent()) or self.problem
            first, self.is_restated = _sure_set(problem, problem.by_cost), problem is not self.problem
        self.incumbent = incumbent = Incumbent(problem, self.context, first, self._changed)
        if self._details["unprotected"] is None:
            from ftb_opt.api.pipeline.unprotected import unprotected_fields

            self._details |= unprotected_fields(self.posed, first)
        self._changed()
        if start is not None and not incumbent.offer(start) and first_failure(problem, start):
            if self.expects_start_to_survive:
                message = "the start does not survive every failure, so it was completed"
                warn(message)
            incumbent.insist(_sure_set(problem, join([start, without(problem.by_cost, start)])))
        return incumbent

    def _heed_old_proof(self, incumbent: Incumbent) -> float:
        """Gives a bound: if no change can help another set, the old optimum is still one."""
        if not (row := self._departure):
            return 0
        incumbent.insist(row.reason.members)
        incumbent.departure = row
        return 0 if len(row.elements) else incumbent.problem.cost(row.reason.members)

    def _bound_of_cheapest(self) -> float:
        return basis_bound(self.incumbent.problem if self.incumbent else self.problem)

    def _finish(self) -> None:
        """What every result has, however its solve ended."""
        self.gap = 0  # Or it would stop this too.
        self._details["shortfall"] = self.posed.shortfall
        if self._free_bound is None and self.context.deadline.limit:
            self._free_bound = self._bound_of_cheapest()
        if self.incumbent:
            tidy(self.posed, self.incumbent)
            if self.is_restated and first_failure(self.problem, self.incumbent.best):
                raise self.problem.contradiction("a set survives in an equivalent problem, and not in the question")
            self._details["condition"] = Structure.of(self.problem).condition(self.incumbent.best)

    def _take_free_bound(self) -> None:
        """Also in a solve that was not to use it, once that has been stopped."""
        if self.incumbent and self._free_bound and not self.incumbent.is_proven:
            self.incumbent.raise_bound(self._free_bound)
            if self.incumbent.is_proven:
                self.context.prover = "bound"

    def _now(self, incumbent: Incumbent) -> Progress:
        bound = incumbent.cost if incumbent.is_proven else incumbent.bound
        return Progress(self.context.deadline.elapsed, self.posed.value(incumbent.cost), self.posed.value(bound))

    def _changed(self) -> None:
        assert self.incumbent
        now = self._now(self.incumbent)
        if len(self._history) > 1 and now.seconds - self._history[-2].seconds < _QUIET_SECONDS * now.seconds:
            self._history.pop()  # Keeps the history short however long the solve is.
        self._history.append(now)
        if _log.isEnabledFor(logging.DEBUG):
            bound, gap = amount(now.lower_bound, is_bound=True), relative_gap(now.cost, now.lower_bound) or 0
            _log.debug("%s: best %s, bound %s, gap %.2f%%", self._subject, amount(now.cost), bound, 100 * gap)
        if self.progress:
            self.progress(now)
        if self.gap and not self.incumbent.is_proven and (relative_gap(now.cost, now.lower_bound) or 0) <= self.gap:
            raise Stopped(Limit.GAP)

    def _result(self, choice: MethodChoice, limit: Limit | None) -> Result:
        stats, posed = self.context.stats, self.posed
        stats.seconds, stats.oracle_calls = self.context.deadline.elapsed, self.context.deadline.oracle_calls
        prover, backend = self.context.prover, None
        if choice.method == "mip":
            backend = prover if prover in TREES else choice.tree
        reason = "" if choice.method == "auto" else choice.reason
        result = Result(
            status=Status.UNKNOWN,
            k=posed.k,
            unit=posed.unit,
            method=choice.method,
            backend=backend,
            reason=reason,
            stats=stats,
            **self._details,
        )
        if self.failure:
            witness = vars(posed.named(self.problem.elements, self.failure))
            return replace(result, status=Status.INFEASIBLE, proved_by="witness", **witness)
        if self.incumbent is None:
            return replace(result, lower_bound=posed.value(self._free_bound or 0), limit=limit)
        last, proven = self._now(self.incumbent), self.incumbent.is_proven
        return replace(
            result,
            status=Status.OPTIMAL if proven else Status.FEASIBLE,
            **posed.chosen(self.incumbent.best),
            worst_detour=worst_detour(posed, posed.selection(posed.answer(self.incumbent.best))),
            cost=last.cost,
            lower_bound=last.lower_bound,
            limit=None if proven else limit,
            proved_by=prover if proven else None,
            history=(*self._history, last),
        )


def _sure_set(problem: Problem, order: Ints) -> Ints:
    """A first set, where one is known to exist."""
    if isinstance(first := first_set(problem, order), Failure):
        raise problem.contradiction("k + 1 greedy bases do not span what they leave out")
    return first
