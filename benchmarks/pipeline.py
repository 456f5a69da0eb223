"""Re-solves beside cold solves, readers at two sizes, and commands on ky4: `python -m benchmarks.pipeline --help`."""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from benchmarks.measure import isolated, machine, markdown, parser_of_parts, write_page
from benchmarks.pipeline_cases import CHANGES, READINGS, own_model_seconds, reading_seconds, resolves
from benchmarks.suites import TEN_NETWORKS

_COMMANDS = ("audit", "harden --new-links nearest:10 --price-per-length 100 --budget 1e6")
_Page = tuple[str, list[str]]
"""A section, and the conflicts in it."""


def again(flags: argparse.Namespace) -> _Page:
    rows, wrong = [], []
    ratios: dict[tuple[str, int], list[float]] = {}
    for name in TEN_NETWORKS.split():
        for k in (1, 2, 3):
            run: Any = isolated(
                resolves, (flags.data / "tsplib" / f"{name}.tsp", k, flags.seed, flags.limit), 8 * flags.limit
            )
            cells = []
            for change, (cold, warm) in run.pairs.items():
                if cold.proven and warm.proven and cold.cost != warm.cost:
                    wrong.append(f"CONFLICT on {name}, k = {k}, {change}: {cold.cost} and {warm.cost}")
                ratios.setdefault((change, k), []).append(cold.seconds / warm.seconds)
                cells.append(" / ".join(f"{each.seconds:.2g}" + "*" * (not each.proven) for each in (cold, warm)))
            rows.append([f"{name}, k = {k}", *cells])
    means = [
        [
            change,
            *(_mean(ratios[change, k]) for k in (1, 2, 3)),
            f"**{_mean([r for k in (1, 2, 3) for r in ratios[change, k]])}**",
        ]
        for change in CHANGES
    ]
    parts = [
        "## Solving again",
        "Each figure is a cold solve's time over that of one with `start=result`, as a geometric mean.",
        markdown(["What changes", "k = 1", "k = 2", "k = 3", "All"], means),
        f"These are the seconds, cold and then warm. A star marks a solve that had no proof after {flags.limit:g} s.",
        markdown(["Instance", *CHANGES], rows),
    ]
    return "\n\n".join(parts), wrong


def _mean(ratios: list[float]) -> str:
    return f"{statistics.geometric_mean(ratios):.1f}"


def reading(flags: argparse.Namespace) -> _Page:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name in READINGS:
            small, large = (isolated(reading_seconds, (name, side, Path(folder)), 300).seconds for side in (50, 158))
            rows.append([name, f"{small:.2g} s", f"{large:.2g} s", f"{large / small:.1f}"])
    table = markdown(["Input", "2,500 nodes", "25,000 nodes", "Times as long"], rows)
    return f"## Reading\n\nEach input is a square mesh, with about twice as many links as nodes.\n\n{table}", []


def commands(flags: argparse.Namespace) -> _Page:
    rows = []
    for text in _COMMANDS:
        command, *options = text.split()
        started = time.perf_counter()
        arguments = [sys.executable, "-m", "ftb_opt", command, flags.data / "utilities" / "ky4.inp", *options]
        subprocess.run(arguments, check=True, capture_output=True)
        rows.append(
            [f"`{' '.join(['ftb-opt', command, 'ky4.inp', *options])}`", f"{time.perf_counter() - started:.1f} s"]
        )
    return f"## Commands\n\n{markdown(['Command', 'Whole process'], rows)}", []


def workers(flags: argparse.Namespace) -> _Page:
    rows, wrong = [], []
    for name, k in (("gr96", 2), ("ch130", 2), ("kroA200", 1)):
        path = flags.data / "tsplib" / f"{name}.tsp"
        runs = [isolated(own_model_seconds, (path, k, count, flags.limit), flags.limit) for count in (1, 2)]
        if all(run.proven for run in runs) and runs[0].cost != runs[1].cost:
            wrong.append(f"CONFLICT on {name} as an own model: {runs[0].cost} and {runs[1].cost}")
        rows.append([f"{name}, k = {k}", *(f"{run.seconds:.2g} s" + "*" * (not run.proven) for run in runs)])
    return f"## Workers for a model of your own\n\n{markdown(['Instance', 'One worker', 'Two'], rows)}", wrong


def main() -> int:
    parts: dict[str, Any] = {part.__name__: part for part in (again, reading, commands, workers)}
    parser = parser_of_parts(__doc__, parts, limit=20)
    parser.add_argument("--seed", type=int, default=10, help="draws the changes; 0 to 5 are for tuning")
    flags = parser.parse_args()
    sections, found = zip(*(parts[name](flags) for name in flags.only), strict=True)
    wrong = [line for lines in found for line in lines]
    head = f"Written by `python -m benchmarks.pipeline --data FOLDER` on {machine('pandas', 'scipy')}."
    return write_page(
        flags.out / "pipeline.md",
        "Results for pipelines",
        head + " See [the method](../benchmarks.md#pipelines).",
        wrong,
        sections,
    )


if __name__ == "__main__":
    sys.exit(main())
