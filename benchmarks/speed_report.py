"""The speed benchmark's tables and its solved-over-time plot."""

import itertools
import statistics
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.contestants import OURS
from benchmarks.measure import machine, markdown
from benchmarks.outcome import Outcome
from benchmarks.race import Results, Runs, conflicts, speedup_of
from benchmarks.suites import GUROBI, Suite


def _cell(name: str, run: Outcome, ours: Outcome) -> str:
    if run.error:
        return f"failed: {run.error[:60]}"
    if name == "networkx" and run.cost and ours.cost:
        return f"cost {run.cost} (+{run.cost / ours.cost - 1:.0%})"
    state = (
        f"{run.seconds:.3g} s" if run.proven else "**limit**" if run.gap is None else f"**limit**, gap {run.gap:.2%}"
    )
    return f"{state}, {run.megabytes:.0f} MB" if run.megabytes else state


def _is_race(suite: Suite) -> bool:
    return bool(set(suite.baselines) - {"networkx"})


def _section(suite: Suite, cases: list[Runs]) -> str:
    names = [OURS, *suite.baselines]
    proven = ", ".join(f"{name} {sum(runs[name].proven for runs in cases)}" for name in names if name != "networkx")
    summary = f"Limit {suite.limit:g} s. Proven, of {len(cases)}: {proven}."
    rows = [
        [Path(source).stem, k, runs[OURS].cost, *(_cell(name, runs[name], runs[OURS]) for name in names)]
        for (source, k), runs in zip(suite.cases, cases, strict=True)
    ]
    if _is_race(suite):
        speedups = [speedup_of(suite, runs) for runs in cases]
        whole = statistics.geometric_mean(speedup_of(suite, runs, True) for runs in cases)
        summary += (
            f" Speed-up over the better baseline: geometric mean **{statistics.geometric_mean(speedups):.1f}**, "
            f"least {min(speedups):.2f}. With start-up and reading in the clock, the geometric mean is {whole:.1f}."
        )
        rows = [[*row, f"{speedup:.1f}"] for row, speedup in zip(rows, speedups, strict=True)]
    return f"## {suite.title}\n\n{summary}\n\n" + markdown(
        ["Instance", "k", "Our cost", *names, *["Speed-up"] * _is_race(suite)], rows
    )


def _plot(results: Results, path: Path) -> None:
    races = [(suite, cases) for suite, cases in results if _is_race(suite) and len(cases) > 3] or results
    figure = Figure(figsize=(10, 3.4 * -(-len(races) // 2)), dpi=110, layout="constrained")
    for number, (suite, cases) in enumerate(races, 1):
        axes = figure.add_subplot(-(-len(races) // 2), min(2, len(races)), number)
        for name in (OURS, *suite.baselines):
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
    hardware = machine("pyscipopt", "pulp", "ortools", *["gurobipy"] * len(GUROBI))
    verdict = (
        "\n\n".join(conflicts(results)) or "All proven optima agree, and no bound is above another contestant's cost."
    )
    head = f"# Speed results\n\nWritten by `{command}` on {hardware}.\n\n{verdict}"
    head += "\n\n![Instances proven over time](speed.png)"
    (folder / "speed.md").write_text(
        "\n\n".join([head, *itertools.starmap(_section, results)]) + "\n", encoding="utf-8"
    )
    _plot(results, folder / "speed.png")
