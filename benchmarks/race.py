"""Every contestant of some suites on every case, and what their outcomes say of each other."""

import itertools
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks import contestants
from benchmarks.contestants import PLAIN
from benchmarks.measure import isolated
from benchmarks.outcome import Outcome
from benchmarks.run_log import Cell, RunLog
from benchmarks.suites import Suite

Runs = dict[str, Outcome]
Results = list[tuple[Suite, list[Runs]]]


def race(suites: list[Suite], jobs: int, log: RunLog | None = None) -> Results:
    """A run that several suites ask for is made once, and one that the log holds is not made again."""
    cells = {cell: suite for suite in reversed(suites) for cell in _cells(suite)}
    order = list(dict.fromkeys(cell for suite in suites for cell in _cells(suite)))

    def run(cell: Cell) -> Outcome:
        if log and (known := log.find(cell)):
            return known
        outcome = isolated(contestants.run, (cell.contestant, cell.source, cell.k, cell.limit), cell.limit)
        print(f"{Path(cell.source).name} k={cell.k} {cell.contestant}: {outcome}", file=sys.stderr, flush=True)
        return log.add(cells[cell].title, cell, outcome) if log else outcome

    outcomes: dict[Cell, Outcome] = {}
    for alone in (False, True):
        chosen = [cell for cell in order if cells[cell].alone == alone]
        with ThreadPoolExecutor(1 if alone else jobs) as pool:
            outcomes |= zip(chosen, pool.map(run, chosen), strict=True)
    return [
        (
            suite,
            [{name: outcomes[Cell(*case, name, suite.limit)] for name in suite.contestants} for case in suite.cases],
        )
        for suite in suites
    ]


def _cells(suite: Suite) -> list[Cell]:
    return [Cell(*case, name, suite.limit) for case in suite.cases for name in suite.contestants]


def conflicts(results: Results) -> list[str]:
    """Where one contestant's bound is above another's cost. Among proven runs, that is any difference."""
    return [
        line
        for suite, cases in results
        for (source, k), runs in zip(suite.cases, cases, strict=True)
        for line in conflicts_on(f"{source}, k={k}", runs)
    ]


def conflicts_on(case: str, runs: Runs) -> list[str]:
    return [
        f"CONFLICT on {case}: {name} has the bound {one.bound}, but {other_name} found {other.cost}"
        for (name, one), (other_name, other) in itertools.permutations(runs.items(), 2)
        if PLAIN not in (name, other_name) and one.bound is not None and other.cost is not None
        if one.bound > other.cost + 0.01
    ]


def speedup_of(suite: Suite, runs: Runs, whole_process: bool = False) -> float:
    """The better baseline's time over ours. A run without a proof counts at the limit."""
    times = {
        name: (run.process_seconds if whole_process else run.seconds) if run.proven else suite.limit
        for name, run in runs.items()
    }
    return min(times[name] for name in suite.baselines) / times[suite.ours[0]]
