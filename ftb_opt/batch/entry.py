"""`run_batch`: what the command `batch` does, from Python."""

import dataclasses
import itertools
import json
import os
import tempfile
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ftb_opt.api.pipeline.posing import reusable
from ftb_opt.batch.jobs import GRACE_SECONDS, Job
from ftb_opt.batch.log import Record
from ftb_opt.batch.packing import Packed
from ftb_opt.batch.plan import checked_settings, default_jobs, sources_at, work_through
from ftb_opt.batch.summary import Summary, amount_in
from ftb_opt.formats.frames import is_frame
from ftb_opt.formats.options import Options
from ftb_opt.formats.reading import checked_options, load, parse
from ftb_opt.formats.stating.statements import Statements
from ftb_opt.formats.text.json_values import label_from_json
from ftb_opt.methods.choice import MethodChoice
from ftb_opt.problem.instance import Instance, as_instance
from ftb_opt.problem.question import DEFAULTS
from ftb_opt.support.checks import collection, non_negative, whole_number, yes_or_no
from ftb_opt.support.errors import InputError, warn
from ftb_opt.support.frames import by_column, data_frame, html_table

_NUMBERS = (
    "k",
    "seed",
    "cost",
    "lower_bound",
    "seconds",
    "cpu_seconds",
    "oracle_calls",
    "cuts",
    "nodes",
    "kernel_size",
    "size",
    "rank",
)
_Method = str | Callable[..., Any]


@dataclass(frozen=True)
class Batch:
    """`rows` has a record for each run, with the columns of the log, and `methods` one for each method.

    `verdicts` counts the instances on which the methods agree, disagree or are not decided.
    """

    rows: list[dict[str, Any]] = field(repr=False)
    methods: list[dict[str, Any]] = field(repr=False)
    verdicts: dict[str, int]
    conflicts: tuple[str, ...]
    notes: tuple[str, ...]
    _text: str = field(repr=False, compare=False)

    def to_frame(self) -> Any:
        return data_frame(self.rows)

    def _repr_html_(self) -> str:
        shown = ("file", "k", "method", "seed", "status", "cost", "lower_bound", "seconds", "proved_by", "shortfall")
        columns = by_column(self.rows)
        return html_table([*self.conflicts, *self.notes], {name: columns[name] for name in shown})

    def __str__(self) -> str:
        return self._text


def run_batch(
    instances: Any,
    k: int | Iterable[int],
    *,
    methods: _Method | Iterable[_Method] | Mapping[str, _Method] = ("auto",),
    output: str | os.PathLike[str] | None = None,
    time_limit: float | None = None,
    gap: float = 0,
    seed: int | Iterable[int] = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    grace: float = GRACE_SECONDS,
    certificate: str | os.PathLike[str] | None = None,
    **options: Any,
) -> Batch:
    """Run each instance with each k, method and seed, each run in a process of its own, and compare the answers.

    An instance is the path of a file or a folder, an `Instance`, a matroid or a DataFrame. A mapping names them.
    A method is a name as in `compare`, or a function with the signature of `solve`, whose answers are verified.
    `output` names the .csv log, from which the same call resumes. The other `options` are keywords of `read`, for
    what has yet to be read, and of the question, for every run.
    """
    ks = list(dict.fromkeys(whole_number(each, "k") for each in _several(k, "k")))
    reading, question = _sorted_options(options)
    read_options, tables = checked_options(reading)
    switches = Statements({"best_effort": yes_or_no(question.pop("best_effort", False), "best_effort")})
    limit = None if time_limit is None else non_negative(time_limit, "the time limit")
    seeds = list(dict.fromkeys(whole_number(each, "seed") for each in _several(seed, "seed")))
    settings = checked_settings(read_options, switches, limit, gap, seeds, certificate)
    attachments: dict[str, Any] = {path: load(path).data for path in read_options.files if path not in tables} | tables
    shared = {"question": Packed.of(question, "the question")} if question else {}
    by_name, grace = _methods(methods), non_negative(grace, "grace")
    processes = default_jobs() if jobs is None else whole_number(jobs, "jobs", least=1)
    with tempfile.TemporaryDirectory() as folder:
        log = os.path.join(folder, "log.csv") if output is None else output
        inputs = _inputs(instances, read_options, attachments, log)
        runs = [
            Job(
                name,
                inputs[name][0],
                each_k,
                method,
                seeded,
                grace,
                attachments,
                shared | inputs[name][1] | by_name[method],
            )
            for name, each_k, method, seeded in itertools.product(inputs, ks, by_name, settings)
        ]
        return _answer(work_through(runs, log, processes, scheduler, certificate))


