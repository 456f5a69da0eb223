"""ftb_opt beside the models that an expert would write: `python -m benchmarks.speed --help`."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from benchmarks import speed_report, suites
from benchmarks.race import conflicts, race


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    choice = parser.add_mutually_exclusive_group(required=True)
    choice.add_argument("--quick", action="store_true", help="small generated instances; needs no data")
    choice.add_argument("--tsplib", type=Path, metavar="FOLDER", help="every .tsp file in a folder, at k = 1, 2, 3")
    choice.add_argument(
        "--data", type=Path, metavar="FOLDER", help="the published suites, from tsplib/ and grids/ in it"
    )
    parser.add_argument("--limit", type=float, help="seconds for each run, in place of each suite's own")
    parser.add_argument("--ours-only", action="store_true", help="skip the baselines, for tuning")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--out", type=Path, default=Path("build/benchmarks"), help="where the table and the plot go")
    flags = parser.parse_args()
    chosen = (
        suites.quick() if flags.quick else suites.folder(flags.tsplib) if flags.tsplib else suites.published(flags.data)
    )
    chosen = [
        replace(suite, limit=flags.limit or suite.limit, baselines=() if flags.ours_only else suite.baselines)
        for suite in chosen
        if suite.cases
    ]
    results = race(chosen, flags.jobs)
    mode = "--quick" if flags.quick else "--tsplib FOLDER" if flags.tsplib else "--data FOLDER"
    speed_report.write(
        results,
        flags.out,
        f"python -m benchmarks.speed {mode} --jobs {flags.jobs}" + f" --limit {flags.limit}" * bool(flags.limit),
    )
    wrong = conflicts(results)
    print("\n".join(wrong) or f"All proven optima agree. See {flags.out / 'speed.md'}")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
