"""A command's time beyond its solve, beside the libraries that it cannot do without: `python -m benchmarks.startup`."""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.measure import machine, markdown

_RUNS = 10


def _timed(command: list[str], folder: str | Path) -> tuple[float, str]:
    started = time.perf_counter()
    output = subprocess.check_output(command, cwd=folder, text=True)
    return time.perf_counter() - started, output


def beyond_the_solve(python: str, file: Path, folder: str | Path) -> float:
    seconds, output = _timed([python, "-m", "ftb_opt", "solve", str(file.resolve()), "-k", "1", "--json"], folder)
    return seconds - json.loads(output)["stats"]["seconds"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, default=Path("models/towns.tsp"), help="solved at k = 1")
    parser.add_argument("--python", default=sys.executable, help="of the install to time; a new one shows a first run")
    flags = parser.parse_args()
    python = str(Path(flags.python).absolute())
    floors, overheads = [], []
    with tempfile.TemporaryDirectory() as folder:  # Away from the clone, so that the install is what runs.
        for _ in range(_RUNS):
            floors.append(_timed([python, "-c", "import numpy, pyscipopt"], folder)[0])
            overheads.append(beyond_the_solve(python, flags.file, folder))
    floor = statistics.median(floors)
    figures = {"first": overheads[0], "last": overheads[-1], f"median of {_RUNS}": statistics.median(overheads)}
    rows = [[run, f"{seconds:.3f} s", f"{seconds / floor:.2f}"] for run, seconds in figures.items()]
    print(f"{machine('numpy', 'pyscipopt')}. Importing numpy and pyscipopt takes {floor:.3f} s.\n")
    print(markdown(["Run", "Beyond the solve", "Times the import"], rows))


if __name__ == "__main__":
    main()
