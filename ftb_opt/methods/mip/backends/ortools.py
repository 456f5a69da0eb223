"""OR-Tools MathOpt, with lazy rows through its callback on GSCIP."""

import contextlib
import contextvars
import ctypes
import datetime
import functools
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import ortools
from ortools.math_opt.python import mathopt

from ftb_opt.methods.mip.backends.scip_settings import SAFE_SETTINGS
from ftb_opt.methods.mip.formulation import Formulation, LazyRows
from ftb_opt.problem.oracle.rows import Row, is_integral
from ftb_opt.problem.oracle.separation import INTEGRAL
from ftb_opt.support.arrays import Floats
from ftb_opt.support.deadline import Limit, Stopped
from ftb_opt.support.errors import InputError, SolverError

_Reason = mathopt.TerminationReason
_POOL = 10  # A solver that is being stopped may accept better points unchecked, which then hide the last good one.


def solve(formulation: Formulation) -> None:
    model = mathopt.Model()
    variables = []
    for lower, cost in zip(formulation.lower.tolist(), formulation.costs.tolist(), strict=True):
        formulation.context.deadline.check()
        variables.append(model.add_integer_variable(lb=lower, ub=1))
        model.objective.set_linear_coefficient(variables[-1], cost)
    add_rows(model, variables, formulation.rows, formulation)
    # MathOpt's Python layer fails on the status of a reached cutoff, so the best set is given as a hint instead.
    hint = {}
    if formulation.start is not None:
        hint = {variable.id: value for variable, value in zip(variables, formulation.start.tolist(), strict=True)}
    if not solve_lazily(model, variables, formulation, {}, hint):
        formulation.bounded(formulation.cutoff)


def add_rows(model: Any, variables: list[Any], rows: Sequence[Row], lazy: LazyRows) -> None:
    for row in rows:
        lazy.context.deadline.check()
        model.add_linear_constraint(lb=row.rhs, expr=_expression(variables, row))


def _expression(variables: list[Any], row: Row) -> Any:
    terms = zip(row.elements.tolist(), row.coefficients.tolist(), strict=True)
    return mathopt.fast_sum(coefficient * variables[column] for column, coefficient in terms)


def solve_lazily(
    model: Any, variables: list[Any], lazy: LazyRows, values: dict[int, float], hint: dict[int, float]
) -> bool:
    """Solve, and leave the best solution in `values`, by id. False means that there is none."""
    _silence_error_printing()
    callback = _Callback(variables, lazy)
    hints = [mathopt.SolutionHint({model.get_variable(at): value for at, value in hint.items()})] if hint else []
    try:
        events = {mathopt.Event.MIP_SOLUTION, mathopt.Event.MIP_NODE}
        result = mathopt.solve(
            model,
            mathopt.SolverType.GSCIP,
            params=_parameters(lazy),
            model_params=mathopt.ModelSolveParameters(solution_hints=hints),
            callback_reg=mathopt.CallbackRegistration(events=events, add_lazy_constraints=True, add_cuts=True),
            cb=callback,
            remove_names=True,
        )
    except Exception as error:  # MathOpt maps its status codes to several built-in exceptions.
        raise callback.error or _explained(error) from None
    lazy.context.stats.nodes += result.solve_stats.node_count
    for solution in result.solutions if result.has_primal_feasible_solution() else ():
        found = solution.primal_solution.variable_values
        if not callback.error or _key(np.array([found[variable] for variable in variables])) in callback.accepted:
            values.update({variable.id: value for variable, value in found.items()})
            break
    if callback.error:
        raise callback.error
    reason, limit = result.termination.reason, result.termination.limit
    if reason == _Reason.INFEASIBLE:
        return False
    if reason in (_Reason.UNBOUNDED, _Reason.INFEASIBLE_OR_UNBOUNDED):
        raise InputError("the model is unbounded, or infeasible with an unbounded relaxation")
    if reason != _Reason.OPTIMAL and limit != mathopt.Limit.TIME:
        raise SolverError(f"MathOpt ended with {reason.name}: {result.termination.detail}")
    if values:
        lazy.found(np.array([values[variable.id] for variable in variables]))
    if math.isfinite(bound := result.termination.objective_bounds.dual_bound):
        lazy.bounded(bound)
    if reason != _Reason.OPTIMAL:
        raise Stopped(Limit.TIME)
    return True


