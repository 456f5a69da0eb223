"""Who runs in the benchmarks."""

import importlib

import ftb_opt as ftb
from benchmarks.cases import Task
from benchmarks.clock import load_our_libraries, timed
from benchmarks.outcome import Outcome
from benchmarks.shapes import load_shaped

OURS = "ftb_opt"
PLAIN = "plain"
"""Ours too, on the same instance and k with nothing else stated."""
LIBRARIES = ("PuLP", "MathOpt")
"""Ours too, with the question stated as a model of that library."""
BASELINES = {
    "lazy SCIP": ("lazy_scip", "solve"),
    "HiGHS loop": ("hall_loop", "solve"),
    "CBC loop": ("cbc_loop", "solve"),
    "Gurobi": ("gurobi", "solve"),
    "cocircuit SCIP": ("lazy_scip", "solve"),
    "CP-SAT": ("cp_sat", "solve"),
    "networkx": ("augmentation", "solve"),
}
_FOR_OPTIONS = ("networkx", "scipy.sparse.csgraph")
"""The baselines' rows load these on first use, which must not fall inside their clock."""


def run(contestant: str, source: str, k: int, limit: float) -> Outcome:
    task = load_shaped(source.partition(" + ")[0] if contestant == PLAIN else source, k)
    if contestant in (OURS, PLAIN):
        solve = _ours
    elif contestant in LIBRARIES:
        solve = importlib.import_module("benchmarks.own_models").prepared(contestant, task)
    else:
        module, function = BASELINES[contestant]
        solve = getattr(importlib.import_module(f"benchmarks.baselines.{module}"), function)
        for library in _FOR_OPTIONS if task.options else ():
            importlib.import_module(library)
    if contestant not in BASELINES or not isinstance(task.matroid, ftb.GraphicMatroid):  # Those borrow our ranks.
        load_our_libraries()
    return timed(lambda: solve(task, limit), limit)


def _ours(task: Task, limit: float) -> Outcome:
    result = ftb.solve(task.matroid, task.k, weights=task.weights, time_limit=limit, **task.options)
    cost, bound = (None if value is None else int(value) for value in (result.cost, result.lower_bound))
    return Outcome(result.status == "optimal", cost, bound)
