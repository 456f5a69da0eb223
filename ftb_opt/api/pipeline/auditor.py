"""The search behind an audit: the smallest failures that break a set, and what each loses."""

import logging
import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ftb_opt.api.pipeline.losses import SetLosses
from ftb_opt.api.pipeline.posed import Posed
from ftb_opt.matroids.ground import Computed
from ftb_opt.problem.oracle.critical import MinimalFailures, shrinking_failures, some_failure
from ftb_opt.problem.oracle.failures import failures, first_failure, survives_every_k
from ftb_opt.problem.outages import Failure
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.weights import Number
from ftb_opt.problem.words.accounts import MOST_LOST, Loss
from ftb_opt.support.arrays import Ints, as_ints, mask_of, without
from ftb_opt.support.text import counted

MOST_LISTED = 1000
_ALWAYS_TRIED = 3  # Up to this size, the search is quicker than the bound on the size.
_log = logging.getLogger(__name__)


class _SpotFields(NamedTuple):
    """They were released as a tuple in this order, so it spells out those that it takes from a `NamedFailure`."""

    size: int
    witness: tuple[Any, ...]
    description: str
    lost: tuple[Any, ...] = ()
    extent: int = 0
    scenario: Any = None
    failed_groups: tuple[Any, ...] = ()
    failed_nodes: tuple[Any, ...] = ()


class WeakSpot(_SpotFields):
    """A failure that breaks a set. `size` counts it as k does, and `witness` has the elements that it takes.

    It loses so large an `extent` of the job, and `lost` has the first 100 of those nodes, states or posts. Where nodes
    have a demand, `demand` is the sum that it cuts off. That is no member of the tuple, which keeps its length.
    """

    demand: Number | None = None


