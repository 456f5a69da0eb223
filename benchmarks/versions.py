"""This clone beside another, on the quick suites and on start-up: `python -m benchmarks.versions --help`."""

import argparse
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


def _median_seconds(measure: Callable[[Clone], float], clones: list[Clone], rounds: int) -> list[float]:
    """The clones take turns, and take turns to go first, so a busy moment costs both the same."""
    seconds: dict[Clone, list[float]] = {clone: [] for clone in clones}
    for number in range(rounds):
        for clone in clones[::-1] if number % 2 else clones:
            seconds[clone].append(measure(clone))
    return [statistics.median(seconds[clone]) for clone in clones]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the other clone")
    parser.add_argument("python", type=Path, help="of an environment in which that clone is installed")
    parser.add_argument("--rounds", type=int, default=21, help="new processes for each case and clone")
    flags = parser.parse_args()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # Or each process might compile a clone's modules anew.
    clones = [Clone(flags.folder, str(flags.python.absolute())), Clone(Path.cwd(), sys.executable)]
    medians = {case: _median_seconds(measure, clones, flags.rounds) for case, measure in _measures().items()}
    rows = [[case, f"{other:.4f} s", f"{own:.4f} s", f"{own / other:.3f}"] for case, (other, own) in medians.items()]
    mean = statistics.geometric_mean(own / other for other, own in medians.values())
    print(f"{machine('numpy', 'pyscipopt')}. Each time is the median of {flags.rounds}.\n")
    print(markdown(["Case", "The other clone", "This clone", "Times as long"], rows))
    print(f"\nThe geometric mean of the last column is {mean:.3f}.")


if __name__ == "__main__":
    main()