def _key(x: Floats) -> bytes:
    return np.flatnonzero(x > 0.5).tobytes()


def _explained(error: Exception) -> Exception:
    # MathOpt 9.15 fails while translating its own errors, and rejects the infinite value of an unbounded solution.
    message = str(error.__context__ if isinstance(error, AttributeError) else error)
    if "inf; invalid PrimalSolutionProto.objective_value" in message:
        return InputError("the model is unbounded")
    return SolverError(f"MathOpt failed: {message}")


def _parameters(lazy: LazyRows) -> Any:
    seconds = lazy.context.deadline.remaining
    parameters = mathopt.SolveParameters(
        time_limit=datetime.timedelta(seconds=seconds) if seconds < 1e9 else None,
        random_seed=lazy.context.seed % 2**30,
        relative_gap_tolerance=0,
        absolute_gap_tolerance=0,
        solution_pool_size=_POOL,
    )
    gscip = parameters.gscip
    tables = {bool: gscip.bool_params, int: gscip.int_params, float: gscip.real_params, str: gscip.char_params}
    for name, value in SAFE_SETTINGS.items():
        tables[type(value)][name] = value
    # GSCIP adds rows even for a point met in strong branching. If they fix the variable in question, SCIP fails.
    gscip.bool_params["branching/checksol"] = False
    if isinstance(lazy, Formulation) and lazy.follows_root:  # That has been through all this already.
        parameters.presolve = parameters.heuristics = parameters.cuts = mathopt.Emphasis.OFF
    return parameters


@functools.cache
def _silence_error_printing() -> None:
    """With any callback, OR-Tools 9.15 makes its SCIP print a harmless error that no parameter turns off."""
    for library in Path(ortools.__file__).parent.glob(".libs/*scip*"):
        with contextlib.suppress(OSError, AttributeError):
            ctypes.CDLL(str(library)).SCIPmessageSetErrorPrinting(None, None)


class _Callback:
    def __init__(self, variables: list[Any], lazy: LazyRows) -> None:
        self.variables, self.lazy = variables, lazy
        self.error: BaseException | None = None
        self.accepted: set[bytes] = set()
        self.callers_variables = contextvars.copy_context()  # The solver may call from a thread of its own.

    def __call__(self, data: Any) -> Any:
        if self.error is None:
            try:
                return self.callers_variables.run(self._respond, data)
            except BaseException as error:
                self.error = error
        return mathopt.CallbackResult(terminate=True)

    def _respond(self, data: Any) -> Any:
        lazy, response = self.lazy, mathopt.CallbackResult()
        lazy.context.deadline.check()
        if data.solution is None:
            return response
        x = np.array([data.solution[variable] for variable in self.variables])
        at_node = data.event == mathopt.Event.MIP_NODE
        needed, stronger = lazy.needed(x), lazy.stronger(x) if at_node else []
        for rows, add in ((needed, response.add_lazy_constraint), (stronger, response.add_user_cut)):
            for row in rows:
                add(lb=row.rhs, expr=_expression(self.variables, row))
            lazy.context.stats.cuts += len(rows)
        if not needed and is_integral(x, INTEGRAL):  # GSCIP also sends fractional points as solutions.
            self.accepted.add(_key(x))
            lazy.found(x)
        if at_node and abs(data.mip_stats.primal_bound) < 1e19:
            lazy.valued(data.mip_stats.primal_bound)
        if at_node and abs(data.mip_stats.dual_bound) < 1e19:
            lazy.bounded(data.mip_stats.dual_bound)
        return response
