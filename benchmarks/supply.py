"""Sources, a k for each node, hardening and `why`, each beside its yardstick: `python -m benchmarks.supply --help`."""

import argparse
import math
import statistics
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import ftb_opt as ftb
from benchmarks.contestants import OURS, PLAIN
from benchmarks.measure import isolated, machine, markdown, parser_of_parts, write_page
from benchmarks.question_report import cell, section
from benchmarks.race import conflicts, race
from benchmarks.suites import Suite
from benchmarks.supply_cases import Mains, harden_highs, harden_ours, three_constraints, why_beside_solves

_WITH_SOURCES = "gr96 kroA100 gr120 ch130 ch150 d198 kroA200 pr439"
_SNDLIB = "germany50 zib54 ta2 brain"
_WITH_CLASSES = "eil51 st70 pr76 gr96 kroB100 eil101 pr124 ch130 pr152 rat195"  # None of these served in tuning.
_FOR_WHY = [("kroA100", "plain", 1), ("ch150", "plain", 1), ("ch150", "plain", 2), ("kroA200", "plain", 1),
            ("kroA100", "sources", 1), ("kroA100", "node_failures", 1), ("st70", "three_classes", 0)]  # fmt: skip
_SHARES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1)
_Page = tuple[str, list[str]]
"""A section, and the conflicts in it."""


def sources(flags: argparse.Namespace) -> _Page:
    suites = [
        Suite(f"{name}, k = {k}", [(f"{_tsplib(flags, name)} + sources {seed}", k) for seed in flags.seeds], plain=True)
        for name in _WITH_SOURCES.split()
        for k in (1, 2)
    ]
    results = race([replace(suite, limit=flags.limit) for suite in suites], flags.jobs)
    ratios = [runs[OURS].seconds / runs[PLAIN].seconds for _, cases in results for runs in cases]
    summary = (
        f"Times the plain problem: geometric mean **{statistics.geometric_mean(ratios):.2f}**, most {max(ratios):.1f}."
    )
    return f"{section('Three sources', results)}\n\n{summary}", []


def classes(flags: argparse.Namespace) -> _Page:
    with tempfile.TemporaryDirectory() as folder:
        files = {name: _in_kilometres(flags.data, name, Path(folder)) for name in _SNDLIB.split()}
        files["germany50, all pairs"] = _in_kilometres(flags.data, "germany50", Path(folder), "all")
        files |= {name: _tsplib(flags, name) for name in _WITH_CLASSES.split()}
        cases = {name: f"{file} + three_classes {flags.seeds[0]}" for name, file in files.items()}
        results = race(
            [Suite(name, [(case, 0)], ("lazy SCIP",), flags.limit) for name, case in cases.items()], flags.jobs
        )
        rows = []
        for suite, (runs,) in results:
            if suite.title.startswith("germany50"):
                run = isolated(three_constraints, (cases[suite.title], flags.limit), flags.limit)
                rows.append([suite.title, f"{runs[OURS].cost:,}", f"{run.cost or math.inf:,.0f}", cell([run])])
    header = ["Instance", "Cost with `survive`", "Cost with three `FaultTolerant` constraints", "Their time"]
    return f"{section('Three classes of nodes', results)}\n\n{markdown(header, rows)}", conflicts(results)


def _tsplib(flags: argparse.Namespace, name: str) -> Path:
    return flags.data / "tsplib" / f"{name}.tsp"


def _in_kilometres(data: Path, name: str, folder: Path, new_links: str | None = None) -> Path:
    """With whole numbers as weights, which the baseline needs, and with nothing installed."""
    instance = ftb.read(
        data / "sndlib" / f"{name}.json", new_links=new_links, metric="great-circle" if new_links else None
    )
    weights = {label: round(weight) for label, weight in (instance.weights or {}).items()}
    ftb.write_instance(replace(instance, weights=weights, installed=()), path := folder / f"{name}-{new_links}.json")
    return path


def hardening(flags: argparse.Namespace) -> _Page:
    parts, wrong, limit = ["## Hardening ky4"], [], flags.limit
    for seed, title in ((None, "Each node draws 1."), (flags.seeds[0], "Each node draws from 1 to 1,000.")):
        mains = Mains.read(flags.data / "gis" / "ky4_pipes.geojson", seed)
        most = mains.harden(math.inf)
        budgets, rows, times = [round(share * most.cost) for share in _SHARES], [], []
        for share, budget in zip(_SHARES, budgets, strict=True):
            ours = isolated(harden_ours, (mains, [budget], limit, {}), limit)
            highs = isolated(harden_highs, (mains, budget, limit), limit)
            if ours.proven and highs.proven and ours.cost != highs.cost:
                wrong.append(f"CONFLICT at the budget {budget}: the losses are {ours.cost} and {highs.cost}")
            times.append((ours.seconds, highs.seconds / ours.seconds))
            removed = 1 - (ours.cost or 0) / most.loss_before
            rows.append([f"{share:.0%}", f"{removed:.1%}", cell([ours]), cell([highs]), f"{times[-1][1]:.1f}"])
        curve, (alone, speedups) = isolated(harden_ours, (mains, budgets, limit, {}), limit), zip(*times, strict=True)
        with_nodes = isolated(harden_ours, (mains, budgets[3:4], limit, {"node_failures": True}), limit)
        parts += [
            f"{title} There are {len(mains.offered):,} candidates, and the least loss costs {most.cost:,}. Speed-up: "
            f"geometric mean **{statistics.geometric_mean(speedups):.1f}**, least **{min(speedups):.2f}**. All ten "
            f"budgets in one call take {cell([curve])}, which is **{curve.seconds / max(alone):.1f}** times the "
            f"slowest alone. If nodes fail too, a budget of 10% takes {cell([with_nodes])}.",
            markdown(["Budget, of that cost", "Loss removed", OURS, "HiGHS", "Speed-up"], rows),
        ]
    return "\n\n".join(parts), wrong


def why(flags: argparse.Namespace) -> _Page:
    rows, means = [], []
    for name, shape, k in _FOR_WHY:
        source = f"{_tsplib(flags, name)} + {shape} {flags.seeds[0]}"
        run = isolated(why_beside_solves, (source, k, 5, flags.limit), 10 * flags.limit)
        means.append(run.cost or math.inf)
        title = f"{name}, {shape.replace('_', ' ')}, k = {k}" + ", not all proven" * (not run.proven)
        rows.append([title, f"{run.seconds:.2g} s", f"{means[-1]:.2f}", f"{run.bound or math.inf:.1f}"])
    summary = f"Times a solve, over ten links for each line: geometric mean **{statistics.geometric_mean(means):.2f}**."
    return f"## Why\n\n{summary}\n\n{markdown(['Instance', 'A solve', 'Times that', 'At most'], rows)}", []


def main() -> int:
    parts: dict[str, Any] = {part.__name__: part for part in (sources, classes, hardening, why)}
    parser = parser_of_parts(__doc__, parts, limit=60)
    parser.add_argument("--seeds", type=int, nargs="+", default=[10, 11, 12], help="0 to 5 are for tuning")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time, for sources and classes")
    flags = parser.parse_args()
    sections, found = zip(*(parts[name](flags) for name in flags.only), strict=True)
    wrong = [line for lines in found for line in lines]
    command = f"python -m benchmarks.supply --data FOLDER --jobs {flags.jobs}"
    head = f"Written by `{command}` on {machine('pyscipopt', 'scipy')}."
    head += " See [the method](../benchmarks.md#supply-networks)."
    return write_page(flags.out / "supply.md", "Results for supply networks", head, wrong, sections)


if __name__ == "__main__":
    sys.exit(main())