def _several(values: Any, name: str) -> list[Any]:
    is_table = hasattr(values, "columns") or hasattr(values, "read")
    is_one = is_table or isinstance(values, str) or not isinstance(values, Iterable)
    if not (listed := [values] if is_one else collection(values, name)):
        raise InputError(f"{name} must not be empty")
    return listed


def _sorted_options(options: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Those of `read`, and those of the question. The name of a column of demand is for the reader."""
    of_reading = {each.name for each in dataclasses.fields(Options)}
    if unknown := [name for name in options if name not in of_reading and name not in DEFAULTS]:
        raise TypeError(f"got an unexpected keyword argument {unknown[0]!r}")
    reading = {
        name: value
        for name, value in options.items()
        if name in of_reading and (name != "demand" or isinstance(value, str))
    }
    question: Any = {name: value for name, value in options.items() if name not in reading}
    listed: Any = reusable(DEFAULTS | question)
    return reading, {name: listed[name] for name in question}


def _methods(methods: Any) -> dict[str, dict[str, Packed]]:
    """Each by its name in the log, with what its runs must carry."""
    if isinstance(methods, Mapping):
        named = list(methods.items())
    else:
        named = [(getattr(each, "__name__", str(each)), each) for each in _several(methods, "methods")]
    found: dict[str, dict[str, Packed]] = {}
    for name, method in named:
        if str(name) in found:
            raise InputError(f"method {name!r} is listed twice; a mapping gives functions names of their own")
        if not callable(method):
            MethodChoice.named(name := str(method))
        found[str(name)] = {"method": Packed.of(method, f"method {name!r}")} if callable(method) else {}
    if not found:
        raise InputError("methods must not be empty")
    return found


def _inputs(
    instances: Any, options: Options, attachments: dict[str, Any], log: Any
) -> dict[str, tuple[bytes, dict[str, Packed]]]:
    """Each by its name in the log: the bytes of a file, or else an instance to carry."""
    named = (
        list(instances.items())
        if isinstance(instances, Mapping)
        else [(None, each) for each in _several(instances, "instances")]
    )
    found: dict[str, tuple[bytes, dict[str, Packed]]] = {}
    is_read = False
    for number, (name, given) in enumerate(named, 1):
        is_path = isinstance(given, str | os.PathLike)
        if is_path and os.path.realpath(given) == os.path.realpath(log):
            raise InputError(f"{os.fspath(log)}: is an input, and would be overwritten")
        if is_path and name is None:
            sources = sources_at(given, options, log, options.files, warn)
            found |= {os.path.normpath(source.path): (source.data, {}) for source in sources}
            is_read = True
            continue
        if is_path or is_frame(given) or hasattr(given, "read"):
            given, is_read = parse(dataclasses.replace(load(given, options), attachments=attachments)), True
        instance: Instance = as_instance(given)
        name = os.path.normpath(str(instance.name or "instance" if name is None else name))
        while name in found:
            name = f"{name} #{number}"
        found[name] = b"", {"instance": Packed.of(instance, f"instance {name!r}")}
    if not found:
        raise InputError("instances must not be empty")
    if not is_read and options != Options():
        raise InputError("the keywords of read have no effect here, since all instances are already read")
    return found


def _answer(summary: Summary) -> Batch:
    rows = list(map(_typed, summary.records))
    return Batch(rows, summary.rows, summary.verdicts, tuple(summary.conflicts), tuple(summary.notes), str(summary))


def _typed(record: Record) -> dict[str, Any]:
    """A row of the log with its numbers and labels, and None for a blank."""
    row: dict[str, Any] = {
        name: text or None for name, text in record.items() if name not in ("fingerprint", "version")
    }
    row |= {name: amount_in(record[name]) for name in _NUMBERS}
    return row | {
        name: label_from_json(json.loads(record[name]), name) for name in ("elements", "witness") if record[name]
    }
