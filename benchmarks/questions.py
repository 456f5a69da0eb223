"""Each question beside the plain problem and an expert's model: `python -m benchmarks.questions --help`."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from benchmarks import question_report, question_suites
from benchmarks.contestants import PLAIN
from benchmarks.race import Results, conflicts, race


def contradictions(results: Results, optima: dict[str, int]) -> list[str]:
    """`optima` are by the title of a suite."""
    return [
        f"CONFLICT on {suite.title}: {name} has the bound {run.bound} and the cost {run.cost}, around {optimum}"
        for suite, cases in results
        if (optimum := optima.get(suite.title)) is not None
        for runs in cases
        for name, run in runs.items()
        if name != PLAIN and not (run.bound or 0) - 0.01 <= optimum <= (optimum if run.cost is None else run.cost)
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, metavar="FOLDER", help="also run the published instances in it")
    parser.add_argument("--limit", type=float, default=60, help="seconds for each run")
    parser.add_argument("--only", default="", metavar="TEXT", help="run the tables or lines whose title has this")
    parser.add_argument("--seeds", type=int, nargs="+", default=[10, 11, 12], help="0 to 5 are for tuning")
    parser.add_argument("--ours-only", action="store_true", help="skip the baselines, for tuning")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--out", type=Path, default=Path("build/benchmarks"), help="where the tables go")
    flags = parser.parse_args()
    tables = {}
    for title, suites in question_suites.tables(flags.data, flags.seeds).items():
        chosen = [
            replace(suite, limit=flags.limit, baselines=() if flags.ours_only else suite.baselines)
            for suite in suites
            if flags.only in f"{title}: {suite.title}"
        ]
        if chosen:
            tables[title] = race(chosen, flags.jobs)
    results = [result for results in tables.values() for result in results]
    optima = {suite.title: optimum for suite, optimum in question_suites.references(flags.data)} if flags.data else {}
    wrong = conflicts(results) + contradictions(results, optima)
    options = f"{' --data FOLDER' * bool(flags.data)} --seeds {' '.join(map(str, flags.seeds))} --jobs {flags.jobs}"
    question_report.write(tables, wrong, flags.out, f"python -m benchmarks.questions{options}")
    print("\n".join(wrong) or f"All proven optima agree. See {flags.out / 'questions.md'}")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
