"""Every contestant of some suites on every case, and what their outcomes say of each other."""

import itertools
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks import contestants
from benchmarks.contestants import OURS, PLAIN
from benchmarks.measure import isolated
from benchmarks.outcome import Outcome
from benchmarks.suites import Suite

Runs = dict[str, Outcome]
Results = list[tuple[Suite, list[Runs]]]


def race(suites: list[Suite], jobs: int) -> Results:
    def run(suite: Suite, source: str, k: int, name: str) -> Outcome:
        outcome = isolated(contestants.run, (name, source, k, suite.limit), suite.limit)
        print(f"{Path(source).name} k={k} {name}: {outcome}", file=sys.stderr, flush=True)
        return outcome

    with ThreadPoolExecutor(jobs) as pool:
        futures = [
            [{name: pool.submit(run, suite, *case, name) for name in suite.contestants} for case in suite.cases]
            for suite in suites
        ]
    return [
        (suite, [{name: run.result() for name, run in case.items()} for case in cases])
        for suite, cases in zip(suites, futures, strict=True)
    ]


def conflicts(results: Results) -> list[str]:
    """Where one contestant's bound is above another's cost. Among proven runs, that is any difference."""
    return [
        f"CONFLICT on {source}, k={k}: {name} has the bound {one.bound}, but {other_name} found {other.cost}"
        for suite, cases in results
        for (source, k), runs in zip(suite.cases, cases, strict=True)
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
    return min(times[name] for name in suite.baselines) / times[OURS]
