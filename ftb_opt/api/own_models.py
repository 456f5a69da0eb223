"""Fault tolerance as one more constraint of a user's own PuLP or MathOpt model."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Unpack

import numpy as np

from ftb_opt.api.model_views import MathOptView, PulpView
from ftb_opt.api.posing import pose
from ftb_opt.methods.mip.cuts import Cuts
from ftb_opt.methods.mip.formulation import LazyRows
from ftb_opt.problem.context import SolveContext
from ftb_opt.problem.failures import first_failure
from ftb_opt.problem.question import Requirements, listing_keywords
from ftb_opt.problem.result import Stats, Status
from ftb_opt.problem.rows import Row
from ftb_opt.support.arrays import Floats, Ints, as_ints, join, without
from ftb_opt.support.checks import collection
from ftb_opt.support.deadline import Limit, Stopped
from ftb_opt.support.errors import InputError, ModelWarning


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
        start: Iterable[Any] | None = None,
        **requirements: Unpack[Requirements],
    ) -> None:
        self._posed = posed = pose(matroid, k, requirements)
        posed.warn_of_shortfall()
        ground = posed.ground
        self._start = None if start is None else np.union1d(ground.positions(start, "start"), posed.answer(as_ints()))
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


class _Placed:
    """A constraint among all the variables of a solve, of which its own are the `span`."""

    def __init__(self, constraint: FaultTolerant, span: Ints) -> None:
        self.posed, self.problem, self.span = constraint._posed, constraint._posed.problem, span
        self.start, self.elements = constraint._start, constraint._elements
        self.column = np.full(len(self.posed.ground), -1)
        self.column[self.elements] = span

    def point(self, x: Floats) -> Floats:
        own = np.zeros(len(self.column))
        own[self.elements] = x[self.span]
        return self.posed.point(own)

    def rows(self, rows: list[Row]) -> list[Row]:
        return self._in_columns(self.posed.users_rows(rows))

    def fixing_rows(self) -> list[Row]:
        rows = self.posed.fixing_rows(with_installed=True)
        return self._in_columns([row for row in rows if self.column[row.elements[0]] >= 0])

    def start_rows(self) -> list[Row]:
        if self.start is None or not len(self.span):
            return []
        is_chosen = np.isin(self.elements, self.start)
        return [Row(self.span, np.where(is_chosen, 1, -1), int(is_chosen.sum()))]

    def _in_columns(self, rows: list[Row]) -> list[Row]:
        return [Row(self.column[row.elements], row.coefficients, row.rhs) for row in rows]


@dataclass(frozen=True, kw_only=True)
class ModelResult:
    """`selections` has the chosen elements for each constraint, and `values` every variable's value.

    `witness`, and the fields that name and describe it, are set when a constraint is infeasible by itself.
    """

    status: Status
    objective: float | None = None
    bound: float | None = None
    selections: tuple[tuple[Any, ...], ...] = ()
    values: Mapping[Any, float] = field(default_factory=dict, repr=False)
    witness: tuple[Any, ...] | None = None
    scenario: Any = None
    failed_groups: tuple[Any, ...] = ()
    failed_nodes: tuple[Any, ...] = ()
    description: str = field(default="", repr=False, compare=False)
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
    spans = np.split(np.arange(len(variables)), np.cumsum([len(each._variables) for each in constraints]))[:-1]
    placed = [_Placed(constraint, span) for constraint, span in zip(constraints, spans, strict=True)]
    bounds: list[float] = []
    result = ModelResult(status=Status.UNKNOWN, stats=context.stats)
    with context.deadline.active():
        try:
            if fixing := [row for each in placed for row in each.start_rows()]:
                trial = _view(model, variables, solver)
                if _solve(trial, placed, context, [], fixing)["status"] is Status.OPTIMAL:
                    view.values.update(trial.values)  # type: ignore[arg-type]
                else:
                    warnings.warn("the start is not feasible, so it was left out", ModelWarning, stacklevel=2)
            result = replace(result, **_solve(view, placed, context, bounds, []))
        except Stopped as stop:
            result = replace(result, limit=stop.limit)
    bound = view.scaled.restore(bounds[-1]) if bounds and result.status is not Status.INFEASIBLE else None
    if view.values:  # A solver that is being stopped may accept a point unchecked, so verify in any case.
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
    return replace(result, bound=result.objective if result.status is Status.OPTIMAL else bound)


def _view(model: Any, variables: list[Any], solver: Any) -> PulpView | MathOptView:
    if hasattr(model, "writeLP"):
        return PulpView(model, variables, solver)
    if not hasattr(model, "export_model"):
        raise InputError(f"expected a pulp.LpProblem or a mathopt.Model, not {type(model).__name__}")
    if solver is not None:
        raise InputError("solver is for PuLP models; a MathOpt model is solved by GSCIP")
    return MathOptView(model, variables)


def _solve(
    view: PulpView | MathOptView, placed: list[_Placed], context: SolveContext, bounds: list[float], extra: list[Row]
) -> dict[str, Any]:
    for each in placed:
        if failure := first_failure(each.problem, each.problem.elements):
            return {"status": Status.INFEASIBLE, **each.posed.witness(each.problem.elements, failure)}
    parts = [(Cuts(each.problem, context.rng), each) for each in placed if each.problem.rank]

    def needed(x: Floats) -> list[Row]:
        return [row for cuts, each in parts for row in each.rows(cuts.needed(each.point(x)))]

    def stronger(x: Floats) -> list[Row]:
        return [row for cuts, each in parts for row in each.rows(cuts.stronger(np.clip(each.point(x), 0, 1), []))]

    rows = [row for _, each in parts for row in each.rows(each.problem.structure.first_rows())]
    rows += [row for each in placed for row in each.fixing_rows()]
    solved = view.solve(
        rows + extra, LazyRows(context=context, needed=needed, stronger=stronger, bounded=bounds.append)
    )
    return {"status": Status.OPTIMAL if solved else Status.INFEASIBLE}
