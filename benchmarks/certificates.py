"""What it takes to write and to check certificates: `python -m benchmarks.certificates --help`."""

import argparse
import csv
import gzip
import json
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import ftb_opt as ftb
from benchmarks import libraries, question_suites, suites
from benchmarks.cases import Task, task_of
from benchmarks.measure import isolated, machine, markdown
from benchmarks.outcome import Outcome
from benchmarks.shapes import load_shaped

_MOST_FOR_VIPR = 25_000  # Elements. VIPR's rows list them all.
_TIMES_THE_LIMIT = 10  # For all that is done with one case, after which its process is killed.
_TEN, _NETWORKS = "The ten TSPLIB networks", "Networks with options"
_METHOD = (
    "Each case has its own process and one thread, and is run once. The solve and the certifying pass each have the "
    "limit. *Writing* is all that `certificate=` adds to the solve, and *checking* is one call of `ftb.check`. Both "
    "are multiples of the solve's time, over the certified cases: the geometric mean, with the greatest in brackets. "
    "No clock includes loading libraries or reading the instance. A case is *certified* if the checker confirms the "
    "optimum, or that there is no set. Sizes are the median and the greatest. `viprchk` gets the same proof in VIPR's "
    f"format, for each certified case of up to {_MOST_FOR_VIPR:,} elements, and must say that it has verified it."
)


class Case(NamedTuple):
    """A row of the reference `optima` is read as that row says. Any other source is one for `load_shaped`."""

    source: str
    k: int
    row: dict[str, str] | None = None

    @property
    def name(self) -> str:
        file, _, shape = self.source.partition(" + ")
        effort = ", best effort" * bool(self.row and self.row["best_effort"] == "yes")
        return f"{Path(file).stem}{', ' * bool(shape)}{shape.replace('_', ' ')}, k = {self.k}{effort}"

    def task(self) -> Task:
        if not self.row:
            return load_shaped(self.source, self.k)
        kind = "transversal" if self.row["file"].startswith("bipartite") else None
        task = task_of(ftb.read(self.source, weight=self.row["weight"] or None, kind=kind), self.k)
        return Task(task.matroid, task.weights, self.k, {"best_effort": self.row["best_effort"] == "yes"})


@dataclass
class Run(Outcome):
    """`seconds` is the solve's time. An `error` is a certificate that does not hold, or contradicts a known optimum."""

    is_certified: bool = False
    writing: float = 0
    checking: float = 0
    size: int = 0
    packed_size: int = 0
    leaves: int = 0
    certified_gap: float | None = None
    vipr_size: int = 0
    vipr_accepts: bool = False


def certify(case: Case, limit: float, viprchk: str | None) -> Run:
    from ftb_opt.api.solving import prepare_certificate, prepare_solve
    from ftb_opt.methods.choice import MethodChoice
    from ftb_opt.problem.solve.context import SolveContext

    task, choice = case.task(), MethodChoice.named("auto")
    libraries.load_our_libraries()
    with tempfile.TemporaryDirectory() as folder:
        path, marks = Path(folder, "case.proof"), [time.perf_counter()]
        question = {"weights": task.weights, **task.options}
        single = prepare_solve(task.matroid, task.k, question, choice, SolveContext.of(limit, 0))
        result = single.solve(choice)
        marks.append(time.perf_counter())
        prepare_certificate(path, task.matroid, single, limit).write(result)
        marks.append(time.perf_counter())
        checked = ftb.check(path)
        run = Run(seconds=marks[1] - marks[0], writing=marks[2] - marks[1], checking=time.perf_counter() - marks[2])
        content = path.read_bytes()
        run.size, run.packed_size, run.leaves = len(content), len(gzip.compress(content, 4)), content.count(b'"leaf"')
        run.proven = result.status in ("optimal", "infeasible")
        run.is_certified = bool(checked) and checked.cost == checked.lower_bound and run.proven
        run.certified_gap = float(1 - checked.lower_bound / checked.cost) if checked.cost else None
        run.error = _contradiction(case, checked) if checked else checked.reason
        if viprchk and run.is_certified and len(task.matroid) <= _MOST_FOR_VIPR:
            run.vipr_size, run.vipr_accepts = _try_vipr(path, viprchk)
    return run


def _contradiction(case: Case, checked: ftb.Checked) -> str:
    if not case.row or checked.cost != checked.lower_bound:
        return ""
    known = None if case.row["optimum"] == "infeasible" else Fraction(case.row["optimum"])
    return "" if checked.cost == known else f"the certificate has {checked.cost}, and the reference {known}"


def _try_vipr(path: Path, viprchk: str) -> tuple[int, bool]:
    from ftb_opt.formats.stored.certificates import store_certificate

    first_line, steps = path.read_bytes().split(b"\n", 1)
    with tempfile.TemporaryFile() as file:
        file.write(steps)
        file.seek(0)
        store_certificate(vipr := path.with_suffix(".vipr"), json.loads(first_line), file)
    process = subprocess.run([viprchk, vipr], capture_output=True, text=True, check=False)
    # It also exits with 0 for a file that derives nothing.
    has_verified = "verified optimal value range" in process.stdout or "Infeasibility verified" in process.stdout
    return vipr.stat().st_size, has_verified and not process.returncode


