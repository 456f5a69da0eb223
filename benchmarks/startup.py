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


def _timed(command: list[str], folder: str) -> tuple[float, str]:
    started = time.perf_counter()
    output = subprocess.check_output(command, cwd=folder, text=True)
    return time.perf_counter() - started, output


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, default=Path("models/towns.tsp"), help="solved at k = 1")
    parser.add_argument("--python", default=sys.executable, help="of the install to time; a new one shows a first run")
    flags = parser.parse_args()
    python = str(Path(flags.python).absolute())
    solve = [python, "-m", "ftb_opt", "solve", str(flags.file.resolve()), "-k", "1", "--json"]
    floors, overheads = [], []
    with tempfile.TemporaryDirectory() as folder:  # Away from the clone, so that the install is what runs.
        for _ in range(_RUNS):
            floors.append(_timed([python, "-c", "import numpy, pyscipopt"], folder)[0])
            seconds, output = _timed(solve, folder)
            overheads.append(seconds - json.loads(output)["stats"]["seconds"])
    floor = statistics.median(floors)
    figures = {"first": overheads[0], "last": overheads[-1], f"median of {_RUNS}": statistics.median(overheads)}
    rows = [[run, f"{seconds:.3f} s", f"{seconds / floor:.2f}"] for run, seconds in figures.items()]
    print(f"{machine('numpy', 'pyscipopt')}. Importing numpy and pyscipopt takes {floor:.3f} s.\n")
    print(markdown(["Run", "Beyond the solve", "Times the import"], rows))


if __name__ == "__main__":
    main()
