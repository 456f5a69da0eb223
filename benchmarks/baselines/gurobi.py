"""The lazy model in Gurobi, with rows on integer and fractional points."""

import gurobipy as gp
import numpy as np

from benchmarks.baselines.covering import Cover
from benchmarks.baselines.expert_rows import lazy_model
from benchmarks.cases import Task
from benchmarks.outcome import Outcome

_ENVIRONMENT = gp.Env(params={"OutputFlag": 0, "Threads": 1, "MIPGap": 0, "LazyConstraints": 1})


def solve(task: Task, limit: float) -> Outcome:
    lazy = lazy_model(task)
    model = gp.Model(env=_ENVIRONMENT)
    model.Params.TimeLimit = limit
    variables = list(model.addVars(len(lazy.weights), vtype=gp.GRB.BINARY, obj=lazy.weights.tolist()).values())

    def covering(row: Cover) -> gp.TempConstr:
        return gp.LinExpr([(factor, variables[at]) for at, factor in row.terms()]) >= row.rhs

    def separate(model: gp.Model, where: int) -> None:
        events = gp.GRB.Callback
        if where == events.MIPSOL:
            x = model.cbGetSolution(variables)
        elif where == events.MIPNODE and model.cbGet(events.MIPNODE_STATUS) == gp.GRB.OPTIMAL:
            x = model.cbGetNodeRel(variables)
        else:
            return
        for row in lazy.separate(np.array(x)):
            model.cbLazy(covering(row))

    for row in lazy.first:
        model.addConstr(covering(row))
    model.optimize(separate)
    return Outcome(model.Status == gp.GRB.OPTIMAL, round(model.ObjVal) if model.SolCount else None, model.ObjBound)