def tables(data: Path) -> dict[str, list[Case]]:
    questions = question_suites.tables(data, [10, 11, 12])
    small, large = [], []
    for row in csv.DictReader((data / "expected" / "optima.csv").read_text().splitlines()):
        case = Case(str(data / row["file"]), int(row["k"]), row)
        matroid = case.task().matroid
        nodes = len(matroid.nodes) if isinstance(matroid, ftb.GraphicMatroid) else matroid.rank()
        (small if nodes <= 100 else large).append(case)
    return {
        _TEN: [Case(*case) for case in suites.back_ends(data / "tsplib", 0).cases],
        "Reference optima up to 100 nodes": small,
        "Larger reference optima": large,
        _NETWORKS: [Case(*case) for suite in questions["Networks"] for case in suite.cases],
        "Steiner trees": [Case(*case) for suite in questions["Steiner trees"] for case in suite.cases],
    }


def _bytes(size: float) -> str:
    return f"{size / 1e6:.3g} MB" if size >= 999_500 else f"{size / 1e3:.3g} kB"


def _spread(sizes: list[int]) -> str:
    return f"{_bytes(statistics.median(sizes))}, {_bytes(max(sizes))}" if sizes else ""


def _times(ratios: list[float]) -> str:
    return f"**{statistics.geometric_mean(ratios):.1f}** ({max(ratios):.1f})" if ratios else ""


def _summary(title: str, runs: list[Run]) -> list[object]:
    done = [run for run in runs if run.is_certified]
    tried = [run for run in done if run.vipr_size]
    counts = len(runs), sum(run.proven for run in runs), len(done)
    times = _times([run.writing / run.seconds for run in done]), _times([run.checking / run.seconds for run in done])
    sizes = _spread([run.size for run in done]), _spread([run.packed_size for run in done])
    accepted = f"{sum(run.vipr_accepts for run in tried)} of {len(tried)}" if tried else "not run"
    return [title, *counts, *times, *sizes, accepted, _spread([run.vipr_size for run in tried])]


def _left(run: Run) -> list[str]:
    cause = run.error or ("the certifying pass reached the limit" if run.proven else "the solve reached the limit")
    return [cause, "" if run.certified_gap is None else f"{run.certified_gap:.2%}"]


def _details(case: Case, run: Run) -> list[object]:
    seconds = (f"{value:.2g} s" for value in (run.seconds, run.writing, run.checking))
    return [case.name, *seconds, f"{run.leaves:,}", _bytes(run.size), _bytes(run.packed_size)]


def faults(results: dict[str, list[tuple[Case, Run]]]) -> list[str]:
    pairs = [pair for table in results.values() for pair in table]
    refused = [f"{case.name}: viprchk refuses it" for case, run in pairs if run.vipr_size and not run.vipr_accepts]
    return [*(f"{case.name}: {run.error}" for case, run in pairs if run.error), *refused]


def page(results: dict[str, list[tuple[Case, Run]]], command: str) -> str:
    header = ["Cases", "Count", "Solved", "Certified", "Writing", "Checking", "Size", "As .gz", "`viprchk`", "As .vipr"]
    left = [[case.name, *_left(run)] for table in results.values() for case, run in table if not run.is_certified]
    details = [_details(case, run) for case, run in results.get(_TEN, ()) if run.is_certified]
    parts = [
        "# Certificate results",
        f"Written by `{command}` on {machine('numpy')}.",
        *(faults(results) or ["Every certificate holds, and none contradicts a reference optimum."]),
        markdown(header, [_summary(title, [run for _, run in table]) for title, table in results.items()]),
        _METHOD,
        "## Left uncertified",
        markdown(["Case", "Why", "Gap that its certificate proves"], left) if left else "None is.",
        f"## {_TEN}",
        markdown(["Case", "Solve", "Writing", "Checking", "Leaves", "Size", "As .gz"], details),
    ]
    return "\n\n".join(parts) + "\n"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the folder with tsplib/ and expected/")
    parser.add_argument("--viprchk", metavar="PROGRAM", help="VIPR's checker, to run on each proof too")
    parser.add_argument("--limit", type=float, default=60, help="seconds for each solve, and for each certifying pass")
    parser.add_argument("--jobs", type=int, default=1, help="cases at a time")
    parser.add_argument("--only", default="", metavar="TEXT", help="only the tables whose title has this")
    parser.add_argument("--out", type=Path, default=Path("build/benchmarks"), help="where the page goes")
    flags = parser.parse_args()
    if not (flags.data / "expected" / "optima.csv").exists():
        parser.error(f"{flags.data} lacks expected/optima.csv")

    def measured(case: Case) -> tuple[Case, Run]:
        outcome = isolated(certify, (case, flags.limit, flags.viprchk), _TIMES_THE_LIMIT * flags.limit)
        return case, outcome if isinstance(outcome, Run) else Run(error=outcome.error or "its process overran")

    warnings.simplefilter("ignore")
    chosen = {title: cases for title, cases in tables(flags.data).items() if flags.only in title}
    with ThreadPoolExecutor(flags.jobs) as pool:
        started = {title: pool.map(measured, cases) for title, cases in chosen.items()}
        results = {title: list(runs) for title, runs in started.items()}
    command = "python -m benchmarks.certificates --data FOLDER" + " --viprchk PROGRAM" * bool(flags.viprchk)
    flags.out.mkdir(parents=True, exist_ok=True)
    (path := flags.out / "certificates.md").write_text(
        page(results, f"{command} --limit {flags.limit:g} --jobs {flags.jobs}")
    )
    print("\n".join(faults(results)) or f"Every certificate holds. See {path}")
    return 1 if faults(results) else 0


if __name__ == "__main__":
    from benchmarks import certificates  # So that other processes can find its functions by name.

    sys.exit(certificates.main())
