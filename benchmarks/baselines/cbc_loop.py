"""The PuLP and CBC loop: solve with degree rows, add the violated cuts, and solve again."""

import time
import warnings

import numpy as np
import pulp

from benchmarks.baselines.cuts import stars, violated_cuts
from benchmarks.cases import Task
from benchmarks.outcome import Outcome


def solve(task: Task, limit: float) -> Outcome:
    warnings.simplefilter("ignore", DeprecationWarning)
    end = time.perf_counter() + limit
    problem = pulp.LpProblem("network", pulp.LpMinimize)
    variables = [problem.add_variable(f"x{edge}", cat="Binary") for edge in range(len(task.weights))]
    problem += pulp.LpAffineExpression(zip(variables, task.weights.tolist(), strict=True))
    rows, bound = stars(task.graph), 0
    while rows:
        for row in rows:
            problem += pulp.LpAffineExpression((variables[edge], 1) for edge in row.tolist()) >= task.k + 1
        if (left := end - time.perf_counter()) <= 0:
            return Outcome(bound=bound)
        cbc = getattr(pulp, "PULP_CBC_CMD", pulp.COIN_CMD)  # PuLP 4 bundles no CBC, and looks for one installed.
        problem.solve(cbc(msg=False, timeLimit=left, gapRel=0))
        if problem.sol_status != pulp.LpSolutionOptimal:
            return Outcome(bound=bound)
        x = np.rint([variable.value() for variable in variables])
        rows, bound = violated_cuts(task.graph, x, task.k + 1), round(x @ task.weights)
    return Outcome(True, bound, bound)
