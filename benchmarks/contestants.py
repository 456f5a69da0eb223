"""Who runs in the speed benchmark."""

import importlib

import ftb_opt as ftb
from benchmarks.cases import Task, load
from benchmarks.measure import load_our_libraries, timed
from benchmarks.outcome import Outcome

OURS = "ftb_opt"
BASELINES = {
    "lazy SCIP": ("lazy_scip", "solve_graph"),
    "CBC loop": ("cbc_loop", "solve"),
    "Gurobi": ("gurobi", "solve"),
    "cocircuit SCIP": ("lazy_scip", "solve_linear"),
    "CP-SAT": ("cp_sat", "solve"),
    "networkx": ("augmentation", "solve"),
}


def run(contestant: str, source: str, k: int, limit: float) -> Outcome:
    task = load(source, k)
    if contestant == OURS:
        solve = _ours
    else:
        module, function = BASELINES[contestant]
        solve = getattr(importlib.import_module(f"benchmarks.baselines.{module}"), function)
    if contestant in (OURS, "cocircuit SCIP"):
        load_our_libraries()
    return timed(lambda: solve(task, limit), limit)


def _ours(task: Task, limit: float) -> Outcome:
    result = ftb.solve(task.matroid, task.k, weights=task.weights, time_limit=limit)
    cost, bound = (None if value is None else int(value) for value in (result.cost, result.lower_bound))
    return Outcome(result.status == "optimal", cost, bound)
