"""One run of a batch: all that it needs, and the row that it gives."""

import dataclasses
import json
import os
import time
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import ftb_opt
from ftb_opt.api.pipeline.posing import pose_weighted, reusable, stated
from ftb_opt.api.pipeline.result_checks import fault_of
from ftb_opt.api.pipeline.searches import Run, import_named_tree, run_function, run_method
from ftb_opt.batch.certificates import CarriedCertificate
from ftb_opt.batch.packing import Packed, digest
from ftb_opt.formats.options import Options
from ftb_opt.formats.reading import parse
from ftb_opt.formats.stating.statements import Statements
from ftb_opt.formats.text.json_values import label_to_json, plain_number
from ftb_opt.formats.text.source import Source
from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.unlisted import element_count
from ftb_opt.methods.choice import NotApplicable
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.result import protection_gaps
from ftb_opt.support.deadline import Deadline
from ftb_opt.support.errors import InputError
from ftb_opt.support.processes.isolation import call_isolated

GRACE_SECONDS = 30.0
"""How long past its time limit a run may take, reading included, before it is killed."""
WRONG = "wrong"
_RANK_SECONDS = 5.0


@dataclass(frozen=True)
class Settings:
    """What is the same for every run of a batch."""

    options: Options
    statements: Statements
    time_limit: float | None = None
    gap: float = 0
    seed: int = 0
    certificate: str | None = None


@dataclass(frozen=True)
class Job:
    """A run carries the bytes of its file and of those that flags name, so a worker needs no shared disk.

    From Python it may carry `objects` too: an "instance" in place of a file, a "question", and a user's "method".
    """

    file: str
    data: bytes = dataclasses.field(repr=False)
    k: int
    method: str
    settings: Settings
    grace: float = GRACE_SECONDS
    attachments: Mapping[str, bytes | Source] = dataclasses.field(default_factory=dict, repr=False)
    objects: Mapping[str, Packed] = dataclasses.field(default_factory=dict, repr=False)

    @cached_property
    def fingerprint(self) -> str:
        """Changes with the file's content or any option. Options left at None do not count, so new ones can come."""
        asked = {"best_effort": False, **vars(self.settings)}  # The first release counted this one even when off.
        asked |= dataclasses.asdict(asked.pop("options")) | asked.pop("statements").typed
        asked = {name: value for name, value in asked.items() if value is not None}
        for path, attached in self.attachments.items():
            asked[f"file {path}"] = digest(attached.data if isinstance(attached, Source) else attached)
        asked |= {f"object {name}": packed.digest for name, packed in self.objects.items()}
        return "sha256:" + digest(json.dumps(asked, sort_keys=True).encode() + self.data)[:16]

    @property
    def label(self) -> str:
        """For the name of its certificate. Files of one name in two folders differ in the digits."""
        digits = digest(os.fsencode(self.file))[:6]
        return f"{Path(self.file).stem}-{digits}-k{self.k}-{self.method.replace(':', '-')}-seed{self.settings.seed}"

    def row(self, **outcome: Any) -> dict[str, Any]:
        asked = {"file": self.file, "k": self.k, "method": self.method, "seed": self.settings.seed}
        return {**asked, **outcome, "ftb_opt_version": ftb_opt.__version__, "fingerprint": self.fingerprint}


class _Overrun(Exception):
    pass


class WrongAnswer(Exception):
    """A user's method has returned what does not pass verification."""


def run_isolated(job: Job, is_cancelled: Callable[[], bool]) -> dict[str, Any]:
    """The job's row. A crash or an overrun is a row too."""
    started, limit = time.monotonic(), job.settings.time_limit
    searches = 2 if job.settings.certificate else 1  # The certifying pass has a time limit of its own.

    def poll() -> None:
        if is_cancelled() or (limit is not None and time.monotonic() - started > searches * limit + job.grace):
            raise _Overrun

    try:
        return call_isolated(_run, (job,), poll)
    except _Overrun:
        status, message = "overrun", f"killed {job.grace:g} s after its time limit"
    except NotApplicable as error:
        status, message = "skipped", str(error)
    except WrongAnswer as error:
        status, message = WRONG, str(error)
    except InputError as error:
        status, message = "bad input", str(error)
    except Exception as error:  # Whatever one run raises must not end the batch.
        status, message = "crashed", f"{type(error).__name__}: {error}"
    return job.row(status=status, seconds=round(time.monotonic() - started, 3), message=message)


def _run(job: Job) -> dict[str, Any]:
    settings = job.settings
    with warnings.catch_warnings(record=True) as caught, CarriedCertificate(settings.certificate) as certificate:
        objects = {name: packed.unpack() for name, packed in job.objects.items()}
        source = Source(job.data, Path(job.file), settings.options, attachments=job.attachments)
        instance = objects.get("instance") or settings.statements.added_to(parse(source), source)
        question, function = settings.statements.switches | objects.get("question", {}), objects.get("method")
        if not function:
            import_named_tree(job.method)
        started = _cpu_seconds()
        if function:
            result, search = _run_own_method(job, function, instance, question)
        else:
            before = partial(certificate.prepare, instance, settings.time_limit)
            result, search = run_method(
                job.method, instance, job.k, question, settings.time_limit, settings.seed, settings.gap, before
            )
        cpu_seconds = round(_cpu_seconds() - started, 3)
        proof = None if function else certificate.content(result)
    lists = {
        name: json.dumps(label_to_json(labels))
        for name in ("elements", "witness")
        if (labels := getattr(result, name)) is not None
    }
    said = [protection_gaps(result), result.description, *result.fallbacks, *instance.notes]
    said += [str(warning.message) for warning in caught]
    return job.row(
        **{name: plain_number(value) for name, value in result.summary.items()},
        **lists,
        message="; ".join(dict.fromkeys(filter(None, said))),
        search=search,
        certificate=proof and (job.label, proof),
        shortfall=result.shortfall,
        cpu_seconds=cpu_seconds,
        size=element_count(instance.matroid),
        rank=_rank(instance.matroid),
    )


def _run_own_method(job: Job, function: Any, instance: Instance, keywords: Any) -> Run:
    """It is timed and verified here, since nothing that it says of itself need be true."""
    settings, question = job.settings, reusable(stated(instance, keywords))
    posed, started = pose_weighted(instance, job.k, question), time.monotonic()
    function = partial(function, gap=settings.gap) if settings.gap else function
    result, search = run_function(
        job.method, function, instance.matroid, job.k, question, settings.time_limit, settings.seed
    )
    stats = dataclasses.replace(result.stats, seconds=time.monotonic() - started)
    if fault := fault_of(posed, result):
        raise WrongAnswer(fault)
    return Run(dataclasses.replace(result, stats=stats), search)


def _cpu_seconds() -> float:
    """Of this process, and of those that it has started and seen end."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def _rank(matroid: Matroid) -> int | None:
    """None if it would take so long that the run's row could be lost to an overrun."""
    with Deadline(_RANK_SECONDS).stopping():
        return matroid.rank()
    return None
