"""`sweep`: the cost of robustness, k by k."""

import itertools
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Unpack

from ftb_opt.api.pipeline.entry import entry_point
from ftb_opt.api.pipeline.posing import pose_weighted
from ftb_opt.api.pipeline.single_solve import SingleSolve
from ftb_opt.api.solving import prepare_certificate
from ftb_opt.formats.stored.certificates import one_of_many
from ftb_opt.methods.choice import Method, MethodChoice
from ftb_opt.methods.fpt import Kernel
from ftb_opt.methods.mip.backends import BackendName
from ftb_opt.problem.oracle.failures import survives_every_k
from ftb_opt.problem.question import Question
from ftb_opt.problem.reasons import Reason
from ftb_opt.problem.result import Progress, Result, Status, Uncertified, protection_gaps
from ftb_opt.problem.solve.context import SolveContext, teamed
from ftb_opt.problem.solve.pool import Pool
from ftb_opt.problem.words.accounts import with_shortfall
from ftb_opt.support.checks import HoldsSet, checked_budget, whole_number
from ftb_opt.support.deadline import Limit
from ftb_opt.support.errors import warn
from ftb_opt.support.frames import by_column, data_frame, html_table
from ftb_opt.support.text import rounded, table


@dataclass(frozen=True)
class Sweep:
    """`results[k]` is the result for k. `beyond` ended the sweep, if one did: it is infeasible, or over the budget.

    The last result `is_final` if no larger k has another answer.
    """

    results: tuple[Result, ...]
    beyond: Result | None = None
    is_final: bool = False

    @property
    def affordable(self) -> Result | None:
        """The result for the most failures that have a set, within the budget if there is one."""
        return next((result for result in reversed(self.results) if result.cost is not None), None)

    @property
    def _with_beyond(self) -> list[Result]:
        return [*self.results, *filter(None, [self.beyond])]

    @property
    def _main_result(self) -> Result:
        """The one that a report is about."""
        return self.affordable or self._with_beyond[0]

    @property
    def rows(self) -> list[dict[str, Any]]:
        """One record for each k, the one beyond included, ready for a DataFrame."""
        return [{"k": result.k, "elements": len(result.elements), **result.summary} for result in self._with_beyond]

    def __str__(self) -> str:
        rows = self.rows
        for row in rows:
            is_open = row["lower_bound"] != row["cost"]
            row |= {"cost": rounded(row["cost"]), "lower_bound": rounded(row["lower_bound"], is_open)}
        return "\n".join([*self._shortfall, table(rows), *self._gaps])

    @property
    def _shortfall(self) -> list[str]:
        first = self._with_beyond[:1]
        return [with_shortfall("these are the costs:", each.shortfall) for each in first if each.shortfall]

    @property
    def _gaps(self) -> list[str]:
        return [f"at k = {each.k}, {gaps}" for each in self._with_beyond if (gaps := protection_gaps(each))]

    def to_frame(self) -> Any:
        return data_frame(self.rows)

    def _repr_html_(self) -> str:
        return html_table([*self._gaps, *self._shortfall], by_column(self.rows))


@entry_point
def sweep(
    matroid: Any,
    *,
    max_k: int | None = None,
    budget: Any = None,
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
) -> Sweep:
    """Solve for k = 0, 1, ... up to `max_k`, the largest feasible k, or the k after which nothing changes.

    With a `budget`, it ends at the first k that costs more. `time_limit` is for each k.
    Each solve starts from the bound and the cuts of the one before, and from `start`, which is completed at each k
    that it does not survive. Each k gets a `certificate` of its own: plan.proof stands for plan-k0.proof and so on, and
    a folder for k0.proof in it. The other keywords are those of `solve`.

    >>> from ftb_opt import UniformMatroid
    >>> [result.cost for result in sweep(UniformMatroid(2, 4)).results]
    [2, 3, 4]
    """
    choice = MethodChoice(method, backend, kernel, solver, root)
    posed = pose_weighted(matroid, 0, question)
    most = None if budget is None else checked_budget(budget)
    first = posed.start(start)
    results: list[Result] = []
    pool: Pool[Reason] = Pool()
    bound: float = 0
    for k in itertools.count() if max_k is None else range(whole_number(max_k, "max_k") + 1):
        context = replace(SolveContext.of(time_limit, seed), pool=pool)
        single = SingleSolve(posed.at_k(k), context, gap, progress)
        single.expects_start_to_survive = False
        path = None if certificate is None else one_of_many(certificate, f"k{k}")
        proof = prepare_certificate(path, matroid, single, time_limit)
        with teamed(workers, scheduler) as context.team:
            result = single.solve(choice, first, bound)
        if proof:
            try:
                proof.write(result)
            except Uncertified as error:  # The results so far must not be lost, and the next k may have a proof.
                warn(f"at k = {k}, {error}")
        if result.status is Status.INFEASIBLE or (most is not None and checked_budget(result.cost or 0) > most):
            return Sweep(tuple(results), result)
        results.append(result)
        incumbent = single.incumbent
        if incumbent is None or result.limit is Limit.INTERRUPT or (proof and proof.was_interrupted):
            break
        # Under best effort, k = 0 cannot show yet what is left unprotected.
        shows_all = k or budget is None or posed.problem.keeps_full_rank
        if shows_all and survives_every_k(single.problem, incumbent.best, k):
            return Sweep(tuple(results), is_final=True)
        bound = incumbent.bound
        pool.keep((pool.ages == 0).nonzero()[0])  # Flats that still bind have been added again.
        pool.next_round()
    return Sweep(tuple(results))
