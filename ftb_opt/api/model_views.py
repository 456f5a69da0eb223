"""Working copies of users' PuLP and MathOpt models, behind one interface."""

from typing import Any

import numpy as np

from ftb_opt.arrays import Floats
from ftb_opt.errors import InputError
from ftb_opt.mip.formulation import LazyRows
from ftb_opt.separation.rows import Row


def _check_binary(name: Any, is_integer: bool, lower: float | None, upper: float | None) -> None:
    if not is_integer or lower is None or upper is None or lower < 0 or upper > 1:
        raise InputError(f"variable {name!r} must be binary")


class PulpView:
    def __init__(self, model: Any, variables: list[Any], solver: Any) -> None:
        import pulp

        for variable in variables:
            if not isinstance(variable, pulp.LpVariable):
                raise InputError(f"expected a PuLP variable, not {variable!r}")
            _check_binary(variable.name, variable.cat in ("Integer", "Binary"), variable.lowBound, variable.upBound)
        self.solver, self.copy = solver, model.deepcopy()
        self.originals = {variable.name: variable for variable in self.copy.variables()}
        own = dict(self.originals)
        for variable in (*model.variables(), *variables) if pulp.__version__ >= "4" else variables:
            self.originals[variable.name] = variable
        self.variables = [own.get(variable.name, variable) for variable in variables]
        if self.copy.objective is None:
            self.copy.setObjective(pulp.lpSum(0 * variable for variable in self.variables[:1]))
        self.values: dict[str, float] = {}

    def solve(self, rows: list[Row], lazy: LazyRows) -> bool:
        import pulp

        from ftb_opt.mip.backends.pulp import add_rows, solve_lazily

        try:
            add_rows(self.copy, self.variables, rows, lazy)
            return solve_lazily(self.copy, self.variables, lazy, self.values, self.solver)
        except pulp.PulpError as error:
            raise InputError(f"PuLP refuses the model: {error}") from None

    def point(self) -> Floats:
        return np.array([self.values.get(variable.name, 0.0) for variable in self.variables])

    def objective(self) -> float:
        objective = self.copy.objective
        return objective.constant + sum(factor * self.values.get(v.name, 0.0) for v, factor in objective.items())

    def publish(self) -> dict[Any, float]:
        for name, variable in self.originals.items():
            variable.varValue = self.values.get(name, 0.0)
        return {name: variable.varValue for name, variable in self.originals.items()}


class MathOptView:
    def __init__(self, model: Any, variables: list[Any]) -> None:
        from ortools.math_opt.python import mathopt

        own = set(model.variables())
        for variable in variables:
            if not isinstance(variable, mathopt.Variable) or variable not in own:
                raise InputError(f"{variable!r} is not a variable of this model")
            _check_binary(variable.name or variable.id, variable.integer, variable.lower_bound, variable.upper_bound)
        self.model, self.copy = model, mathopt.Model.from_model_proto(model.export_model(remove_names=True))
        self.variables = [self.copy.get_variable(variable.id) for variable in variables]
        self.values: dict[Any, float] = {}

    def solve(self, rows: list[Row], lazy: LazyRows) -> bool:
        from ftb_opt.mip.backends.ortools import add_rows, solve_lazily

        add_rows(self.copy, self.variables, rows, lazy)
        return solve_lazily(self.copy, self.variables, lazy, self.values)

    def point(self) -> Floats:
        return np.array([self.values[variable] for variable in self.variables])

    def objective(self) -> float:
        from ortools.math_opt.python import mathopt

        return mathopt.evaluate_expression(self.copy.objective.as_quadratic_expression(), self.values)

    def publish(self) -> dict[Any, float]:
        return {self.model.get_variable(variable.id): value for variable, value in self.values.items()}
