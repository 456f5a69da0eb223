"""The speed benchmark's page: a row for each suite, the plot, and our misses. speed.csv has every run."""

import statistics
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from benchmarks.contestants import OURS, PANDAS, READER
from benchmarks.measure import gap_text, machine, markdown
from benchmarks.outcome import Outcome
from benchmarks.race import Results, Runs, conflicts, speedup_of
from benchmarks.suites import GUROBI, Suite

_HEURISTIC = "networkx"
_LEGEND = (
    "A speed-up is the better baseline's time over ours: the geometric mean, with the least in brackets. A run without "
    "a proof counts at the limit. Whole processes have start-up and reading in the clock. The gap and the memory are "
    "our largest. Every run is in [speed.csv](speed.csv)."
)


def _is_race(suite: Suite) -> bool:
    return bool(set(suite.baselines) - {_HEURISTIC})


def _is_plotted(suite: Suite) -> bool:
    return OURS in suite.ours and _HEURISTIC not in suite.baselines


def _speedups(suite: Suite, cases: list[Runs], whole_process: bool) -> str:
    if not _is_race(suite):
        return ""
    speedups = [speedup_of(suite, runs, whole_process) for runs in cases]
    return f"**{statistics.geometric_mean(speedups):.1f}** ({min(speedups):.2f})"


def _summary(suite: Suite, cases: list[Runs]) -> list[Any]:
    ours = [runs[suite.ours[0]] for runs in cases]
    theirs = [f"{name} {sum(runs[name].proven for runs in cases)}" for name in suite.baselines if name != _HEURISTIC]
    worst = max(
        (run for run in ours if not run.proven), key=lambda run: 2 if run.gap is None else run.gap, default=None
    )
    return [
        suite.title,
        f"{suite.limit:g} s",
        f"{sum(run.proven for run in ours)} of {len(ours)}",
        ", ".join(theirs),
        *(_speedups(suite, cases, whole_process) for whole_process in (False, True)),
        gap_text(worst) if worst else "",
        f"{max(run.megabytes for run in ours):,.0f} MB",
    ]


def _cases(results: Results) -> Iterator[tuple[Suite, str, int, Runs]]:
    for suite, cases in results:
        for (source, k), runs in zip(suite.cases, cases, strict=True):
            yield suite, Path(source).stem, k, runs


def _table(title: str, header: list[str], rows: list[list[Any]]) -> list[str]:
    """Nothing if there are no rows. A run that serves two suites is listed once."""
    return [f"## {title}\n\n" + markdown(header, list(map(list, dict.fromkeys(map(tuple, rows)))))] * bool(rows)


def _misses(results: Results) -> list[str]:
    unproven, slower = [], []
    for suite, name, k, runs in _cases([result for result in results if OURS in result[0].ours]):
        ours = runs[OURS]
        if not ours.proven:
            nodes = "" if ours.nodes is None else f"{ours.nodes:,}"
            unproven.append([name, k, gap_text(ours), nodes, f"{ours.megabytes:,.0f} MB", ours.profile])
        if _is_race(suite) and speedup_of(suite, runs) < 1:
            best = min((each for each in suite.baselines if runs[each].proven), key=lambda each: runs[each].seconds)
            own = f"{ours.seconds:.3g} s" if ours.proven else "**limit**"
            slower.append([name, k, own, f"{best}, {runs[best].seconds:.3g} s", ours.profile])
    return [
        *_table("Not proven", ["Instance", "k", "Gap", "Nodes", "Memory", "Where the time went"], unproven),
        *_table("Slower than a baseline", ["Instance", "k", "Ours", "Baseline", "Where the time went"], slower),
    ]


def _failures(results: Results) -> list[str]:
    rows = [
        [name, k, who, run.error[:100].replace("|", "/")]
        for _, name, k, runs in _cases(results)
        for who, run in runs.items()
        if run.error
    ]
    return _table("Failed runs", ["Instance", "k", "Contestant", "Error"], rows)


def _heuristic(results: Results) -> list[str]:
    rows = [
        [name, k, ours, f"{theirs} ({theirs / ours - 1:+.0%})"]
        for _, name, k, runs in _cases(results)
        if _HEURISTIC in runs and (theirs := runs[_HEURISTIC].cost) and (ours := runs[OURS].cost)
    ]
    return _table("Cost of a heuristic", ["Instance", "k", "Our cost", _HEURISTIC], rows)


def _reading(results: Results) -> list[str]:
    def cells(ours: Outcome, theirs: Outcome | None) -> list[str]:
        times = [f"{run.seconds:.3g} s" if run and run.proven else "" for run in (ours, theirs)]
        return [*times, f"{ours.seconds / theirs.seconds:.1f}" if theirs and all(times) else ""]

    rows = [[name, *cells(runs[READER], runs.get(PANDAS))] for _, name, _, runs in _cases(results) if READER in runs]
    return _table("Reading a CSV file", ["Style, nodes and links", READER, PANDAS, "Times as long"], rows)


def _plot(results: Results, path: Path) -> None:
    races = [(suite, cases) for suite, cases in results if _is_plotted(suite) and len(cases) > 3] or results
    figure = Figure(figsize=(10, 3.4 * -(-len(races) // 2)), dpi=110, layout="constrained")
    for number, (suite, cases) in enumerate(races, 1):
        axes = figure.add_subplot(-(-len(races) // 2), min(2, len(races)), number)
        for name in suite.contestants:
            times = sorted(runs[name].seconds for runs in cases if runs[name].proven)
            axes.step([1e-3, *times, suite.limit], [*range(len(times) + 1), len(times)], where="post", label=name)
        axes.set(
            title=suite.title,
            xscale="log",
            xlabel="seconds",
            ylabel=f"proven, of {len(cases)}",
            ylim=(0, 1.04 * len(cases)),
        )
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(frameon=False, loc="upper left")
    figure.savefig(path)


def write(results: Results, folder: Path, command: str) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    has_pandas = any(PANDAS in suite.baselines for suite, _ in results)
    hardware = machine("pyscipopt", "pulp", "ortools", *["gurobipy"] * len(GUROBI), *["pandas"] * has_pandas)
    verdict = (
        "\n\n".join(conflicts(results)) or "All proven optima agree, and no bound is above another contestant's cost."
    )
    parts = [f"# Speed results\n\nWritten by `{command}` on {hardware}.", verdict]
    if solves := [result for result in results if READER not in result[0].ours]:
        header = ["Suite", "Limit", "Proven", "By baselines", "Speed-up", "For whole processes", "Gap", "Memory"]
        parts += [markdown(header, [_summary(*result) for result in solves]), _LEGEND]
        parts.append("![Instances proven over time](speed.png)")
        _plot(solves, folder / "speed.png")
    parts += [*_reading(results), *_heuristic(results), *_misses(results), *_failures(results)]
    (folder / "speed.md").write_text("\n\n".join(parts) + "\n", encoding="utf-8")
