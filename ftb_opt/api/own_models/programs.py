"""Linear PuLP and MathOpt models as arrays."""

import math
from typing import Any

import numpy as np

from ftb_opt.problem.solve.program import Program
from ftb_opt.support.arrays import Floats, as_ints
from ftb_opt.support.checks import collection
from ftb_opt.support.errors import InputError

_NOT_LINEAR = (
    "quadratic_constraints",
    "second_order_cone_constraints",
    "sos1_constraints",
    "sos2_constraints",
    "indicator_constraints",
    "auxiliary_objectives",
)


def _floats(values: Any) -> Floats:
    return np.array(list(values), dtype=np.float64)


def pulp_program(problem: Any, variables: list[Any]) -> tuple[Program, list[str]]:
    """The program that minimises, and the names of its variables, among which these are even if no row has them."""
    known = {variable.name: variable for variable in (*variables, *problem.variables())}
    number = {name: at for at, name in enumerate(known)}
    listed = problem.constraints
    constraints = list(listed() if callable(listed) else listed.values())
    terms = [list(constraint.items()) for constraint in constraints]
    sides, senses = -_floats(each.constant for each in constraints), as_ints([each.sense for each in constraints])
    costs = np.zeros(len(known))
    for variable, cost in problem.objective.items():
        costs[number[variable.name]] = int(problem.sense) * cost
    program = Program(
        costs=costs,
        lower=_floats(-math.inf if each.lowBound is None else each.lowBound for each in known.values()),
        upper=_floats(math.inf if each.upBound is None else each.upBound for each in known.values()),
        is_integer=np.array([each.cat != "Continuous" for each in known.values()], dtype=bool),
        low=np.where(senses >= 0, sides, -np.inf),
        high=np.where(senses <= 0, sides, np.inf),
        rows=np.repeat(np.arange(len(terms)), as_ints(list(map(len, terms)))),
        columns=as_ints([number[variable.name] for row in terms for variable, _ in row]),
        values=_floats(value for row in terms for _, value in row),
    )
    return _checked(program), list(known)


def mathopt_program(model: Any) -> tuple[Program, list[int]] | None:
    """The program that minimises, and the ids of its variables. None if the model is not linear."""
    proto = model.export_model(remove_names=True)
    if proto.objective.quadratic_coefficients.coefficients or any(len(getattr(proto, part)) for part in _NOT_LINEAR):
        return None
    variables, rows, matrix = proto.variables, proto.linear_constraints, proto.linear_constraint_matrix
    ids, costs, stated = as_ints(list(variables.ids)), np.zeros(len(variables.ids)), proto.objective.linear_coefficients
    costs[ids.searchsorted(as_ints(list(stated.ids)))] = _floats(stated.values)
    program = Program(
        costs=-costs if proto.objective.maximize else costs,
        lower=_floats(variables.lower_bounds),
        upper=_floats(variables.upper_bounds),
        is_integer=np.array(list(variables.integers), dtype=bool),
        low=_floats(rows.lower_bounds),
        high=_floats(rows.upper_bounds),
        rows=as_ints(list(rows.ids)).searchsorted(as_ints(list(matrix.row_ids))),
        columns=ids.searchsorted(as_ints(list(matrix.column_ids))),
        values=_floats(matrix.coefficients),
    )
    return _checked(program), ids.tolist()


def _checked(program: Program) -> Program:
    """With the bounds of integers rounded inwards."""
    if len(rows := program.rows[~np.isfinite(program.values)]):
        raise InputError(f"row {rows[0] + 1} of the model has a coefficient that is not finite")
    if any(np.isnan(bounds).any() for bounds in (program.lower, program.upper, program.low, program.high)):
        raise InputError("the model has a bound that is not a number")
    whole = program.is_integer
    program.lower[whole] = np.ceil(program.lower[whole] - 1e-9)
    program.upper[whole] = np.floor(program.upper[whole] + 1e-9)
    return program


def as_mathopt(program: Program, names: list[str], offset: float, maximises: bool) -> Any:
    """The model whose variables have the ids 0, 1, 2 and so on. Its costs are the program's, also if it maximises."""
    from ortools.math_opt import model_pb2
    from ortools.math_opt.python import mathopt

    proto, priced = model_pb2.ModelProto(), np.flatnonzero(program.costs)
    places, entry = np.unique(program.rows * len(names) + program.columns, return_inverse=True)  # Sorted, once each.
    parts: dict[str, dict[str, Any]] = {
        "variables": {
            "ids": range(len(names)),
            "names": names,
            "lower_bounds": program.lower,
            "upper_bounds": program.upper,
            "integers": program.is_integer,
        },
        "linear_constraints": {
            "ids": range(len(program.low)),
            "lower_bounds": program.low,
            "upper_bounds": program.high,
        },
        "linear_constraint_matrix": {
            "row_ids": places // len(names),
            "column_ids": places % len(names),
            "coefficients": np.bincount(entry, program.values, len(places)),
        },
    }
    for part, fields in parts.items():
        for name, values in fields.items():
            getattr(getattr(proto, part), name).extend(collection(values, name))
    proto.objective.maximize, proto.objective.offset = maximises, offset
    proto.objective.linear_coefficients.ids.extend(priced.tolist())
    proto.objective.linear_coefficients.values.extend(program.costs[priced].tolist())
    try:
        return mathopt.Model.from_model_proto(proto)
    except ValueError as error:
        raise InputError(f"is no valid model: {str(error)[:200]}") from None
