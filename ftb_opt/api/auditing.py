"""`audit`: how many failures a set survives, and where it is weak."""

import functools
import itertools
import logging
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Unpack

import numpy as np

from ftb_opt.api.posed import Posed
from ftb_opt.api.posing import pose
from ftb_opt.api.unlisted import around_set
from ftb_opt.matroids.ground import Computed
from ftb_opt.problem.accounts import MOST_LOST, Loss
from ftb_opt.problem.critical import MinimalFailures, shrinking_failures, some_failure
from ftb_opt.problem.failures import failures, survives_every_k
from ftb_opt.problem.question import Requirements, listing_keywords
from ftb_opt.problem.threats import Failure
from ftb_opt.support.arrays import Ints, as_ints, mask_of, without
from ftb_opt.support.checks import whole_number
from ftb_opt.support.deadline import Deadline, Limit
from ftb_opt.support.text import counted

MOST_LISTED = 1000
_log = logging.getLogger(__name__)


class WeakSpot(NamedTuple):
    """A failure that breaks a set. `size` counts it as k does, and `witness` has the elements that it takes.

    It loses so large an `extent` of the job, and `lost` has the first 100 of those nodes, states or posts.
    """

    size: int
    witness: tuple[Any, ...]
    description: str
    lost: tuple[Any, ...] = ()
    extent: int = 0
    scenario: Any = None
    failed_groups: tuple[Any, ...] = ()
    failed_nodes: tuple[Any, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Audit:
    """The `elements` survive any `k` failures, and not always more than `upper_bound`. Without a `limit`, those agree.

    `k` is None if they do not do the job as they are, or if a limit hit before that was known. If nothing can break
    them, it is the number of things that can fail, and there is no upper bound. `critical` has the elements of
    each smallest failure, and `weak_spots` all that was listed: the smallest first, and of those the worst.
    """

    elements: Sequence[Any] = field(repr=False)
    installed: Sequence[Any] = field(default=(), repr=False)
    k: int | None = None
    upper_bound: int | None = None
    critical: tuple[tuple[Any, ...], ...] = field(default=(), repr=False)
    weak_spots: Sequence[WeakSpot] = field(default=(), repr=False)
    is_complete: bool = False
    best_effort: bool = False
    limit: Limit | None = None
    seconds: float = 0.0

    @property
    def witness(self) -> tuple[Any, ...] | None:
        """The elements of a smallest failure that breaks the set, of those found."""
        return self.critical[0] if self.critical else None

    @property
    def headline(self) -> str:
        if self.k is None and not self.weak_spots:
            return "not decided"
        return self._finding + " (at best effort)" * self.best_effort

    @property
    def _finding(self) -> str:
        k, most = self.k, self.upper_bound
        if k is None:
            return (
                "does not do the job"
                if self.weak_spots[0].scenario is None
                else "does the job, but a scenario breaks it"
            )
        if most is None and not self.limit:
            return "survives any number of failures"
        sure = f"survives any {counted(k, 'failure')}" if k else "does the job"
        if most is not None:
            sure += f", but {f'{most + 1:,} together' if most else 'one failure'} can break it"
        return sure + f"; whether it survives any {k + 1:,} is not decided" * (most != k)

    def __str__(self) -> str:
        return "; ".join([self.headline, *(spot.description for spot in self.weak_spots[:1])])


@listing_keywords
def audit(
    matroid: Any,
    elements: Iterable[Any] | None = None,
    time_limit: float | None = None,
    *,
    up_to: int = 0,
    most: int = MOST_LISTED,
    **requirements: Unpack[Requirements],
) -> Audit:
    """Find the most failures that `elements` always survive, all the smallest that break them, and what each loses.

    By default the set is all that is not forbidden. What is installed counts, listed or not. With `up_to`, every
    failure of up to that size is listed which holds no smaller one. The list has all single failures, and at `most`
    so many larger ones. After `time_limit` seconds or Ctrl-C, the bounds on k and what is listed are still true.

    >>> import networkx as nx
    >>> from ftb_opt import GraphicMatroid
    >>> found = audit(GraphicMatroid(nx.lollipop_graph(3, 2)))
    >>> found.k, found.critical
    (0, (((2, 3),), ((3, 4),)))
    >>> found.weak_spots[0].description
    'losing link 2–3 cuts off 2 nodes: 3, 4'
    """
    matroid, elements = around_set(matroid, elements, requirements)
    deadline, posed = Deadline.of(time_limit), pose(matroid, 0, requirements)
    up_to, most = whole_number(up_to, "up_to"), whole_number(most, "most")
    posed.warn_of_shortfall()
    positions = posed.allowed if elements is None else posed.ground.positions(elements)
    auditor = _Auditor(posed, posed.selection(positions), up_to, most)
    if breach := posed.breach(positions):
        auditor.spots, auditor.is_complete = [WeakSpot(0, (), breach)], True
    else:
        with deadline.stopping():
            auditor.run()
    critical, weak_spots = auditor.ranked()
    return Audit(
        elements=posed.ground.take(posed.allowed[auditor.selection]),
        installed=posed.ground.take(posed.installed),
        k=auditor.survives,
        upper_bound=None if auditor.survives is None or not auditor.smallest else auditor.smallest.size - 1,
        critical=critical,
        weak_spots=weak_spots,
        is_complete=auditor.is_complete,
        best_effort=not posed.problem.goal.keeps_full_rank,
        limit=deadline.limit,
        seconds=deadline.elapsed,
    )


class _Auditor:
    """Whenever it is stopped, the set `survives` so many failures, and the `smallest` known one breaks it."""

    def __init__(self, posed: Posed, selection: Ints, up_to: int, most: int) -> None:
        self.posed, self.selection, self.up_to, self.room = posed, selection, up_to, most
        self.problem = replace(posed.problem, scenarios=())
        self.is_chosen = mask_of(selection, self.problem.size)
        self.survives: int | None = None
        self.smallest: WeakSpot | None = None
        self.spots: list[WeakSpot] = []
        self.lone = as_ints()  # Elements that are fatal alone, the worst first, if they were found all at once.
        self.is_complete = False

    def ranked(self) -> tuple[tuple[tuple[Any, ...], ...], Sequence[WeakSpot]]:
        """The critical failures and the weak spots. Of very many lone elements, each gets its words when it is read."""
        found = self.spots if self.spots or len(self.lone) else [*filter(None, [self.smallest])]
        spots, lone = sorted(found, key=lambda spot: (spot.size, -spot.extent)), self.lone
        first = sum(not spot.size for spot in spots)

        def spot_at(at: int) -> WeakSpot:
            if first <= at < first + len(lone):
                return self._minimal_spot(Failure(lone[at - first, None], self.problem.threats[0]), 1)
            return spots[at if at < first else at - len(lone)]

        if len(lone) and not first:
            critical = tuple(zip(self.posed.labels(lone)))
        else:
            critical = tuple(dict.fromkeys(spot.witness for spot in spots if spot.size == spots[0].size))
        listed = Computed(spot_at, range(len(spots) + len(lone)))
        return critical, listed if len(lone) > MOST_LISTED else tuple(listed)

    def run(self) -> None:
        for failure in failures(self.posed.problem, self.selection):
            self.spots.append(self._spot(failure, 0))
            if failure.threat.is_bare:
                self.is_complete = True
                return
        if self.spots:  # A scenario breaks it.
            self.is_complete = self._list(range(1, self.up_to + 1))
            return
        self._close_bounds()
        size = self.smallest.size if self.smallest else None
        self.is_complete = size is None or self._list(range(size, max(size, self.up_to) + 1))

    def _close_bounds(self) -> None:
        """One failure more each time, since a search can take much longer with each; large counts go faster.

        In case the next search is stopped, up to a fifth of the time goes to an upper bound.
        """
        problem, selection = self.problem, self.selection
        count = int(np.count_nonzero(~problem.safe[selection])) + len(problem.hazards)
        shrinking = shrinking_failures(problem, selection)
        self.survives = low = 0
        high = count + 1
        while low + 1 < high:
            k, started = low + max(1, min(low // 16, (high - low) // 2)), time.monotonic()
            _log.info("the set survives any %s; trying %d", counted(low, "failure"), k)
            if failure := some_failure(replace(problem, k=k), selection):
                high = self._note(failure)
                continue
            is_final = k == 1 and survives_every_k(replace(problem, k=1), selection)
            self.survives = low = count if is_final else k
            if low + 1 < high and (failure := _last_within(shrinking, (time.monotonic() - started) / 4)):
                high = min(high, self._note(failure))

    def _note(self, failure: Failure) -> int:
        """Keep it if it is the smallest so far, and give its size."""
        size = len(failure.threat.causes) + len(without(failure.elements, failure.threat.lost))
        if not self.smallest or size < self.smallest.size:
            self.smallest = self._spot(failure, size)
        return size

    def _list(self, sizes: range) -> bool:
        """Says whether there was room for all."""
        minimal = MinimalFailures(self.problem, self.selection)
        for size in itertools.takewhile(lambda size: size <= self.problem.size + len(self.problem.hazards), sizes):
            _log.info("listing the failures of size %d", size)
            if size == 1 and (found := minimal.at_once()):
                self.lone = found[0][np.argsort(-found[1], kind="stable")]
                continue
            for failure in minimal.of_size(size):
                if size > 1 and not self.room:
                    return False
                self.room -= size > 1
                self.spots.append(self._minimal_spot(failure, size))
        return True

    @functools.cached_property
    def _shared_losses(self) -> Callable[[Ints], Loss] | None:
        posed = self.posed  # Under best effort, the elements that are allowed may do less than the whole job.
        is_whole = self.problem.duty.needs_basis and (self.problem.goal.keeps_full_rank or not len(posed.forbidden))
        return posed.words.losses(posed.allowed[self.selection]) if is_whole else None

    def _minimal_spot(self, failure: Failure, size: int) -> WeakSpot:
        shared = None if failure.threat.causes else self._shared_losses
        return self._spot(failure, size, shared(self.posed.allowed[failure.elements]) if shared else None)

    def _spot(self, failure: Failure, size: int, loss: Loss | None = None) -> WeakSpot:
        loss = loss or self.posed.loss(without(self.selection, failure.elements), failure.threat.causes)
        own = Failure(failure.elements[self.is_chosen[failure.elements]], failure.threat)
        named = self.posed.witness(self.selection, own, loss)
        return WeakSpot(size, lost=tuple(loss.lost[:MOST_LOST]), extent=loss.extent, **named)


def _last_within(found: Iterator[Failure], seconds: float) -> Failure | None:
    until, last = time.monotonic() + seconds, None
    for last in found:
        if time.monotonic() > until:
            return last
    return last
