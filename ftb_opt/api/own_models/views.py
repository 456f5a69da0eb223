"""Working copies of users' PuLP and MathOpt models, behind one interface."""

import math
from typing import Any

import numpy as np

from ftb_opt.api.own_models.objective import Objective
from ftb_opt.api.own_models.ordered_sets import take_ordered_sets
from ftb_opt.api.own_models.programs import mathopt_program, pulp_program
from ftb_opt.methods.mip.formulation import LazyRows
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.result import Status
from ftb_opt.problem.solve.program import Program
from ftb_opt.support.arrays import Floats
from ftb_opt.support.errors import InputError

_PULP_STATUSES = {
    Status.OPTIMAL: ("LpStatusOptimal", "LpSolutionOptimal"),
    Status.FEASIBLE: ("LpStatusNotSolved", "LpSolutionIntegerFeasible"),
    Status.INFEASIBLE: ("LpStatusInfeasible", "LpSolutionInfeasible"),
    Status.UNKNOWN: ("LpStatusNotSolved", "LpSolutionNoSolutionFound"),
}


def _is_binary(is_integer: bool, lower: float | None, upper: float | None) -> bool:
    return is_integer and lower is not None and upper is not None and lower >= 0 and upper <= 1


class PulpView:
    backend = "pulp"

    def __init__(self, model: Any, variables: list[Any], solver: Any) -> None:
        import pulp

        for variable in variables:
            if not isinstance(variable, pulp.LpVariable):
                raise InputError(f"expected a PuLP variable, not {variable!r}")
            if not self._is_binary(variable):
                raise InputError(f"variable {variable.name!r} must be binary")
        self.model, self.solver, self.copy = model, solver, model.deepcopy()
        self.ordered_sets = take_ordered_sets(self.copy)
        members = [member for ordered in self.ordered_sets for member in ordered.members]
        self.originals = {variable.name: variable for variable in (*self.copy.variables(), *members)}
        for number, ordered in enumerate(self.ordered_sets):
            ordered.add_rows(self.copy, f"ftb_sos{number}")
        own = dict(self.originals)
        self._has_own_objects = pulp.__version__ < "4"  # Later, each look at a variable makes a new object.
        for variable in variables if self._has_own_objects else (*model.variables(), *variables):
            self.originals[variable.name] = variable
        self.variables = [own.get(variable.name, variable) for variable in variables]
        stated = self.copy.objective
        self.constant = 0 if stated is None else stated.constant
        terms = [] if stated is None else list(stated.items())
        self.terms = terms or [(variable, 0) for variable in self.variables[:1]]
        priced = [variable for variable, _ in self.terms]
        self.scaled = Objective([cost for _, cost in self.terms], self.constant, all(map(self._is_binary, priced)))
        self.copy.setObjective(pulp.lpSum(cost * v for cost, v in zip(self.scaled.costs, priced, strict=True)))
        self.values: dict[str, float] = {}
        self.keys: list[Any] = [variable.name for variable in self.variables]
        self.sign = int(self.copy.sense)

    def program(self) -> tuple[Program, list[Any]] | None:
        """The model for our root and SCIP's tree, and the keys of its variables in `values`. Or None, for `solve`."""
        if self.solver is not None:
            return None
        names: dict[str, Any] = {}
        for variable in (*self.variables, *self.copy.variables()) if self._has_own_objects else ():
            if names.setdefault(variable.name, variable) is not variable:
                raise InputError(f"PuLP refuses the model: two variables are named {variable.name!r}")
        return pulp_program(self.copy, self.variables)

    def check(self) -> None:
        """Raise if the values break an ordered set."""
        for ordered in self.ordered_sets:
            ordered.check(self.values)

    @staticmethod
    def _is_binary(variable: Any) -> bool:
        return _is_binary(variable.cat in ("Integer", "Binary"), variable.lowBound, variable.upBound)

    def solve(self, rows: list[Row], lazy: LazyRows) -> bool:
        import pulp

        from ftb_opt.methods.mip.backends.pulp import add_rows, solve_lazily
        from ftb_opt.methods.mip.backends.pulp_solver import Unbounded

        try:
            add_rows(self.copy, self.variables, rows, lazy)
            solved = solve_lazily(self.copy, self.variables, lazy, self.values, self.solver)
        except pulp.PulpError as error:
            raise InputError(f"PuLP refuses the model: {error}") from None
        except Unbounded:
            # The rows still missing hold only binaries, so they stop no ray. But they may leave no solution.
            self.copy.setObjective(pulp.lpSum(0 * variable for variable, _ in self.terms))
            if not solve_lazily(self.copy, self.variables, lazy, {}, self.solver):
                return False
            self._assign("LpStatusUnbounded", "LpSolutionUnbounded")
            raise InputError("the model is unbounded") from None
        return solved

    def conclude(self, status: Status) -> None:
        """Set the model's own status. Unlike PuLP, never call an unproven solution Optimal."""
        self._assign(*_PULP_STATUSES[status])

    def _assign(self, *names: str) -> None:
        import pulp

        if hasattr(self.model, "assignStatus"):  # A model of PuLP 4 has no status.
            self.model.assignStatus(*(getattr(pulp, name) for name in names))

    def _value(self, variable: Any) -> float:
        value = self.values.get(variable.name, 0.0)
        return value if variable.cat == "Continuous" else float(round(value))

    def point(self) -> Floats:
        return np.array([self._value(variable) for variable in self.variables])

    def objective(self) -> float:
        return math.fsum([self.constant, *(cost * self._value(variable) for variable, cost in self.terms)])

    def is_resolved(self) -> bool:
        return self.scaled.resolves([self._value(variable) for variable, _ in self.terms])

    def publish(self) -> dict[Any, float]:
        for variable in self.originals.values():
            variable.varValue = self._value(variable)
        return {name: variable.varValue for name, variable in self.originals.items()}


