"""Our own simplex and tree beside SCIP's, on the ten TSPLIB networks: `python -m benchmarks.back_ends --help`."""

import argparse
import statistics
import sys
from pathlib import Path

from benchmarks import suites
from benchmarks.measure import gap_text, machine, markdown
from benchmarks.outcome import Outcome
from benchmarks.race import Runs, conflicts, race, speedup_of

_METHOD = (
    "Both back ends start from the same root, which runs on our simplex. With `native`, the tree below the root is "
    "ours too. With `scip`, it is SCIP's, and its simplex is SoPlex. The second row leaves out the cases that the root "
    "settles alone. There both run the same code, so their differences show the noise of the timing. A speed-up is "
    "SCIP's time over ours: the geometric mean, with the least and the greatest in brackets. Each run is made once, in "
    "its own process, and one without a proof counts at the limit."
)


def _time(run: Outcome) -> str:
    return f"{run.seconds:.3g} s" if run.proven else run.error or f"**limit**, gap {gap_text(run)}"


def _summary(title: str, suite: suites.Suite, cases: list[Runs]) -> list[object]:
    speedups = [speedup_of(suite, runs) for runs in cases]
    proven = [f"{sum(runs[name].proven for runs in cases)} of {len(cases)}" for name in suite.contestants]
    return [title, *proven, f"**{statistics.geometric_mean(speedups):.1f}** ({min(speedups):.2f}, {max(speedups):.1f})"]


def page(suite: suites.Suite, cases: list[Runs]) -> str:
    branched = [runs for runs in cases if any(run.nodes or not run.proven for run in runs.values())]
    groups = {"All": cases, "Those that need a tree": branched}
    summary = [_summary(title, suite, group) for title, group in groups.items() if group]
    rows = []
    for (source, k), runs in zip(suite.cases, cases, strict=True):
        times, nodes = map(_time, runs.values()), (f"{run.nodes or 0:,}" for run in runs.values())
        rows.append([Path(source).stem, k, *times, f"{speedup_of(suite, runs):.1f}", *nodes])
    parts = [
        "# Back end results",
        f"Written by `python -m benchmarks.back_ends FOLDER --limit {suite.limit:g}` on {machine('pyscipopt')}.",
        *(conflicts([(suite, cases)]) or ["All proven optima agree, and no bound is above the other's cost."]),
        markdown(["Cases", "Proven by `native`", "By `scip`", "Speed-up"], summary),
        _METHOD,
        markdown(["Network", "k", "`native`", "`scip`", "Speed-up", "Nodes of `native`", "Of `scip`"], rows),
    ]
    return "\n\n".join(parts) + "\n"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="of TSPLIB's files")
    parser.add_argument("--limit", type=float, default=60, help="seconds for each run")
    parser.add_argument("--out", type=Path, default=Path("build/benchmarks"), help="where the page goes")
    flags = parser.parse_args()
    suite = suites.back_ends(flags.folder, flags.limit)
    if missing := sorted({Path(source).name for source, _ in suite.cases if not Path(source).exists()}):
        parser.error(f"{flags.folder} lacks {', '.join(missing)}")
    results = race([suite], 1)
    flags.out.mkdir(parents=True, exist_ok=True)
    (flags.out / "back-ends.md").write_text(page(*results[0]))
    wrong = conflicts(results)
    print("\n".join(wrong) or f"All proven optima agree. See {flags.out / 'back-ends.md'}")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
