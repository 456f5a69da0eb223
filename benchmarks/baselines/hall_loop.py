"""Phasor measurement units by HiGHS: solve, add the Hall rows that the answer breaks, and check by rank at the end."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.optimize import LinearConstraint
from scipy.sparse import csr_array

import ftb_opt as ftb
from benchmarks.baselines.highs import minimize
from benchmarks.cases import Task
from benchmarks.outcome import Outcome
from ftb_opt.support.sets import Sets


def solve(task: Task, limit: float) -> Outcome:
    """For k = 0 or 1. A unit's position is that of its bus, and it sees the buses that see it."""
    ends, units, bound = time.perf_counter() + limit, task.matroid, 0.0
    assert isinstance(units, ftb.Devices)
    system: Any = units.base
    sights, equations = units.members.lists(), [list(column) for column in system.columns]
    rows = {frozenset(sights[bus]) for bus in range(len(units)) if not equations[bus]}
    while (seconds := ends - time.perf_counter()) > 0:
        sets = Sets.of([np.array(sorted(row)) for row in rows])
        table = csr_array((np.ones(len(sets.members)), (sets.owners, sets.members)), shape=(len(rows), len(units)))
        found = minimize(task.weights, LinearConstraint(table, task.k + 1), seconds)
        if not found.success:
            break
        chosen, bound = np.flatnonzero(found.x > 0.5), round(found.fun)
        blind = _blind_sets(chosen.tolist(), sights, equations, task.k)
        new = {frozenset(unit for bus in buses for unit in sights[bus]) for buses in blind}
        if not new:  # The rank is found by our own elimination.
            cuts = ftb.SeparationOracle(units, task.k)(dict.fromkeys(units.ground.labels(chosen), 1))
            new = {frozenset(units.ground.positions(list(cut.coefficients)).tolist()) for cut in cuts}
        if not new:
            return Outcome(True, bound, bound)
        rows |= new
    return Outcome(False, None, bound)


def _blind_sets(chosen: list[int], sights: list[list[int]], equations: list[list[int]], k: int) -> Iterator[list[int]]:
    """Unmeasured buses that outnumber their equations, with nothing lost and then without each unit."""
    seen = np.bincount([bus for unit in chosen for bus in sights[unit]], minlength=len(sights)).tolist()
    solves: dict[int, int] = {}
    for bus in range(len(sights)):
        if not seen[bus] and not _match(bus, equations, solves, met := [], set()):
            yield met
    for unit in chosen if k else ():
        alone = [bus for bus in sights[unit] if seen[bus] == 1]
        trial = dict(solves) if alone else solves
        for bus in alone:
            if not _match(bus, equations, trial, met := [], set()):
                yield met


def _match(bus: int, equations: list[list[int]], solves: dict[int, int], met: list[int], tried: set[int]) -> bool:
    met.append(bus)
    for equation in sorted(equations[bus], key=solves.__contains__):
        if equation not in tried:
            tried.add(equation)
            if equation not in solves or _match(solves[equation], equations, solves, met, tried):
                solves[equation] = bus
                return True
    return False
