"""Who runs in the benchmarks."""

import functools
import importlib
from collections.abc import Callable
from typing import Any

import ftb_opt as ftb
from benchmarks import libraries
from benchmarks.cases import Task
from benchmarks.clock import timed
from benchmarks.outcome import Outcome
from benchmarks.sampling import in_words, sampled
from benchmarks.shapes import load_shaped

OURS = "ftb_opt"
PLAIN = "plain"
"""Ours too, on the same instance and k with nothing else stated."""
TWO_WORKERS = "two workers"
NATIVE, SCIP = "native", "scip"
"""Ours too, with that back end named."""
READER, PANDAS = "ftb.read", "pandas.read_csv"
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
_FOR_OPTIONS = ("networkx", "benchmarks.baselines.terminal_rows")
"""The baselines' rows load these on first use, which must not fall inside their clock."""


def run(contestant: str, source: str, k: int, limit: float) -> Outcome:
    if contestant in (READER, PANDAS):
        return importlib.import_module("benchmarks.reading").run(contestant == PANDAS, source, limit)
    task = load_shaped(source.partition(" + ")[0] if contestant == PLAIN else source, k)
    solve = prepared(contestant, task)
    return timed(lambda: solve(task, limit), limit)


def prepared(contestant: str, task: Task) -> Callable[[Task, float], Outcome]:
    """A contestant with the libraries that it needs for this task loaded, and no others."""
    if contestant in BASELINES:
        module, function = BASELINES[contestant]
        libraries.load(_FOR_OPTIONS if task.options else ())
        if module in ("lazy_scip", "hall_loop") and not isinstance(task.matroid, ftb.GraphicMatroid):
            libraries.load_for(task.matroid, "ftb_opt.api.verifying", "numpy.ma")  # They borrow our ranks.
        return getattr(importlib.import_module(f"benchmarks.baselines.{module}"), function)
    if task.options or contestant in LIBRARIES:
        libraries.load_our_libraries()
    libraries.load_for_solve(task.matroid)
    if contestant in LIBRARIES:
        return importlib.import_module("benchmarks.own_models").prepared(contestant, task)
    if contestant in (NATIVE, SCIP):
        libraries.load([f"ftb_opt.methods.mip.backends.{contestant}"])
        return functools.partial(_ours, backend=contestant)
    return functools.partial(_ours, workers=2) if contestant == TWO_WORKERS else _ours


def _ours(task: Task, limit: float, **settings: Any) -> Outcome:
    with sampled() as seconds:
        result = ftb.solve(task.matroid, task.k, weights=task.weights, time_limit=limit, **task.options, **settings)
    cost, bound = (None if value is None else int(value) for value in (result.cost, result.lower_bound))
    return Outcome(result.status == "optimal", cost, bound, nodes=result.stats.nodes, profile=in_words(seconds))
