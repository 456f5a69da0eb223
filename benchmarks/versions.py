"""This clone beside another, on the quick suites and on start-up: `python -m benchmarks.versions --help`."""

import argparse
import operator
import os
import statistics
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks import suites
from benchmarks.measure import machine, markdown
from benchmarks.startup import beyond_the_solve

_ONE_RUN = "from benchmarks import contestants; print(contestants.run{!r}.seconds)"


class Clone(NamedTuple):
    folder: Path
    python: str


def _solve_seconds(arguments: tuple[str, str, int, float], clone: Clone) -> float:
    command = [clone.python, "-c", _ONE_RUN.format(arguments)]
    return float(subprocess.check_output(command, cwd=clone.folder, text=True))


def _start_up_seconds(clone: Clone) -> float:
    return beyond_the_solve(clone.python, Path("models/towns.tsp"), clone.folder)


def _measures() -> dict[str, Callable[[Clone], float]]:
    solves = {
        f"{source}, k = {k}": partial(_solve_seconds, (suite.ours[0], source, k, suite.limit))
        for suite in suites.quick()
        for source, k in suite.cases
    }
    return {**solves, "start-up": _start_up_seconds}


def _compared(measure: Callable[[Clone], float], other: Clone, own: Clone, rounds: int) -> tuple[float, float, float]:
    """The least time of each, and the median ratio of two runs in a row. A busy spell moves neither much."""
    seconds: dict[Clone, list[float]] = {other: [], own: []}
    for number in range(rounds):
        for clone in (own, other) if number % 2 else (other, own):
            seconds[clone].append(measure(clone))
    ratios = map(operator.truediv, seconds[own], seconds[other])
    return min(seconds[other]), min(seconds[own]), statistics.median(ratios)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the other clone")
    parser.add_argument("python", type=Path, help="of an environment in which that clone is installed")
    parser.add_argument("--rounds", type=int, default=21, help="new processes for each case and clone")
    flags = parser.parse_args()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # Or each process might compile a clone's modules anew.
    clones = Clone(flags.folder, str(flags.python.absolute())), Clone(Path.cwd(), sys.executable)
    found = {case: _compared(measure, *clones, flags.rounds) for case, measure in _measures().items()}
    rows = [[case, f"{other:.4f} s", f"{own:.4f} s", f"{ratio:.3f}"] for case, (other, own, ratio) in found.items()]
    mean = statistics.geometric_mean(ratio for *_, ratio in found.values())
    print(f"{machine('numpy', 'pyscipopt')}. The clones took turns, for {flags.rounds} runs each.\n")
    print(markdown(["Case", "The other's least", "This clone's least", "Times as long, the median of the turns"], rows))
    print(f"\nThe geometric mean of the last column is {mean:.3f}.")


if __name__ == "__main__":
    main()
