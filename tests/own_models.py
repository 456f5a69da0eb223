"""PuLP and MathOpt models behind one face. Each solves in our own branch-and-cut, or with a solver named."""

import math

import pulp
import pytest
from ortools.math_opt.python import mathopt

import ftb_opt as ftb


class Own:
    solver = None

    def solve(self, *constraints, **options):
        return ftb.solve_model(self.model, *constraints, solver=self.solver, **options)


class Pulp(Own):
    def __init__(self):
        self.model = pulp.LpProblem("own")

    def binaries(self, name, labels):
        return {label: self.model.add_variable(f"{name}{at}", cat="Binary") for at, label in enumerate(labels)}

    def variable(self, name, lower=None, upper=None, whole=False):
        return self.model.add_variable(name, lower, upper, "Integer" if whole else "Continuous")

    def add(self, constraint):
        self.model += constraint

    def aim(self, expression, maximise=False):
        self.model.sense = pulp.LpMaximize if maximise else pulp.LpMinimize
        self.model.setObjective(expression)

    def row_count(self):
        return self.model.numConstraints()


class MathOpt(Own):
    def __init__(self):
        self.model = mathopt.Model()
        self.add = self.model.add_linear_constraint

    def binaries(self, name, labels):
        return {label: self.model.add_binary_variable() for label in labels}

    def variable(self, name, lower=None, upper=None, whole=False):
        lower, upper = -math.inf if lower is None else lower, math.inf if upper is None else upper
        return self.model.add_variable(lb=lower, ub=upper, is_integer=whole)

    def aim(self, expression, maximise=False):
        self.model.set_objective(expression, is_maximize=maximise)

    def row_count(self):
        return len(list(self.model.linear_constraints()))


class PulpOnScip(Pulp):
    solver = "SCIP_PY"


class MathOptOnScip(MathOpt):
    solver = "GSCIP"


both = pytest.mark.parametrize("library", [Pulp, MathOpt])
every_way = pytest.mark.parametrize("library", [Pulp, MathOpt, PulpOnScip, MathOptOnScip])
