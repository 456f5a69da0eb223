"""Fault tolerance as one more constraint of a user's own PuLP or MathOpt model."""

import contextlib
import logging
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from ftb_opt.api.own_models.grading import as_one_where_nested
from ftb_opt.api.own_models.placed import Placed, lazy_rows, solve_linear
from ftb_opt.api.own_models.views import MathOptView, PulpView, View
from ftb_opt.api.own_models.watch import Watch
from ftb_opt.api.pipeline.posed import start_positions
from ftb_opt.api.pipeline.posing import pose
from ftb_opt.api.pipeline.unprotected import unprotected_fields
from ftb_opt.matroids.oracle import remembering_answers
from ftb_opt.methods.mip.own_model.linear import Unsuited
from ftb_opt.problem.oracle.failures import first_failure, first_set
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.outages import Failure
from ftb_opt.problem.question import Requirements, listing_keywords
from ftb_opt.problem.result import OWN_MODEL, ModelResult, NamedFailure, Progress, Result, Status
from ftb_opt.problem.solve.context import SolveContext, teamed
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.support.arrays import as_ints, join, without
from ftb_opt.support.checks import HoldsSet, collection
from ftb_opt.support.deadline import Limit, Stopped
from ftb_opt.support.errors import InputError, warn
from ftb_opt.support.fallbacks import note_fallback, recording_fallbacks
from ftb_opt.support.text import amount, counted

_log = logging.getLogger(__name__)


class FaultTolerant:
    """The constraint that the elements whose binary `variables` are 1 survive any k failures.

    `variables` has one variable for each element, as a mapping from labels or a sequence in ground order. An installed
    or a forbidden element needs none; if it has one, that is fixed at 1 or 0.
    `start` is a set that survives, from which the solve starts if the rest of the model allows it.
    """

    @listing_keywords
    def __init__(
        self,
        variables: Mapping[Any, Any] | Iterable[Any],
        matroid: Any,
        k: int | None = None,
        *,
        start: Iterable[Any] | HoldsSet | None = None,
        **requirements: Unpack[Requirements],
    ) -> None:
        self._posed = posed = pose(matroid, k, requirements)
        posed.warn_of_shortfall()
        ground = posed.ground
        positions = start_positions(start, ground)
        self._start = None if positions is None else np.union1d(positions, posed.answer(as_ints()))
        if isinstance(variables, Mapping):
            self._variables = ground.arrange(variables.items(), "variables")
        else:
            self._variables = collection(variables, "variables")
        if len(self._variables) != len(ground):
            raise InputError(f"there are {len(ground)} elements but {len(self._variables)} variables")
        has_variable = np.array([variable is not None for variable in self._variables], dtype=bool)
        if len(lacking := without(np.flatnonzero(~has_variable), join([posed.installed, posed.forbidden]))):
            raise InputError(f"element {ground[lacking[0]]!r} has no variable; give it one, or list it as forbidden")
        self._elements = np.flatnonzero(has_variable)
        self._variables = [self._variables[at] for at in self._elements.tolist()]


def solve_model(
    model: Any,
    *constraints: FaultTolerant,
    time_limit: float | None = None,
    solver: Any = None,
    seed: int = 0,
    gap: float = 0,
    progress: Callable[[Progress], None] | None = None,
    certificate: None = None,
    workers: int = 1,
    scheduler: str | None = None,
) -> ModelResult:
    """Solve a `pulp.LpProblem` or a `mathopt.Model` with these constraints, whose rows are added lazily.

    A linear model runs in our root and then in SCIP's tree, unless a `solver` is named. The model gains no rows. A PuLP
    model gets its values and status, as after PuLP's own solve. `gap` and `progress` are as in `solve`.
    More `workers` search for better sets of a network beside the one tree. A `certificate` is refused.
    """
    if certificate is not None:
        raise InputError("no certificate can be written for your own model, whose rows the checker cannot build")
    context = SolveContext.of(time_limit, seed)
    if not all(isinstance(constraint, FaultTolerant) for constraint in constraints):
        raise InputError("each constraint must be a FaultTolerant; pass a list of them with a star before it")
    variables = [variable for constraint in constraints for variable in constraint._variables]
    view = _view(model, variables, solver)
    spans = np.split(np.arange(len(variables)), np.cumsum([len(each._variables) for each in constraints]))[:-1]
    placed = [
        Placed(each._posed, each._elements, each._start, span) for each, span in zip(constraints, spans, strict=True)
    ]
    watch = Watch(view, context, gap, progress)
    result = ModelResult(status=Status.UNKNOWN, stats=context.stats)
    _log.info("own model: solving with %s", counted(len(constraints), "fault-tolerant constraint"))
    with (
        teamed(workers, scheduler) as context.team,
        remembering_answers(),
        context.deadline.active(),
        recording_fallbacks() as fallbacks,
    ):
        try:
            if fixing := [row for each in placed for row in each.start_rows()]:
                trial = _view(model, variables, solver)
                if _solve(trial, placed, Watch(trial, context, 0, None), fixing)["status"] is Status.OPTIMAL:
                    view.values.update(trial.values)  # type: ignore[arg-type]
                    watch.objective = view.objective()
                else:
                    warn("the start is not feasible, so it was left out")
            result = replace(result, **_solve(view, placed, watch, []))
        except Stopped as stop:
            result = replace(result, limit=stop.limit)
    bound = None if result.status is Status.INFEASIBLE else watch.bound
    if view.values:  # A solver that is being stopped may accept a point unchecked, so verify in any case.
        view.check()
        chosen = {each: np.flatnonzero(each.point(view.point()) > 0.5) for each in placed}
        if not any(first_failure(each.problem, at) for each, at in chosen.items()):
            selections = tuple(each.posed.labels(at) for each, at in chosen.items())
            if not view.is_resolved():
                result, bound = replace(result, limit=result.limit or Limit.PRECISION), None
            status = Status.FEASIBLE if result.limit else result.status
            result = replace(
                result, status=status, objective=view.objective(), selections=selections, values=view.publish()
            )
        elif not result.limit:
            raise placed[0].problem.contradiction("the solver's answer failed verification")
    if isinstance(view, PulpView):
        view.conclude(result.status)
    context.stats.seconds, context.stats.oracle_calls = context.deadline.elapsed, context.deadline.oracle_calls
    result = replace(
        result,
        bound=result.objective if result.status is Status.OPTIMAL else bound,
        proved_by=context.prover if result.status in (Status.OPTIMAL, Status.INFEASIBLE) else None,
        fallbacks=tuple(fallbacks),
    )
    _log.info("own model: %s, objective %s", result.status, amount(result.objective))
    return replace(result, results=tuple(_own_result(result, each, view) for each in placed))


