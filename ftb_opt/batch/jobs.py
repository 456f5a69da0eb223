"""One run of a batch: all that it needs, and the row that it gives."""

import dataclasses
import hashlib
import json
import os
import time
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from ftb_opt import __version__
from ftb_opt.api.pipeline.searches import import_named_tree, run_method
from ftb_opt.batch.certificates import CarriedCertificate
from ftb_opt.formats.options import Options
from ftb_opt.formats.reading import parse
from ftb_opt.formats.stating.statements import Statements
from ftb_opt.formats.text.json_values import label_to_json, plain_number
from ftb_opt.formats.text.source import Source
from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.unlisted import element_count
from ftb_opt.methods.choice import NotApplicable
from ftb_opt.problem.result import protection_gaps
from ftb_opt.support.deadline import Deadline
from ftb_opt.support.errors import InputError
from ftb_opt.support.processes.isolation import call_isolated

GRACE_SECONDS = 30.0
"""How long past its time limit a run may take, reading included, before it is killed."""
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
    """A run carries the bytes of its file and of those that flags name, so a worker needs no shared disk."""

    file: str
    data: bytes = dataclasses.field(repr=False)
    k: int
    method: str
    settings: Settings
    grace: float = GRACE_SECONDS
    attachments: Mapping[str, bytes] = dataclasses.field(default_factory=dict, repr=False)

    @cached_property
    def fingerprint(self) -> str:
        """Changes with the file's content or any option. Options left at None do not count, so new ones can come."""
        stated = {"best_effort": False, **vars(self.settings)}  # The first release counted this one even when off.
        stated |= dataclasses.asdict(stated.pop("options")) | stated.pop("statements").typed
        stated = {name: value for name, value in stated.items() if value is not None}
        stated |= {f"file {path}": hashlib.sha256(data).hexdigest() for path, data in self.attachments.items()}
        return "sha256:" + hashlib.sha256(json.dumps(stated, sort_keys=True).encode() + self.data).hexdigest()[:16]

    @property
    def label(self) -> str:
        """For the name of its certificate. Files of one name in two folders differ in the digits."""
        digits = hashlib.sha256(os.fsencode(self.file)).hexdigest()[:6]
        return f"{Path(self.file).stem}-{digits}-k{self.k}-{self.method.replace(':', '-')}-seed{self.settings.seed}"

    def row(self, **outcome: Any) -> dict[str, Any]:
        asked = {"file": self.file, "k": self.k, "method": self.method, "seed": self.settings.seed}
        return {**asked, **outcome, "ftb_opt_version": __version__, "fingerprint": self.fingerprint}


class _Overrun(Exception):
    pass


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
    except InputError as error:
        status, message = "bad input", str(error)
    except Exception as error:  # Whatever one run raises must not end the batch.
        status, message = "crashed", f"{type(error).__name__}: {error}"
    return job.row(status=status, seconds=round(time.monotonic() - started, 3), message=message)


def _run(job: Job) -> dict[str, Any]:
    settings = job.settings
    with warnings.catch_warnings(record=True) as caught, CarriedCertificate(settings.certificate) as certificate:
        source = Source(job.data, Path(job.file), settings.options, attachments=job.attachments)
        instance = settings.statements.added_to(parse(source), source)
        question = settings.statements.switches
        import_named_tree(job.method)
        started = _cpu_seconds()
        before = partial(certificate.prepare, instance, settings.time_limit)
        result, search = run_method(
            job.method, instance, job.k, question, settings.time_limit, settings.seed, settings.gap, before
        )
        cpu_seconds = round(_cpu_seconds() - started, 3)
        proof = certificate.content(result)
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


def _cpu_seconds() -> float:
    """Of this process, and of those that it has started and seen end."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def _rank(matroid: Matroid) -> int | None:
    """None if it would take so long that the run's row could be lost to an overrun."""
    with Deadline(_RANK_SECONDS).stopping():
        return matroid.rank()
    return None
