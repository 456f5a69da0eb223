"""The `batch` command."""

import contextlib
import itertools
import os
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from ftb_opt.batch.jobs import Job, Settings
from ftb_opt.batch.log import Log, open_log
from ftb_opt.batch.running import run_locally, run_on_dask
from ftb_opt.batch.summary import Summary
from ftb_opt.cli.commands import document
from ftb_opt.cli.console import Exit, complain
from ftb_opt.cli.request import listed, other_inputs, protect_inputs, reading_options
from ftb_opt.formats.reading import format_of, load
from ftb_opt.formats.stating.statements import Statements
from ftb_opt.formats.stored.atomic import check_output, write_atomically
from ftb_opt.formats.stored.certificates import one_of_many
from ftb_opt.formats.text.numbers import integer
from ftb_opt.formats.text.source import Source
from ftb_opt.formats.writing import json_text
from ftb_opt.methods.choice import MethodChoice
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.reports import pictures
from ftb_opt.support.checks import non_negative
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import quoted


def run(flags: Namespace) -> Exit:
    jobs = _jobs(flags)
    with open_log(flags.output) as log:
        try:
            _work(flags, [job for job in jobs if not log.find(job.row())], len(jobs), log)
        except KeyboardInterrupt:
            complain("stopped", f"the finished runs are in {flags.output}; the same command resumes")
            return Exit.STOPPED
    records = [row | {"seed": str(job.settings.seed)} for job in jobs if (row := log.find(job.row()))]
    summary = Summary(records, flags.time_limit)
    fields = {
        "instances": summary.verdicts,
        "conflicts": summary.conflicts,
        "notes": summary.notes,
        "methods": summary.rows,
    }
    print(json_text(document("batch-summary", **fields)).rstrip() if flags.json else summary)
    if flags.plot:
        pictures.save(pictures.solved_over_time(summary.times), flags.plot)
    if summary.conflicts:
        return Exit.NO
    return Exit.STOPPED if any(row["stopped"] or row["failed"] for row in summary.rows) else Exit.SOLVED


def _jobs(flags: Namespace) -> list[Job]:
    """Every flag is checked here, so that a slip is one error and not a log full of them."""
    protect_inputs(flags)
    if flags.plot:
        pictures.check_picture(flags.plot)
    if flags.jobs < 1:
        raise InputError(f"--jobs must be 1 or more, not {flags.jobs}")
    for seed in flags.seed:
        SolveContext.of(flags.time_limit, seed)
    methods, ks = listed(flags.methods), dict.fromkeys(integer(text, "-k") for text in listed(flags.k))
    for method in methods:
        MethodChoice.named(method)
    gap = non_negative(flags.gap, "gap")
    options, statements = reading_options(flags), Statements(vars(flags))
    names = None if flags.certificate is None else str(one_of_many(flags.certificate, "*"))
    if names:
        check_output(names)
    settings = [Settings(options, statements, flags.time_limit, gap, seed, names) for seed in flags.seed]
    attachments = {path: load(path).data for path in other_inputs(flags)}
    contents = {os.path.normpath(source.path): source.data for source in _sources(flags)}
    grace = non_negative(flags.grace, "--grace")
    return [
        Job(file, contents[file], k, method, seeded, grace, attachments)
        for file, k, method, seeded in itertools.product(contents, ks, methods, settings)
    ]


def _sources(flags: Namespace) -> Iterator[Source]:
    """A folder stands for its files that are in a known format, less the log and those that flags name."""
    stem = os.path.splitext(flags.output)[0]
    own = set(map(os.path.realpath, [flags.output, f"{stem}.superseded.csv", *other_inputs(flags)]))
    for path in flags.files:
        if not os.path.isdir(path):
            yield load(path)
            continue
        entries = [entry for entry in sorted(Path(path).iterdir()) if not entry.name.startswith((".", "~$"))]
        found = {entry.name: _if_known(entry, flags) for entry in entries if os.path.realpath(entry) not in own}
        known, others = list(filter(None, found.values())), [name for name, source in found.items() if not source]
        if not known:
            raise InputError(f"{path}: holds no file in a format that can be recognised")
        if others:
            complain("note", f"{path}: left out, as folders or in no known format: {quoted(others)}")
        yield from known


def _if_known(path: Path, flags: Namespace) -> Source | None:
    source = load(path, reading_options(flags)) if path.is_file() else None
    try:
        return source if source and (flags.format or format_of(source)) else None
    except InputError:
        return None


def _work(flags: Namespace, jobs: list[Job], total: int, log: Log) -> None:
    from tqdm import tqdm

    if jobs:
        rows = run_on_dask(jobs, flags.scheduler) if flags.scheduler else run_locally(jobs, flags.jobs)
        with contextlib.closing(rows):
            for row in tqdm(rows, total=total, initial=total - len(jobs), unit="run", disable=None):
                if row.get("certificate"):  # First, so that a run in the log has its file.
                    label, content = row["certificate"]
                    write_atomically(one_of_many(flags.certificate, label), content)
                log.add(row)