def _own_result(answer: ModelResult, constraint: Placed, view: View) -> Result:
    """The bound of a model that maximises is no lower bound."""
    posed, cost, fields = constraint.posed, answer.objective, dict[str, Any](description=answer.description)
    if answer.selections:
        selection = np.flatnonzero(constraint.point(view.point()) > 0.5)
        fields |= posed.chosen(selection)
        if not posed.problem.keeps_full_rank:
            fields |= {"unprotected": None} if answer.limit else unprotected_fields(posed, selection)
    elif answer.witness is not None and all(label in posed.ground for label in answer.witness):
        fields |= {name: getattr(answer, name) for name in vars(NamedFailure())}
    return Result(
        status=answer.status,
        k=posed.k,
        cost=cost,
        lower_bound=None if cost is None or answer.bound is None or answer.bound > cost else answer.bound,
        shortfall=posed.shortfall,
        limit=answer.limit,
        method=OWN_MODEL,
        proved_by=answer.proved_by,
        fallbacks=answer.fallbacks,
        stats=answer.stats,
        **fields,
    )._with_origin(posed.origin_with_own_weights())


def _view(model: Any, variables: list[Any], solver: Any) -> View:
    if hasattr(model, "writeLP"):
        return PulpView(model, variables, solver)
    if not hasattr(model, "export_model"):
        raise InputError(f"expected a pulp.LpProblem or a mathopt.Model, not {type(model).__name__}")
    return MathOptView(model, variables, solver)


def _solve(view: View, placed: list[Placed], watch: Watch, extra: list[Row]) -> dict[str, Any]:
    watch.context.prover = "bound"  # What ran for the trial of a start proves nothing here.
    for each in placed:
        if isinstance(failure := first_set(each.problem, each.problem.elements), Failure):
            watch.context.credit("witness")
            return {"status": Status.INFEASIBLE, **vars(each.posed.named(each.problem.elements, failure))}
    rows = extra + [row for each in placed for row in each.fixing_rows()]
    placed = as_one_where_nested([each for each in placed if each.problem.rank], view.keys)
    placed.sort(key=lambda each: -each.problem.size * (each.problem.k + 1))
    linear = view.program() if placed else None
    if watch.context.team and not (linear and Structure.of(placed[0].problem).local_search()):
        warn("the workers have nothing to do: they only search networks, in a linear model with no solver named")
    if linear:
        with contextlib.suppress(Unsuited):
            return _outcome(solve_linear(view, *linear, placed, watch, rows))
    watch.context.credit(view.backend)
    first, lazy = lazy_rows(placed, watch.context)
    is_solved = view.solve(first + rows, replace(lazy, bounded=watch.bounded, valued=watch.valued))
    if linear and is_solved:  # So the first LP does have an optimum.
        note_fallback(f"the simplex failed on the model's first LP, so back end {view.backend} took over")
    return _outcome(is_solved)


def _outcome(is_solved: bool) -> dict[str, Any]:
    return {"status": Status.OPTIMAL if is_solved else Status.INFEASIBLE}
