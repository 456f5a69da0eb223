"""Grids, channels, rotas and limits, each beside its yardstick: `python -m benchmarks.jobs --help`."""

import argparse
import itertools
import statistics
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from benchmarks.contestants import OURS
from benchmarks.job_cases import (
    grid_file_highs,
    grid_file_ours,
    grid_highs,
    grid_ours,
    racks,
    rota_highs,
    rota_ours,
    with_limits,
)
from benchmarks.measure import gap_text, isolated, machine, markdown, parser_of_parts, write_page
from benchmarks.outcome import Outcome
from benchmarks.question_report import cell
from benchmarks.race import conflicts_on
from benchmarks.rota_cases import FAMILIES

_GRIDS = "case14 case_ieee30 case39 case57 case118 case300 case1354pegase case2869pegase case9241pegase"
_WITH_CHANNELS = "case118 case300 case1354pegase case2869pegase"
_FOR_TUNING = "case_ACTIVSg2000 case2383wp case3120sp case6515rte"
_OTHER_GRIDS = (
    "case2736sp case2737sop case2746wop case2746wp case2848rte case2868rte case3012wp case3375wp "
    "case6468rte case6470rte case6495rte"
)
_CLOSE = 0.01
_Call = tuple[Any, ...]
"""A contestant, and its arguments but for the limit."""
_Page = tuple[str, list[str]]
"""A section, and the conflicts in it."""


def grid_files(flags: argparse.Namespace) -> _Page:
    title = "## Units in other grids, from the file to the proof"
    if not flags.matpower:
        return f"{title}\n\nThis part needs `--matpower`.", []
    sections, wrong = [title], []
    for part, names in (("The grids not used in tuning", _OTHER_GRIDS), ("Those used in tuning", _FOR_TUNING)):
        rows, speedups = [], []
        for name in names.split():
            row, path = [name], flags.matpower / f"{name}.m"
            for k in (0, 1):
                ours, highs = runs = _run(flags, [(grid_file_ours, path, k), (grid_file_highs, path, k)], jobs=1)
                wrong += _conflicts(f"{name} at k = {k}", runs)
                speedups.append(highs.seconds / ours.seconds)
                row += [_number(ours.cost), cell([ours]), cell([highs]), f"{speedups[-1]:.2f}"]
            rows.append(row)
        header = ["Grid", *(name for k in (0, 1) for name in (f"Units at k = {k}", OURS, "HiGHS", "Speed-up"))]
        sections += [f"{part}: {_summary(speedups)}.", markdown(header, rows)]
    return "\n\n".join(sections), wrong


def line_outages(flags: argparse.Namespace) -> _Page:
    rows, wrong, speedups = [], [], []
    for name in _GRIDS.split():
        path, reading = flags.data / "matpower" / f"{name}.m", {"line_outages": True}
        calls = [(grid_ours, path, reading), (grid_highs, path, reading, False), (grid_highs, path, reading, True)]
        others = [(grid_ours, path, {}), (grid_ours, path, reading | {"zero_injection": True})]
        runs = _run(flags, [*calls, *others], jobs=1)
        wrong += _conflicts(name, runs[:3])
        speedups.append(min(runs[1].seconds, runs[2].seconds) / runs[0].seconds)
        cells = [cell([run]) for run in runs]
        rows.append([name, _number(runs[0].cost), *cells[:3], f"{speedups[-1]:.2f}", *cells[3:]])
    header = [
        "Grid",
        "Units",
        OURS,
        "HiGHS, textbook",
        "HiGHS, summed",
        "Speed-up",
        "No outages",
        "With zero injection",
    ]
    summary = f"Over the better HiGHS model: {_summary(speedups)}."
    return f"## Line outages\n\n{summary}\n\n{markdown(header, rows)}", wrong


def channels(flags: argparse.Namespace) -> _Page:
    rows, wrong = [], []
    for name in _WITH_CHANNELS.split():
        path, reading = flags.data / "matpower" / f"{name}.m", {"line_outages": True, "channels": 2}
        runs = _run(flags, [(grid_ours, path, reading), (grid_highs, path, reading, False)])
        wrong += _conflicts(name, runs)
        rows.append([name, *itertools.chain(*((_number(run.cost), cell([run])) for run in runs))])
    header = ["Grid", "Our units", OURS, "Units by HiGHS", "HiGHS, textbook"]
    return f"## Line outages with two channels\n\n{markdown(header, rows)}", wrong


