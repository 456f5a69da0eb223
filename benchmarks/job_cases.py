"""The contestants of the benchmark for grids, rotas and racks."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np

import ftb_opt as ftb
from benchmarks import libraries
from benchmarks.cases import blocks
from benchmarks.clock import timed
from benchmarks.outcome import Outcome
from benchmarks.rota_cases import rota_table
from benchmarks.shapes import load_shaped


def _solved(matroid: Any, k: int, limit: float, **question: Any) -> Outcome:
    result = ftb.solve(matroid, k, time_limit=limit, **question)
    return Outcome(result.status == "optimal", result.cost, result.lower_bound, nodes=result.stats.nodes)


def _ours(matroid: Any, k: int, limit: float, **question: Any) -> Outcome:
    libraries.load_our_libraries()
    warnings.simplefilter("ignore", ftb.ModelWarning)
    return timed(lambda: _solved(matroid, k, limit, **question), limit)


def grid_file_ours(path: Path, k: int, limit: float) -> Outcome:
    libraries.load_our_libraries()
    libraries.load(["ftb_opt.formats.reading", "ftb_opt.formats.grids.questions"])
    return timed(lambda: _solved(ftb.read(path, kind="pmu"), k, limit), limit)


def grid_file_highs(path: Path, k: int, limit: float) -> Outcome:
    from benchmarks.baselines import grid_cover

    return timed(lambda: grid_cover.solve(path, k, limit), limit)


def grid_ours(path: Path, reading: dict[str, Any], limit: float) -> Outcome:
    return _ours(ftb.read(path, kind="pmu", **reading), 0, limit)


def grid_highs(path: Path, reading: dict[str, Any], is_summed: bool, limit: float) -> Outcome:
    from benchmarks.baselines import line_outages

    units = ftb.read(path, kind="pmu", **reading).matroid
    return timed(lambda: line_outages.solve(units, np.ones(len(units)), is_summed, limit), limit)


def rota_ours(table: dict[str, Any], reading: dict[str, Any], k: int, limit: float) -> Outcome:
    return _ours(ftb.read(rota_table(**table), format="csv", **reading), k, limit)


def rota_highs(table: dict[str, Any], k: int, limit: float) -> Outcome:
    from benchmarks.baselines import rota

    staff = ftb.read(rota_table(**table), format="csv", all_shifts=True)
    wages = np.array([staff.weights[worker] for worker in staff.matroid.ground])
    return timed(lambda: rota.solve(staff.matroid, wages, k, limit), limit)


def with_limits(source: str, k: int, limits: dict[str, int], limit: float) -> Outcome:
    task = load_shaped(source, k)
    return _ours(task.matroid, k, limit, weights=task.weights, **task.options, **limits)


def racks(count: int, seed: int, limits: dict[str, int] | None, limit: float) -> Outcome:
    """Ten data blocks need any ten slots, and a rack has six. Without `limits`, the racks cannot fail."""
    rng = np.random.default_rng(seed)
    prices = rng.integers(20, 41, (count, 1)) + rng.integers(0, 11, (count, 6))
    code, _ = blocks(6 * count, 10)
    groups = {} if limits is None else {"groups": np.arange(6 * count).reshape(-1, 6), **limits}
    return _ours(code, 2, limit, weights=prices.ravel(), **groups)