class Auditor:
    """Whenever it is stopped, the set `survives` so many failures, and the `smallest` known one breaks it."""

    def __init__(self, posed: Posed, problem: Problem, selection: Ints, most: int) -> None:
        self.posed, self.selection, self.room = posed, selection, most
        self.with_scenarios, self.problem = problem, replace(problem, scenarios=())
        self.minimal_loss = SetLosses(posed, selection)
        self.is_chosen = mask_of(selection, self.problem.size)
        self.survives: int | None = None
        self.smallest: WeakSpot | None = None
        self.spots: list[WeakSpot] = []
        self.lone = as_ints()  # Elements that are fatal alone, the worst first, if they were found all at once.
        self.is_complete = False

    @property
    def only_variants_break(self) -> bool:
        """Whether all the scenarios that break the set change the matroid."""
        names = {outage.scenario for outage in self.with_scenarios.variants}
        return all(spot.scenario in names for spot in self.spots if not spot.size)

    def ranked(self) -> tuple[tuple[tuple[Any, ...], ...], Sequence[WeakSpot]]:
        """The critical failures and the weak spots. Of very many lone elements, each gets its words when it is read."""
        found = self.spots if self.spots or len(self.lone) else [*filter(None, [self.smallest])]
        spots, lone = sorted(found, key=lambda spot: (spot.size, -(spot.demand or 0), -spot.extent)), self.lone
        first = sum(not spot.size for spot in spots)

        def spot_at(at: int) -> WeakSpot:
            if first <= at < first + len(lone):
                return self._minimal_spot(Failure(lone[at - first, None], self.problem.outages[0]), 1)
            return spots[at if at < first else at - len(lone)]

        if len(lone) and not first:
            critical = tuple(zip(self.posed.labels(lone)))
        else:
            critical = tuple(dict.fromkeys(spot.witness for spot in spots if spot.size == spots[0].size))
        listed = Computed(spot_at, range(len(spots) + len(lone)))
        return critical, listed if len(lone) > MOST_LISTED else tuple(listed)

    def run(self, up_to: int) -> None:
        for failure in failures(self.with_scenarios.facing(0), self.selection):
            if failure.outage.is_bare:
                self.spots, self.is_complete = [self._spot(failure, 0)], True
                return
            self.spots.append(self._minimal_spot(failure, 0))
        if self._misses_own_k():
            self.is_complete = self._list(range(1, max(up_to, self.problem.k) + 1), max(up_to, 1))
            return
        if self.spots:  # A scenario breaks it.
            self.is_complete = self._list(range(1, up_to + 1), up_to)
            return
        self._close_bounds()
        self._list_from_smallest(up_to)

    def list_smallest(self, largest: float) -> None:
        """The scenarios that break a set which does the job, and the smallest failures, if they are no larger."""
        scenarios = failures(self.with_scenarios.facing(0), self.selection)
        self.spots += [self._minimal_spot(failure, 0) for failure in scenarios]
        if self._misses_own_k():
            self.is_complete = self._list(range(1, self.problem.k + 1), 1)
            return
        self._close_bounds(largest)
        self._list_from_smallest()

    def _misses_own_k(self) -> bool:
        """Whether a node is cut off within a k of its own. The problem's k is the highest of those."""
        if failure := first_failure(self.problem, self.selection) if self.problem.k else None:
            self._note(failure)
        return failure is not None

    def _list_from_smallest(self, up_to: int = 0) -> None:
        if size := self.smallest and self.smallest.size:
            self.is_complete = self._list(range(size, max(size, up_to) + 1), max(size, up_to))
        else:
            self.is_complete = True

    def _close_bounds(self, largest: float = math.inf) -> None:
        """One failure more each time, since a search can take much longer with each; large counts go faster.

        In case the next search is stopped, up to a fifth of the time goes to an upper bound.
        """
        problem, selection = self.problem, self.selection
        count = int(np.count_nonzero(~problem.safe[selection])) + len(problem.risks)
        shrinking = shrinking_failures(problem.at_k(count).facing(count), selection)
        self.survives = low = 0
        high = int(min(count, largest)) + 1
        while low + 1 < high:
            k, started = low + max(1, min(low // 16, (high - low) // 2)), time.monotonic()
            _log.info("the set survives any %s; trying %d", counted(low, "failure"), k)
            if failure := some_failure(problem.at_k(k), selection):
                high = self._note(failure)
                continue
            is_final = k == max(problem.job.highest_own_k(), 1) and survives_every_k(problem, selection, k)
            self.survives = low = count if is_final else k
            if low + 1 < high and (failure := _last_within(shrinking, (time.monotonic() - started) / 4)):
                high = self._note(failure) if failure.size < high else high

    def _note(self, failure: Failure) -> int:
        """Keep it if it is the smallest so far, and give its size."""
        size = failure.size
        if not self.smallest or size < self.smallest.size:
            self.smallest = self._spot(failure, size)
        return size

    def _list(self, sizes: range, k: int) -> bool:
        """The failures that break the set when the call's k is this. Says whether there was room for all."""
        minimal = MinimalFailures(self.problem.at_k(k), self.selection)
        for size in sizes:
            if size > max(sizes.start, _ALWAYS_TRIED) and size > minimal.largest_size:
                break
            _log.info("listing the failures of size %d", size)
            if size == 1 and (found := minimal.at_once()):
                demands, extents = self.minimal_loss.severities(*found).T
                self.lone = found[0][np.lexsort((-extents, -demands))]
                continue
            if not self._keep(minimal.of_size(size), size):
                return False
        return True

    def _keep(self, found: Iterator[Failure], size: int) -> bool:
        """In the order of their risks, whatever that of the search, and also if that is stopped."""
        spots: list[tuple[tuple[int, ...], WeakSpot]] = []
        try:
            for failure in found:
                if size > 1 and not self.room:
                    return False
                self.room -= size > 1
                spots.append((failure.outage.causes, self._minimal_spot(failure, size)))
        finally:
            self.spots += [spot for _, spot in sorted(spots, key=lambda pair: pair[0])]
        return True

    def described(self, failure: Failure) -> WeakSpot:
        """A failure that another search has found. A larger one may hold a smaller."""
        return self._minimal_spot(failure, failure.size) if failure.size < 2 else self._spot(failure, failure.size)

    def _minimal_spot(self, failure: Failure, size: int) -> WeakSpot:
        return self._spot(failure, size, self.minimal_loss(failure))

    def _spot(self, failure: Failure, size: int, loss: Loss | None = None) -> WeakSpot:
        loss = loss or self.posed.loss(without(self.selection, failure.elements), failure.outage)
        own = Failure(failure.elements[self.is_chosen[failure.elements]], failure.outage)
        named = vars(self.posed.named(self.selection, own, loss))
        spot = WeakSpot(size, lost=tuple(loss.lost[:MOST_LOST]), extent=loss.extent, **named)
        spot.demand = loss.demand
        return spot


def _last_within(found: Iterator[Failure], seconds: float) -> Failure | None:
    until, last = time.monotonic() + seconds, None
    for last in found:
        if time.monotonic() > until:
            return last
    return last
