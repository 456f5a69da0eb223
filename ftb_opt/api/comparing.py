"""`compare`: several exact methods on one instance, each checked against the others."""

from collections.abc import Callable, Iterable, Mapping, Sized
from dataclasses import dataclass
from typing import Any, Unpack

from ftb_opt.api.agreement import Agreement, agreement, contradictions, repeats
from ftb_opt.api.posing import bare_matroid, pose_weighted, reusable, stated
from ftb_opt.api.result_checks import fault_of
from ftb_opt.api.solving import solve
from ftb_opt.methods.choice import MethodChoice, NotApplicable
from ftb_opt.problem.question import Question, listing_keywords
from ftb_opt.problem.result import Result
from ftb_opt.problem.weights import FLOAT_TOLERANCE, Number
from ftb_opt.support.checks import collection
from ftb_opt.support.deadline import Limit
from ftb_opt.support.errors import InputError, SolverError
from ftb_opt.support.text import table

DEFAULT_METHODS = ("mip", "fpt", "polynomial", "brute")
_FIRST_KEYWORDS = ("weights", "safe", "scenarios", "best_effort")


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

    def __str__(self) -> str:
        notes = [f"{name} skipped: {reason}" for name, reason in self.skipped.items()]
        return "\n".join([table(self.rows), *notes, *self.notes, *self.conflicts, f"verdict: {self.verdict}"]).lstrip()


def method_options(name: str) -> dict[str, Any]:
    """The arguments of `solve` that a name such as "mip", "fpt:paper" or "mip:pulp:SCIP_PY" stands for."""
    parts = name.split(":", 2)
    options = dict(zip(("method", "kernel" if parts[0] == "fpt" else "backend", "solver"), parts, strict=False))
    MethodChoice(**options)  # type: ignore[arg-type]
    return options


@listing_keywords
def compare(
    matroid: Any,
    k: int | None = None,
    *,
    methods: Iterable[str | Callable[..., Result]] = DEFAULT_METHODS,
    time_limit: float | Mapping[str, float | None] | None = 60,
    seed: int = 0,
    **question: Unpack[Question],
) -> Comparison:
    """Run each method from scratch, verify every answer again, and say whether they agree.

    A method is a name ("fpt", "mip:pulp") or a function with the signature of `solve`. `time_limit` is for
    each method, or maps their names to their own. It takes proofs by two different searches to agree.

    >>> from ftb_opt import UniformMatroid
    >>> print(compare(UniformMatroid(2, 6), 1).verdict)
    agree
    """
    question = reusable(stated(matroid, question))
    posed = pose_weighted(matroid, k, question)
    # A function that was written for the first release gets later keywords only where they are used.
    passed = {name: value for name, value in question.items() if name in _FIRST_KEYWORDS or _is_used(name, value)}
    solvers = _solvers(collection(methods, "methods"))
    limits = time_limit if isinstance(time_limit, Mapping) else dict.fromkeys(solvers, time_limit)
    if unknown := [name for name in limits if name not in solvers]:
        raise InputError(f"time_limit names {unknown[0]!r}, which is not among the methods")
    results, skipped, conflicts = {}, {}, []
    for name, (function, options) in solvers.items():
        try:
            results[name] = function(
                bare_matroid(matroid), posed.k, time_limit=limits.get(name), seed=seed, **passed, **options
            )
        except NotApplicable as error:
            skipped[name] = str(error)
        except SolverError as error:
            conflicts.append(f"{name} failed: {error}")
        if name in results and results[name].limit is Limit.INTERRUPT:
            break
    conflicts += [f"{name} {fault}" for name, result in results.items() if (fault := fault_of(posed, result))]
    tolerance = 0 if posed.problem.has_exact_costs else 2 * FLOAT_TOLERANCE
    conflicts += contradictions({name: _claim(result) for name, result in results.items()}, tolerance)
    searches = {
        name: name if solvers[name][0] is not solve else search_name(name, result) for name, result in results.items()
    }
    verdict = agreement([(searches[name], result.status) for name, result in results.items()], conflicts)
    return Comparison(verdict, results, skipped, tuple(conflicts), tuple(repeats(searches)))


def _is_used(keyword: str, value: Any) -> bool:
    is_empty = isinstance(value, Sized) and not len(value) and keyword not in ("terminals", "targets")
    return not (value is None or value is False or is_empty)


def search_name(name: str, result: Result | None = None) -> str:
    """One spelling for the search that a method's name stands for. A result says what "auto" chose."""
    options = method_options(name)
    if result and options["method"] == "auto":
        options["method"] = result.method
    return MethodChoice(**options).name


def _solvers(methods: list[Any]) -> dict[str, tuple[Callable[..., Result], dict[str, str]]]:
    solvers: dict[str, tuple[Callable[..., Result], dict[str, str]]] = {}
    for method in methods:
        name = getattr(method, "__name__", str(method))
        if name in solvers:
            raise InputError(f"method {name!r} is listed twice")
        solvers[name] = (method, {}) if callable(method) else (solve, method_options(name))
    if not solvers:
        raise InputError("methods must name at least one method")
    return solvers


def _claim(result: Result) -> tuple[str, Number | None, Number | None]:
    return result.status, result.cost, result.lower_bound
