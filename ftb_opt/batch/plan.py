"""What the command and `run_batch` share: the files of a batch, its settings, and the work through its jobs."""

import contextlib
import os
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from ftb_opt.batch.jobs import Job, Settings
from ftb_opt.batch.log import Log, open_log
from ftb_opt.batch.running import run_locally, run_on_dask
from ftb_opt.batch.summary import Summary
from ftb_opt.formats.options import Options
from ftb_opt.formats.reading import format_of, load
from ftb_opt.formats.stating.statements import Statements
from ftb_opt.formats.stored.atomic import check_output, write_atomically
from ftb_opt.formats.stored.certificates import one_of_many
from ftb_opt.formats.text.source import Source
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.support.checks import non_negative
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import quoted


def default_jobs() -> int:
    return max(1, (os.cpu_count() or 2) // 2)


def checked_settings(
    options: Options,
    statements: Statements,
    time_limit: float | None,
    gap: float,
    seeds: Sequence[int],
    certificate: Any,
) -> list[Settings]:
    """One for each seed."""
    for seed in seeds:
        SolveContext.of(time_limit, seed)
    gap, names = non_negative(gap, "gap"), None if certificate is None else str(one_of_many(certificate, "*"))
    if names:
        check_output(names)
    return [Settings(options, statements, time_limit, gap, seed, names) for seed in seeds]


def sources_at(
    path: Any, options: Options, log: Any, others: Collection[str], tell: Callable[[str], None]
) -> Iterator[Source]:
    """A folder stands for its files that are in a known format, less the `log` and the `others` that options name."""
    if not os.path.isdir(path):
        yield load(path)
        return
    own = set(map(os.path.realpath, [log, f"{os.path.splitext(log)[0]}.superseded.csv", *others]))
    entries = [entry for entry in sorted(Path(path).iterdir()) if not entry.name.startswith((".", "~$"))]
    found = {entry.name: _if_known(entry, options) for entry in entries if os.path.realpath(entry) not in own}
    known, unknown = list(filter(None, found.values())), [name for name, source in found.items() if not source]
    if not known:
        raise InputError(f"{path}: holds no file in a format that can be recognised")
    if unknown:
        tell(f"{path}: left out, as folders or in no known format: {quoted(unknown)}")
    yield from known


def _if_known(path: Path, options: Options) -> Source | None:
    source = load(path, options) if path.is_file() else None
    try:
        return source if source and (options.format or format_of(source)) else None
    except InputError:
        return None


def work_through(
    jobs: list[Job],
    path: Any,
    processes: int,
    scheduler: str | None,
    certificate: Any,
    shown: Callable[[Iterable[dict[str, Any]], int], Iterable[dict[str, Any]]] = lambda rows, done: rows,
) -> Summary:
    """Run the jobs that the log lacks. `shown` gets their rows as they come, and the number that were done before."""
    with open_log(path) as log:
        if left := [job for job in jobs if not log.find(job.row())]:
            rows = run_on_dask(left, scheduler) if scheduler else run_locally(left, processes)
            with contextlib.closing(rows):
                for row in shown(rows, len(jobs) - len(left)):
                    _keep(row, log, certificate)
    records = [found | {"seed": str(job.settings.seed)} for job in jobs if (found := log.find(job.row()))]
    return Summary(records, jobs[0].settings.time_limit)


def _keep(row: dict[str, Any], log: Log, certificate: Any) -> None:
    if row.get("certificate"):  # First, so that a run in the log has its file.
        label, content = row["certificate"]
        write_atomically(one_of_many(certificate, label), content)
    log.add(row)
