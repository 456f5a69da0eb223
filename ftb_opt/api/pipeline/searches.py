"""One method's run for a comparison, and the name of the search that its proof came from."""

from collections.abc import Callable, Sized
from dataclasses import replace
from typing import Any, NamedTuple

from ftb_opt.api.pipeline.agreement import WITNESS
from ftb_opt.api.pipeline.single_solve import SingleSolve
from ftb_opt.api.pipeline.unlisted import is_unlisted
from ftb_opt.api.solving import prepare_solve
from ftb_opt.matroids.oracle import remembering_answers
from ftb_opt.methods.choice import MethodChoice, NotApplicable
from ftb_opt.methods.mip.backends import import_tree
from ftb_opt.problem.question import DEFAULTS, Question
from ftb_opt.problem.result import Result, Status
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.support.errors import SolverError

_FIRST_KEYWORDS = ("weights", "safe", "scenarios", "best_effort")
_LISTING = "listing"
"""On points with too many links to list, our own bound picks the links for every method alike."""


class Run(NamedTuple):
    """Proofs with the same `search` are one proof. Without a proof it is empty."""

    result: Result
    search: str


def import_named_tree(name: str) -> None:
    """Loading a library is no part of a method's time."""
    backend = MethodChoice.named(name).backend
    if backend != "auto":
        import_tree(backend)


def run_method(
    name: str,
    source: Any,
    k: int,
    question: Question,
    time_limit: float | None,
    seed: int,
    gap: float = 0,
    before: Callable[[SingleSolve], None] = lambda single: None,
) -> Run:
    """Solve without the short cuts that methods share. A named back end then proves the bound itself.

    `before` sees the solve once its question is posed.
    """
    choice = MethodChoice.named(name)
    import_named_tree(name)
    context = replace(SolveContext.of(time_limit, seed), is_compared=not is_unlisted(source))
    with remembering_answers():  # None that another method has paid for.
        single = prepare_solve(source, k, question, choice, context, gap)
        before(single)
        result = single.solve(choice)
    return Run(result, _search(single, choice, result))


def run_function(
    name: str,
    function: Callable[..., Result],
    matroid: Any,
    k: int,
    question: Question,
    time_limit: float | None,
    seed: int,
) -> Run:
    """A user's function counts as a search of its own. Whatever it raises costs only its own result."""
    # A function that was written for the first release gets later keywords only where they are used.
    passed = {key: value for key, value in question.items() if key in _FIRST_KEYWORDS or _is_used(key, value)}
    try:
        result: object = function(matroid, k, time_limit=time_limit, seed=seed, **passed)
    except (NotApplicable, SolverError):
        raise
    except Exception as error:
        raise SolverError(f"{type(error).__name__}: {error}") from error
    if not isinstance(result, Result):
        raise SolverError(f"it returned no Result, but {type(result).__name__}")
    has_proof = result.status in (Status.OPTIMAL, Status.INFEASIBLE)
    return Run(result, f"function {name}" if has_proof else "")


def _is_used(keyword: str, value: Any) -> bool:
    is_empty = isinstance(value, Sized) and not len(value)
    return value is not DEFAULTS[keyword] and not (is_empty and DEFAULTS[keyword] is not None)


def _search(single: SingleSolve, choice: MethodChoice, result: Result) -> str:
    if result.proved_by is None:
        return ""
    if single.incumbent is None or not single.incumbent.cost:
        return WITNESS
    if not single.context.is_compared:
        return _LISTING
    if result.proved_by == "bound":
        return "bound"
    return replace(choice, method=result.method, backend=result.backend or choice.backend).name
