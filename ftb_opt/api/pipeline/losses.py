"""What failures take from one set that does the job. Where they can, they share work."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ftb_opt.api.pipeline.posed import Posed
from ftb_opt.problem.outages import Failure
from ftb_opt.problem.weights import Number
from ftb_opt.problem.words.accounts import Loss, Losses
from ftb_opt.support.arrays import Floats, Ints, without


class SetLosses:
    """The job answers for itself where it can, and else the matroid's presenter does."""

    def __init__(self, posed: Posed, selection: Ints) -> None:
        self.posed, self.selection = posed, selection

    @cached_property
    def _of_job(self) -> Losses | None:
        whole = self.posed.whole
        return whole.job.losses(whole.matroid, self.posed.allowed[self.selection])

    @cached_property
    def _of_matroid(self) -> Callable[[Ints], Loss]:
        return self.posed.words.losses(self.posed.allowed[self.selection])

    def __call__(self, failure: Failure) -> Loss:
        """For a scenario, or a failure that holds no smaller one."""
        posed, outage, lost = self.posed, failure.outage, self.posed.allowed[failure.elements]
        if self._of_job:
            return self._of_job.of_minimal(lost) if outage.is_bare else self._of_job.of_any(lost, outage)
        # Under best effort, the elements that are allowed may do less than the whole job.
        is_whole = posed.problem.job.needs_basis and (posed.problem.keeps_full_rank or not len(posed.forbidden))
        if is_whole and outage.is_bare:
            return self._of_matroid(lost)
        return posed.loss(without(self.selection, failure.elements), outage)

    def severities(self, lone: Ints, extents: Ints) -> Floats:
        """For elements that break the set alone, given the extents that the search found, each `Loss.severity`."""
        demands, extents = self._of_job.lone(self.posed.allowed[lone]) if self._of_job else ([0] * len(lone), extents)
        return np.stack([np.array(demands, dtype=np.float64), extents], axis=1)

    def demands(self, lone: Ints) -> list[Number]:
        assert self._of_job
        return self._of_job.lone(self.posed.allowed[lone])[0]
