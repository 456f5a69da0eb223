"""Fault tolerance as one more constraint of a user's own PuLP or MathOpt model."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Unpack

import numpy as np

from ftb_opt.api.model_views import MathOptView, PulpView
from ftb_opt.api.posing import pose
from ftb_opt.methods.mip.cuts import Cuts
from ftb_opt.methods.mip.formulation import LazyRows
from ftb_opt.problem.context import SolveContext
from ftb_opt.problem.failures import first_failure
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.question import Requirements, listing_keywords
from ftb_opt.problem.result import Stats, Status
from ftb_opt.problem.rows import Row
from ftb_opt.support.arrays import Floats, Ints, mask_of
from ftb_opt.support.checks import collection
from ftb_opt.support.deadline import Limit, Stopped
from ftb_opt.support.errors import InputError, ModelWarning


class FaultTolerant:
    """The constraint that the elements whose binary `variables` are 1 survive any k failures.

    `variables` has one variable for each element, as a mapping from labels or a sequence in ground order.
    `start` is a set that survives, from which the solve starts if the rest of the model allows it.
    """

    @listing_keywords
    def __init__(
        self,
        variables: Mapping[Any, Any] | Iterable[Any],
        matroid: Any,
        k: int | None = None,
        *,
        start: Iterable[Any] | None = None,
        **requirements: Unpack[Requirements],
    ) -> None:
        self._problem = pose(matroid, k, requirements)
        self._problem.warn_of_shortfall()
        ground = self._problem.matroid.ground
        self._start = None if start is None else ground.positions(start, "start")
        if isinstance(variables, Mapping):
            self._variables = ground.arrange(variables.items(), "variables")
        else:
            self._variables = collection(variables, "variables")
        if len(self._variables) != len(ground):
            raise InputError(f"there are {len(ground)} elements but {len(self._variables)} variables")
        for label, variable in zip(ground, self._variables, strict=True):
            if variable is None:
                raise InputError(f"element {label!r} has no variable; give it one that is fixed at 0 to rule it out")


@dataclass(frozen=True, kw_only=True)
class ModelResult:
    """`selections` has the chosen elements for each constraint, and `values` every variable's value.

    `witness` is set when a constraint is infeasible by itself, whatever else the model says.
    """

    status: Status
    objective: float | None = None
    bound: float | None = None
    selections: tuple[tuple[Any, ...], ...] = ()
    values: Mapping[Any, float] = field(default_factory=dict, repr=False)
    witness: tuple[Any, ...] | None = None
    limit: Limit | None = None
    stats: Stats = field(default_factory=Stats)


def solve_model(
    model: Any, *constraints: FaultTolerant, time_limit: float | None = None, solver: Any = None, seed: int = 0
) -> ModelResult:
    """Solve a `pulp.LpProblem` or a `mathopt.Model` with these constraints, whose rows are added lazily.

    The model gains no rows. A PuLP model gets its values and status, as after PuLP's own solve. Nothing is
    reduced or fixed by cost, since the model's other constraints could make any element worth having.
    """
    context = SolveContext.of(time_limit, seed)
    if not all(isinstance(constraint, FaultTolerant) for constraint in constraints):
        raise InputError("each constraint must be a FaultTolerant")
    variables = [variable for constraint in constraints for variable in constraint._variables]
    view = _view(model, variables, solver)
    problems = [constraint._problem for constraint in constraints]
    spans = np.split(np.arange(len(view.variables)), np.cumsum([problem.size for problem in problems]))[:-1]
    bounds: list[float] = []
    result = ModelResult(status=Status.UNKNOWN, stats=context.stats)
    with context.deadline.active():
        try:
            if fixing := _rows_fixing_starts(constraints, spans):
                trial = _view(model, variables, solver)
                if _solve(trial, problems, spans, context, [], fixing)["status"] is Status.OPTIMAL:
                    view.values.update(trial.values)  # type: ignore[arg-type]
                else:
                    warnings.warn("the start is not feasible, so it was left out", ModelWarning, stacklevel=2)
            result = replace(result, **_solve(view, problems, spans, context, bounds, []))
        except Stopped as stop:
            result = replace(result, limit=stop.limit)
    bound = view.scaled.restore(bounds[-1]) if bounds and result.status is not Status.INFEASIBLE else None
    if view.values:  # A solver that is being stopped may accept a point unchecked, so verify in any case.
        chosen = [np.flatnonzero(view.point()[span] > 0.5) for span in spans]
        if not any(first_failure(problem, at) for problem, at in zip(problems, chosen, strict=True)):
            selections = tuple(problem.matroid.ground.labels(at) for problem, at in zip(problems, chosen, strict=True))
            if not view.is_resolved():
                result, bound = replace(result, limit=result.limit or Limit.PRECISION), None
            status = Status.FEASIBLE if result.limit else result.status
            result = replace(
                result, status=status, objective=view.objective(), selections=selections, values=view.publish()
            )
        elif not result.limit:
            raise problems[0].contradiction("the solver's answer failed verification")
    if isinstance(view, PulpView):
        view.conclude(result.status)
    context.stats.seconds, context.stats.oracle_calls = context.deadline.elapsed, context.deadline.oracle_calls
    return replace(result, bound=result.objective if result.status is Status.OPTIMAL else bound)


def _rows_fixing_starts(constraints: Sequence[FaultTolerant], spans: list[Ints]) -> list[Row]:
    rows = []
    for constraint, span in zip(constraints, spans, strict=True):
        if constraint._start is not None and len(span):
            signs = np.where(mask_of(constraint._start, len(span)), 1, -1)
            rows.append(Row(span, signs, len(constraint._start)))
    return rows


def _view(model: Any, variables: list[Any], solver: Any) -> PulpView | MathOptView:
    if hasattr(model, "writeLP"):
        return PulpView(model, variables, solver)
    if not hasattr(model, "export_model"):
        raise InputError(f"expected a pulp.LpProblem or a mathopt.Model, not {type(model).__name__}")
    if solver is not None:
        raise InputError("solver is for PuLP models; a MathOpt model is solved by GSCIP")
    return MathOptView(model, variables)


def _solve(
    view: PulpView | MathOptView,
    problems: list[Problem],
    spans: list[Ints],
    context: SolveContext,
    bounds: list[float],
    extra: list[Row],
) -> dict[str, Any]:
    for problem in problems:
        if failure := first_failure(problem, problem.elements):
            return {"status": Status.INFEASIBLE, "witness": problem.matroid.ground.labels(failure.elements)}
    parts = [
        (Cuts(problem, context.rng), problem, span)
        for problem, span in zip(problems, spans, strict=True)
        if problem.rank
    ]

    def placed(rows: list[Row], span: Ints) -> list[Row]:
        return [Row(span[row.elements], row.coefficients, row.rhs) for row in rows]

    def needed(x: Floats) -> list[Row]:
        return [row for cuts, _, span in parts for row in placed(cuts.needed(x[span]), span)]

    def stronger(x: Floats) -> list[Row]:
        return [row for cuts, _, span in parts for row in placed(cuts.stronger(np.clip(x[span], 0, 1), []), span)]

    rows = [row for _, problem, span in parts for row in placed(problem.structure.first_rows(), span)]
    solved = view.solve(
        rows + extra, LazyRows(context=context, needed=needed, stronger=stronger, bounded=bounds.append)
    )
    return {"status": Status.OPTIMAL if solved else Status.INFEASIBLE}
