"""`compare`: several exact methods on one instance, each checked against the others."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Unpack

from ftb_opt.api.pipeline.agreement import WITNESS, Agreement, agreement, contradictions, repeats
from ftb_opt.api.pipeline.entry import entry_point
from ftb_opt.api.pipeline.posing import bare_matroid, pose_weighted, reusable, stated
from ftb_opt.api.pipeline.result_checks import fault_of
from ftb_opt.api.pipeline.searches import Run, run_function, run_method
from ftb_opt.methods.choice import MethodChoice, NotApplicable
from ftb_opt.problem.question import Question
from ftb_opt.problem.result import Result, protection_gaps
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.problem.weights import FLOAT_TOLERANCE, Number
from ftb_opt.problem.words.accounts import with_shortfall
from ftb_opt.support.checks import collection
from ftb_opt.support.deadline import Limit
from ftb_opt.support.errors import InputError, SolverError
from ftb_opt.support.frames import by_column, data_frame, html_table
from ftb_opt.support.text import printable, table

DEFAULT_METHODS = ("mip", "fpt", "polynomial", "brute")

_Function = Callable[..., Result]
_TimeLimits = float | Mapping[str, float | None] | None


@dataclass(frozen=True)
class Comparison:
    """`results` by method, the reasons why others were `skipped`, and the `conflicts` behind a disagreement."""

    verdict: Agreement
    results: dict[str, Result]
    skipped: dict[str, str]
    conflicts: tuple[str, ...]
    notes: tuple[str, ...] = ()

    @property
    def rows(self) -> list[dict[str, Any]]:
        """One record for each method that ran, ready for a DataFrame."""
        return [{"method": name, **result.summary} for name, result in self.results.items()]

    @property
    def _remarks(self) -> list[str]:
        skipped = [f"{name} skipped: {reason}" for name, reason in self.skipped.items()]
        return [*skipped, *self.notes, *self.conflicts, f"verdict: {self.verdict}"]

    def to_frame(self) -> Any:
        return data_frame(self.rows)

    def _repr_html_(self) -> str:
        return html_table(self._remarks, by_column(self.rows))

    def __str__(self) -> str:
        return "\n".join([table(self.rows), *self._remarks]).lstrip()


@entry_point
def compare(
    matroid: Any,
    k: int | None = None,
    *,
    methods: Iterable[str | _Function] = DEFAULT_METHODS,
    time_limit: _TimeLimits = 60,
    seed: int = 0,
    **question: Unpack[Question],
) -> Comparison:
    """Run each method from scratch, verify every answer again, and say whether they agree.

    A method is a name ("fpt", "mip:pulp") or a function with the signature of `solve`. `time_limit` is for
    each method, or maps their names to their own. It takes proofs by two different searches to agree, unless one
    verified witness settles the question. A named back end proves the bound itself.

    >>> from ftb_opt import UniformMatroid
    >>> print(compare(UniformMatroid(2, 6), 1).verdict)
    agree
    """
    question = reusable(stated(matroid, question))
    posed = pose_weighted(matroid, k, question)
    by_name = _by_name(collection(methods, "methods"))
    limits = _limits(time_limit, by_name, seed)
    runs, skipped, conflicts = {}, {}, []
    is_interrupted = False
    for name, method in by_name.items():
        if is_interrupted:
            skipped[name] = "the comparison was interrupted before its turn"
            continue
        try:
            if callable(method):
                runs[name] = run_function(name, method, bare_matroid(matroid), posed.k, question, limits[name], seed)
            else:
                runs[name] = run_method(name, matroid, posed.k, question, limits[name], seed)
            is_interrupted = runs[name].result.limit is Limit.INTERRUPT
        except NotApplicable as error:
            skipped[name] = str(error)
        except (SolverError, ImportError, MemoryError) as error:
            conflicts.append(printable(f"{name} failed: {str(error) or type(error).__name__}"))
        except KeyboardInterrupt:
            skipped[name], is_interrupted = "it was interrupted", True
    results = {name: run.result for name, run in runs.items()}
    conflicts += [f"{name} {fault}" for name, result in results.items() if (fault := fault_of(posed, result))]
    tolerance = 0 if posed.problem.has_exact_costs else 2 * FLOAT_TOLERANCE
    conflicts += contradictions({name: _claim(result) for name, result in results.items()}, tolerance)
    verdict = agreement([run.search for run in runs.values()], conflicts)
    return Comparison(verdict, results, skipped, tuple(conflicts), tuple(_notes(runs, by_name)))


def _notes(runs: Mapping[str, Run], methods: Mapping[str, str | _Function]) -> list[str]:
    notes = repeats({name: run.search for name, run in runs.items()})
    shortfalls = {run.result.shortfall for run in runs.values()} - {None}
    notes += [with_shortfall("the methods are compared", shortfall) for shortfall in shortfalls]
    notes += filter(None, dict.fromkeys(protection_gaps(run.result) for run in runs.values()))
    for name, (result, _) in runs.items():
        notes += [f"{name} fell back: {sentence}" for sentence in result.fallbacks]
        alike = [other for other in runs if other != name and runs[other].result.proved_by == result.proved_by]
        if callable(methods[name]) and result.proved_by and alike:
            notes.append(
                f"{name} is taken to be a search of its own, but like {alike[0]} it was proved by {result.proved_by!r}"
            )
    if settled := [run.result for run in runs.values() if run.search == WITNESS]:
        witness = settled[0].description if settled[0].cost is None else "a set that adds no cost survives"
        notes.append(f"one verified witness settles it, and no search is needed: {witness}")
    return notes


def _by_name(methods: list[Any]) -> dict[str, str | _Function]:
    by_name: dict[str, str | _Function] = {}
    for method in methods:
        name = getattr(method, "__name__", str(method))
        if name in by_name:
            raise InputError(f"method {name!r} is listed twice")
        if not callable(method):
            MethodChoice.named(name)
        by_name[name] = method
    if not by_name:
        raise InputError("methods must name at least one method")
    return by_name


def _limits(time_limit: _TimeLimits, names: Collection[str], seed: int) -> dict[str, float | None]:
    """Each method's limit. They and the seed are checked now, so that a slip is not taken for a method's failure."""
    limits = time_limit if isinstance(time_limit, Mapping) else dict.fromkeys(names, time_limit)
    if unknown := [name for name in limits if name not in names]:
        raise InputError(f"time_limit names {unknown[0]!r}, which is not among the methods")
    for name in names:
        SolveContext.of(limits.get(name), seed)
    return {name: limits.get(name) for name in names}


def _claim(result: Result) -> tuple[str, Number | None, Number | None]:
    return result.status, result.cost, result.lower_bound
