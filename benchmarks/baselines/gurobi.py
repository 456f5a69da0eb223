"""The lazy model in Gurobi, with degree rows and minimum cuts on integer and fractional points."""

import gurobipy as gp
import numpy as np

from benchmarks.baselines.cuts import stars, violated_cuts
from benchmarks.cases import Task
from benchmarks.outcome import Outcome

_ENVIRONMENT = gp.Env(params={"OutputFlag": 0, "Threads": 1, "MIPGap": 0, "LazyConstraints": 1})


def solve(task: Task, limit: float) -> Outcome:
    model = gp.Model(env=_ENVIRONMENT)
    model.Params.TimeLimit = limit
    variables = list(model.addVars(len(task.weights), vtype=gp.GRB.BINARY, obj=task.weights.tolist()).values())

    def covering(edges: np.ndarray) -> gp.TempConstr:
        return gp.LinExpr([1.0] * len(edges), [variables[edge] for edge in edges.tolist()]) >= task.k + 1

    def separate(model: gp.Model, where: int) -> None:
        events = gp.GRB.Callback
        if where == events.MIPSOL:
            x = model.cbGetSolution(variables)
        elif where == events.MIPNODE and model.cbGet(events.MIPNODE_STATUS) == gp.GRB.OPTIMAL:
            x = model.cbGetNodeRel(variables)
        else:
            return
        for cut in violated_cuts(task.graph, np.array(x), task.k + 1):
            model.cbLazy(covering(cut))

    for star in stars(task.graph):
        model.addConstr(covering(star))
    model.optimize(separate)
    return Outcome(model.Status == gp.GRB.OPTIMAL, round(model.ObjVal) if model.SolCount else None, model.ObjBound)
