"""ftb_opt beside the models that an expert would write: `python -m benchmarks.speed --help`."""

import argparse
import shlex
import sys
from dataclasses import replace
from pathlib import Path

from benchmarks import speed_report, suites
from benchmarks.contestants import OURS
from benchmarks.race import conflicts, race
from benchmarks.run_log import Cell, RunLog


def _command(flags: argparse.Namespace) -> str:
    words = ["--quick" if flags.quick else "--tsplib FOLDER" if flags.tsplib else "--data FOLDER"]
    for name in ("jobs", "limit", "only", "ours_only", "unproven_too"):
        if value := getattr(flags, name):
            words.append(f"--{name.replace('_', '-')}" + f" {shlex.quote(str(value))}" * (value is not True))
    return f"python -m benchmarks.speed {' '.join(words)}"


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
    parser.add_argument("--only", default="", metavar="TITLE_WORD", help="run the suites whose title has this")
    parser.add_argument("--resume", action="store_true", help="keep the runs in speed.csv, and make only the others")
    parser.add_argument("--unproven-too", action="store_true", help="also give two workers what one did not prove")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--out", type=Path, default=Path("build/benchmarks"), help="where the page and its files go")
    flags = parser.parse_args()
    listed = (
        suites.quick() if flags.quick else suites.folder(flags.tsplib) if flags.tsplib else suites.published(flags.data)
    )
    listed = [
        replace(suite, limit=flags.limit or suite.limit, baselines=() if flags.ours_only else suite.baselines)
        for suite in listed
        if suite.cases
    ]

    def chosen(among: list[suites.Suite]) -> list[suites.Suite]:
        return [suite for suite in among if flags.only.casefold() in suite.title.casefold()]

    def by_two_workers(log: RunLog) -> list[suites.Suite]:
        cells = [Cell(*case, OURS, suite.limit) for suite in listed for case in suite.cases if flags.data]
        known = [((cell.source, cell.k), cell.limit, run) for cell in cells if (run := log.find(cell))]
        return chosen(suites.two_workers(known, flags.unproven_too))

    if not (chosen(listed) or flags.resume):  # Before the log is started anew.
        parser.error(f"no suite with cases has {flags.only!r} in its title; those of two workers need --resume")
    flags.out.mkdir(parents=True, exist_ok=True)
    try:
        log = RunLog(flags.out / "speed.csv", flags.resume)
    except ValueError as error:
        parser.error(str(error))
    results = race(chosen(listed), flags.jobs, log)
    results += race(by_two_workers(log), 1, log)
    if not results:
        parser.error(f"no suite with cases has {flags.only!r} in its title")
    speed_report.write(results, flags.out, _command(flags))
    wrong = conflicts(results)
    print("\n".join(wrong) or f"All proven optima agree. See {flags.out / 'speed.md'}")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