class MathOptView:
    backend = "ortools"

    def __init__(self, model: Any, variables: list[Any], solver: Any) -> None:
        from ortools.math_opt.python import mathopt

        if solver not in (None, "GSCIP", mathopt.SolverType.GSCIP):
            raise InputError(f"the only solver that can be named for a MathOpt model is 'GSCIP', not {solver!r}")
        self.solver = solver
        own = set(model.variables())
        for variable in variables:
            if not isinstance(variable, mathopt.Variable) or variable not in own:
                raise InputError(f"{variable!r} is not a variable of this model")
            if not self._is_binary(variable):
                raise InputError(f"variable {variable.name or variable.id!r} must be binary")
        self.model, self.copy = model, mathopt.Model.from_model_proto(model.export_model(remove_names=True))
        self.variables = [self.copy.get_variable(variable.id) for variable in variables]
        objective = self.copy.objective
        self.terms = [((term.variable,), term.coefficient) for term in objective.linear_terms()] + [
            ((term.key.first_var, term.key.second_var), term.coefficient) for term in objective.quadratic_terms()
        ]
        all_binary = all(self._is_binary(variable) for factors, _ in self.terms for variable in factors)
        self.scaled = Objective([cost for _, cost in self.terms], objective.offset, all_binary)
        for (factors, _), cost in zip(self.terms, self.scaled.costs, strict=True):
            setter = objective.set_linear_coefficient if len(factors) == 1 else objective.set_quadratic_coefficient
            setter(*factors, cost)
        objective.offset = 0
        self.values: dict[int, float] = {}
        self.keys: list[Any] = [variable.id for variable in variables]
        self.sign = -1 if objective.is_maximize else 1

    def program(self) -> tuple[Program, list[Any]] | None:
        return mathopt_program(self.copy) if self.solver is None else None

    def check(self) -> None:
        """MathOpt's own solver enforces ordered sets."""

    @staticmethod
    def _is_binary(variable: Any) -> bool:
        return _is_binary(variable.integer, variable.lower_bound, variable.upper_bound)

    def solve(self, rows: list[Row], lazy: LazyRows) -> bool:
        from ftb_opt.methods.mip.backends.ortools import add_rows, solve_lazily

        add_rows(self.copy, self.variables, rows, lazy)
        return solve_lazily(self.copy, self.variables, lazy, self.values, self.values)

    def _value(self, variable: Any) -> float:
        value = self.values[variable.id]
        return float(round(value)) if variable.integer else value

    def _term_values(self) -> list[float]:
        return [math.prod(map(self._value, factors)) for factors, _ in self.terms]

    def point(self) -> Floats:
        return np.array([self._value(variable) for variable in self.variables])

    def objective(self) -> float:
        shares = (cost * value for (_, cost), value in zip(self.terms, self._term_values(), strict=True))
        return math.fsum([self.model.objective.offset, *shares])

    def is_resolved(self) -> bool:
        return self.scaled.resolves(self._term_values())

    def publish(self) -> dict[Any, float]:
        return {variable: self._value(variable) for variable in self.model.variables()}


View = PulpView | MathOptView
