"""One method's run for a comparison, and the name of the search that its proof came from."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from ftb_opt.api.pipeline.agreement import WITNESS
from ftb_opt.api.pipeline.single_solve import SingleSolve
from ftb_opt.api.pipeline.unlisted import is_unlisted
from ftb_opt.api.solving import prepare_solve
from ftb_opt.matroids.oracle import remembering_answers
from ftb_opt.methods.choice import MethodChoice
from ftb_opt.methods.mip.backends import import_tree
from ftb_opt.problem.question import Question
from ftb_opt.problem.result import Result
from ftb_opt.problem.solve.context import SolveContext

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
