"""The `batch` command."""

import itertools
import os
from argparse import Namespace
from collections.abc import Iterable
from functools import partial
from typing import Any

from ftb_opt.batch.jobs import Job
from ftb_opt.batch.plan import checked_settings, sources_at, work_through
from ftb_opt.cli.commands import document
from ftb_opt.cli.console import Exit, complain
from ftb_opt.cli.request import listed, other_inputs, protect_inputs, reading_options
from ftb_opt.formats.reading import load
from ftb_opt.formats.stating.statements import Statements
from ftb_opt.formats.text.numbers import integer
from ftb_opt.formats.writing import json_text
from ftb_opt.methods.choice import MethodChoice
from ftb_opt.reports import pictures
from ftb_opt.support.checks import non_negative
from ftb_opt.support.errors import InputError


def run(flags: Namespace) -> Exit:
    jobs = _jobs(flags)

    def shown(rows: Iterable[dict[str, Any]], done: int) -> Any:
        from tqdm import tqdm

        return tqdm(rows, total=len(jobs), initial=done, unit="run", disable=None)

    try:
        summary = work_through(jobs, flags.output, flags.jobs, flags.scheduler, flags.certificate, shown)
    except KeyboardInterrupt:
        complain("stopped", f"the finished runs are in {flags.output}; the same command resumes")
        return Exit.STOPPED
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
    methods, ks = listed(flags.methods), dict.fromkeys(integer(text, "-k") for text in listed(flags.k))
    for method in methods:
        MethodChoice.named(method)
    options, others = reading_options(flags), other_inputs(flags)
    settings = checked_settings(
        options, Statements(vars(flags)), flags.time_limit, flags.gap, flags.seed, flags.certificate
    )
    attachments = {path: load(path).data for path in others}
    found = (sources_at(path, options, flags.output, others, partial(complain, "note")) for path in flags.files)
    contents = {os.path.normpath(source.path): source.data for sources in found for source in sources}
    grace = non_negative(flags.grace, "--grace")
    return [
        Job(file, contents[file], k, method, seeded, grace, attachments)
        for file, k, method, seeded in itertools.product(contents, ks, methods, settings)
    ]