def rotas(flags: argparse.Namespace) -> _Page:
    rows, wrong, close = [], [], 0
    for family, seed in itertools.product(FAMILIES, flags.seeds):
        table = {"family": family, "seed": seed}
        ours, highs = runs = _run(flags, [(rota_ours, table, {"all_shifts": True}, 2), (rota_highs, table, 2)])
        wrong += _conflicts(f"{family} {seed}", runs)
        close += ours.gap is not None and ours.gap <= _CLOSE
        gap = f"proven in {ours.seconds:.2g} s" if ours.proven else gap_text(ours)
        rows.append(
            [family, seed, *map(_number, (ours.cost, ours.bound)), gap, *map(_number, (highs.cost, highs.bound))]
        )
    summary = f"Limit {flags.limit:g} s. Proven or within {_CLOSE:.0%}: **{close} of {len(rows)}**."
    header = ["Family", "Seed", "Cost", "Bound", "Gap", "HiGHS loop's cost", "Its bound"]
    return f"## Rotas of 500 workers, 40 posts and 21 shifts at k = 2\n\n{summary}\n\n{markdown(header, rows)}", wrong


def one_shift_each(flags: argparse.Namespace) -> _Page:
    rows = []
    for workers, posts in ((500, 10), (2000, 40)):
        tables = [{"family": FAMILIES[0], "seed": seed, "workers": workers, "posts": posts} for seed in flags.seeds]
        cells = (
            _cell(flags, [(rota_ours, table, reading, 2) for table in tables]) for reading in ({}, {"ignore": "shifts"})
        )
        rows.append([f"{workers:,}", posts, *cells])
    header = ["Workers", "Posts", "21 shifts", "Shifts ignored"]
    return f"## Rotas in which each worker takes one shift, at k = 2\n\n{markdown(header, rows)}", []


def limits(flags: argparse.Namespace) -> _Page:
    def in_racks(most: dict[str, int] | None) -> str:
        return _cell(flags, [(racks, 12, seed, most) for seed in flags.seeds])

    def in_networks(shape: str, most: dict[str, int]) -> str:
        return _cell(flags, [(with_limits, f"cities 100 {seed} + {shape} {seed}", 2, most) for seed in flags.seeds])

    one_group, one_node = {"max_failed_groups": 1}, {"max_failed_nodes": 1}
    rows = [["12 racks of 6 slots, for 10 data blocks", in_racks(one_group), in_racks({}), in_racks(None)]]
    for title, shape, most in (
        ("100 nodes, 10 groups of 4 links", "groups", one_group),
        ("100 nodes that can all fail", "node_failures", one_node),
    ):
        rows.append([title, in_networks(shape, most), in_networks(shape, {}), in_networks("plain", {})])
    header = ["Instance", "At most one group or node", "No limit", "Plain"]
    return f"## Limits on failed groups and nodes, at k = 2\n\n{markdown(header, rows)}", []


def _run(flags: argparse.Namespace, calls: list[_Call], jobs: int | None = None) -> list[Outcome]:
    with ThreadPoolExecutor(jobs or flags.jobs) as pool:
        return list(pool.map(lambda call: isolated(call[0], (*call[1:], flags.limit), flags.limit), calls))


def _cell(flags: argparse.Namespace, calls: list[_Call]) -> str:
    return cell(_run(flags, calls))


def _summary(speedups: list[float]) -> str:
    return f"speed-up **{statistics.geometric_mean(speedups):.1f}** (geometric mean), least **{min(speedups):.2f}**"


def _number(value: float | None) -> str:
    return "none" if value is None else f"{value:,.0f}"


def _conflicts(case: str, runs: list[Outcome]) -> list[str]:
    return conflicts_on(case, dict(zip((OURS, "HiGHS", "HiGHS with summed rows"), runs, strict=False)))


def main() -> int:
    in_order = grid_files, line_outages, channels, rotas, one_shift_each, limits
    parts: dict[str, Any] = {part.__name__: part for part in in_order}
    parser = parser_of_parts(__doc__, parts, limit=60)
    parser.add_argument("--matpower", type=Path, metavar="FOLDER", help="MATPOWER's own folder of cases")
    parser.add_argument("--seeds", type=int, nargs="+", default=[10, 11, 12], help="0 is for tuning")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time, except for grid_files and line_outages")
    flags = parser.parse_args()
    sections, found = zip(*(parts[name](flags) for name in flags.only), strict=True)
    folders = "--data FOLDER --matpower FOLDER" if flags.matpower else "--data FOLDER"
    command = f"python -m benchmarks.jobs {folders} --jobs {flags.jobs}"
    head = f"Written by `{command}` on {machine('pyscipopt', 'scipy')}."
    head += " See [the method](../benchmarks.md#grids-rotas-and-racks)."
    wrong = [line for lines in found for line in lines]
    return write_page(flags.out / "jobs.md", "Results for grids, rotas and racks", head, wrong, sections)


if __name__ == "__main__":
    sys.exit(main())
