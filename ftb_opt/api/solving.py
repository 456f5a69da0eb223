"""`solve`."""

import os
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Unpack

from ftb_opt.api.pipeline.entry import entry_point
from ftb_opt.api.pipeline.posing import pose_weighted
from ftb_opt.api.pipeline.single_solve import SingleSolve
from ftb_opt.api.pipeline.unlisted import is_unlisted
from ftb_opt.api.pipeline.unlisted_solve import UnlistedSolve, pose_unlisted
from ftb_opt.methods.choice import Method, MethodChoice
from ftb_opt.methods.fpt import Kernel
from ftb_opt.methods.mip.backends import BackendName
from ftb_opt.problem.question import Question
from ftb_opt.problem.result import Progress, Result
from ftb_opt.problem.solve.context import SolveContext, teamed
from ftb_opt.support.checks import HoldsSet, listed_labels

if TYPE_CHECKING:
    from ftb_opt.api.pipeline.certifying import Certificate


@entry_point
def solve(
    matroid: Any,
    k: int | None = None,
    *,
    method: Method = "auto",
    backend: BackendName = "auto",
    root: bool = True,
    time_limit: float | None = None,
    gap: float = 0,
    seed: int = 0,
    start: Iterable[Any] | HoldsSet | None = None,
    kernel: Kernel = "auto",
    solver: Any = None,
    progress: Callable[[Progress], None] | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    certificate: str | os.PathLike[str] | None = None,
    **question: Unpack[Question],
) -> Result:
    """Find a cheapest set that keeps the matroid's rank after any k of its elements fail.

    In place of a matroid, an `Instance` brings all that its file states, k included; a keyword overrides that.
    `weights` is a mapping, a sequence in ground order or an edge attribute's name; None counts elements.
    `safe` elements never fail. Each of the `scenarios` is a set that may fail together, apart from the k.
    With `best_effort`, the set need only survive what all allowed elements would.

    `installed` elements are there at no cost, `required` ones must be bought, and `forbidden` ones may not be.
    Losing one of the `groups`, or a node of `node_failures`, is one of the k failures. Only `terminals` need stay
    connected, or only `targets` spanned.

    "optimal" and "infeasible" are proofs, and any set returned has been verified outside the solver. The
    problem is NP-hard: `time_limit`, `gap` or Ctrl-C ends the solve with the best set and a true bound.
    `proved_by` says what closed the gap. With `root=False`, the back end gets the oracle's lazy rows alone.
    More `workers` share the search, on this machine or through a Dask `scheduler`. Ties may then end differently.
    `start` is a set or an earlier result, of which the solve also takes the rows that still hold.
    `certificate` names a file to write, with the question, the set and a proof that `check` can confirm.

    >>> import networkx as nx
    >>> from ftb_opt import GraphicMatroid
    >>> result = solve(GraphicMatroid(nx.petersen_graph()), 1)
    >>> print(result)
    optimal: 11 elements, cost 11
    """
    context = SolveContext.of(time_limit, seed)
    choice = MethodChoice(method, backend, kernel, solver, root)
    if isinstance(start, Iterator):  # A listing of unlisted elements reads it too.
        start = list(start)
    single = prepare_solve(matroid, k, question, choice, context, gap, progress, start)
    proof = prepare_certificate(certificate, matroid, single, time_limit)
    with teamed(workers, scheduler) as context.team:
        result = single.solve_from(choice, start)
    if proof:
        proof.write(result)
    return result


def prepare_solve(
    source: Any,
    k: int | None,
    question: Question,
    choice: MethodChoice,
    context: SolveContext,
    gap: float = 0,
    progress: Callable[[Progress], None] | None = None,
    start: Iterable[Any] | HoldsSet | None = None,
) -> SingleSolve:
    if is_unlisted(source):
        listed = start._the_set(None) if isinstance(start, HoldsSet) else start
        listed = () if listed is None else listed_labels(listed, "start")
        return UnlistedSolve(pose_unlisted(source, k, question, choice, listed), context, gap, progress)
    return SingleSolve(pose_weighted(source, k, question), context, gap, progress)


def prepare_certificate(
    path: str | os.PathLike[str] | None, source: Any, single: SingleSolve, time_limit: float | None
) -> "Certificate | None":
    if path is None:
        return None
    from ftb_opt.api.pipeline.certifying import Certificate

    return Certificate(path, source, single, time_limit)
