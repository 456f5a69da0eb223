"""The speed benchmark's tables and its solved-over-time plot."""

import itertools
import statistics
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.contestants import OURS
from benchmarks.measure import machine, markdown
from benchmarks.outcome import Outcome
from benchmarks.suites import GUROBI, Suite

Runs = dict[str, Outcome]
Results = list[tuple[Suite, list[Runs]]]


def conflicts(results: Results) -> list[str]:
    """Where one contestant's bound is above another's cost. Among proven runs, that is any difference."""
    return [
        f"CONFLICT on {source}, k={k}: {name} has the bound {one.bound}, but {other_name} found {other.cost}"
        for suite, cases in results
        for (source, k), runs in zip(suite.cases, cases, strict=True)
        for (name, one), (other_name, other) in itertools.permutations(runs.items(), 2)
        if one.bound is not None and other.cost is not None and one.bound > other.cost + 0.01
    ]


def _speedup(suite: Suite, runs: Runs, whole_process: bool = False) -> float:
    """The better baseline's time over ours. A run without a proof counts at the limit."""
    times = {
        name: (run.process_seconds if whole_process else run.seconds) if run.proven else suite.limit
        for name, run in runs.items()
    }
    return min(times[name] for name in suite.baselines) / times[OURS]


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
        speedups = [_speedup(suite, runs) for runs in cases]
        whole = statistics.geometric_mean(_speedup(suite, runs, True) for runs in cases)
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
