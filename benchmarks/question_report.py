"""The tables of the benchmark of questions, and a CSV file with every run."""

import statistics
from pathlib import Path

from benchmarks.contestants import OURS, PLAIN
from benchmarks.measure import machine, markdown
from benchmarks.outcome import Outcome
from benchmarks.race import Results, Runs, speedup_of
from benchmarks.run_log import Cell, RunLog
from benchmarks.suites import GUROBI, Suite

_LEGEND = (
    "A time is the geometric mean over a line's seeds, with the longest in brackets. A run without a proof counts at "
    "the limit. A gap is the widest. Every run is in [questions.csv](questions.csv)."
)


def _mean_seconds(runs: list[Outcome]) -> float:
    return statistics.geometric_mean(run.seconds for run in runs)


def cell(runs: list[Outcome]) -> str:
    if error := next((run.error for run in runs if run.error), ""):
        return f"failed: {error[:60]}"
    times = f"{_mean_seconds(runs):.2g} s" + f" ({max(run.seconds for run in runs):.2g})" * (len(runs) > 1)
    gaps = [run.gap for run in runs if not run.proven]
    if not gaps:
        return times
    widest = "no gap known" if None in gaps else f"gap {max(gap or 0 for gap in gaps):.2%}"
    return f"**limit**, {widest}" if len(gaps) == len(runs) else f"{times}; **{len(gaps)} at the limit**, {widest}"


def _line(suite: Suite, cases: list[Runs]) -> dict[str, str]:
    runs = {name: [each[name] for each in cases] for name in suite.contestants}
    line = {"Instance": suite.title, "Seeds": str(len(cases)), **{name: cell(runs[name]) for name in suite.ours}}
    if suite.plain:
        ratio = max(_mean_seconds(runs[name]) for name in suite.ours) / _mean_seconds(runs[PLAIN])
        line |= {"Plain": cell(runs[PLAIN]), "Times the plain": f"{ratio:.2g}" if ratio < 10 else f"{ratio:.0f}"}
    if suite.baselines:
        line |= {name: cell(runs[name]) for name in suite.baselines}
        line["Speed-up"] = f"{statistics.geometric_mean(speedup_of(suite, each) for each in cases):.1f}"
    return line


def section(title: str, results: Results) -> str:
    first, cases = results[0][0], [(suite, runs) for suite, cases in results for runs in cases]
    proven = (f"{name} {sum(runs[name].proven for _, runs in cases)}" for name in (*first.ours, *first.baselines))
    summary = f"Limit {first.limit:g} s. Proven, of {len(cases)}: {', '.join(proven)}."
    if first.baselines and OURS in first.ours:
        speedups = [speedup_of(suite, runs) for suite, runs in cases]
        mean = statistics.geometric_mean(speedups)
        summary += f" Speed-up: geometric mean **{mean:.1f}**, least {min(speedups):.2f}."
    lines = [_line(suite, cases) for suite, cases in results]
    header = [name for name in max(lines, key=len) if name != "Seeds" or len(cases) > len(lines)]
    return f"## {title}\n\n{summary}\n\n" + markdown(
        header, [[line.get(name, "") for name in header] for line in lines]
    )


def write(tables: dict[str, Results], wrong: list[str], folder: Path, command: str) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    hardware = machine("pyscipopt", "scipy", "pulp", "ortools", *["gurobipy"] * len(GUROBI))
    verdict = "\n\n".join(wrong) or "No contestant contradicts another, or a known optimum."
    head = f"# Results by question\n\nWritten by `{command}` on {hardware}.\n\n{verdict}\n\n{_LEGEND}"
    sections = [section(title, results) for title, results in tables.items()]
    (folder / "questions.md").write_text("\n\n".join([head, *sections]) + "\n", encoding="utf-8")
    log = RunLog(folder / "questions.csv")
    for suite, cases in (result for results in tables.values() for result in results):
        for case, runs in zip(suite.cases, cases, strict=True):
            for name, run in runs.items():
                log.add(suite.title, Cell(*case, name, suite.limit), run)
