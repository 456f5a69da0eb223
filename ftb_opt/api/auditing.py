"""`audit`: how many failures a set survives, and where it is weak."""

import math
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Unpack

from ftb_opt.api.pipeline.auditor import MOST_LISTED, Auditor, WeakSpot
from ftb_opt.api.pipeline.entry import entry_point
from ftb_opt.api.pipeline.margins import Margin, margins_of
from ftb_opt.api.pipeline.posing import pose, reusable, stated
from ftb_opt.api.pipeline.spot_tables import spot_table
from ftb_opt.api.pipeline.unlisted import around_set
from ftb_opt.problem.element_tables import Table
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.origin import KnowsOrigin, origin_of
from ftb_opt.problem.protection import FULL_RANK
from ftb_opt.problem.question import Requirements, limit_words
from ftb_opt.support.checks import HoldsSet, whole_number
from ftb_opt.support.deadline import Deadline, Limit
from ftb_opt.support.errors import warn
from ftb_opt.support.frames import MOST_ROWS_SHOWN, data_frame, html_table
from ftb_opt.support.text import counted, listing

_GROUPS_IN_MARGINS = 2
_MARGIN_SECONDS = 10.0  # Beyond the audit's own time. Without its groups, a long code can take hours to break.


@dataclass(frozen=True, kw_only=True)
class Audit(KnowsOrigin, HoldsSet):
    """The `elements` survive any `k` failures, and not always more than `upper_bound`. Without a `limit`, those agree.

    `k` is None if they do not do the job as they are, if a scenario breaks them, if a node does not survive a k of its
    own, or if a limit hit before that was known. If nothing can break them, it is the number of things that can fail,
    and there is no upper bound. `critical` has the elements of each smallest failure, and `weak_spots` all that was
    listed: the smallest first, and of those the worst, by demand if there is any.

    Under `best_effort`, those count only losses that a purchase could prevent. `unprotected` then has the scenarios
    and the smallest failures that break even the set of all that may be bought.

    With groups and a `k`, `margins[j]` says how many single failures are survived beside j lost groups.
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
    shortfall: str | None = None
    unprotected: Sequence[WeakSpot] = field(default=(), repr=False)
    margins: tuple[Margin, ...] = field(default=(), repr=False)
    _has_own_ks: bool = field(default=False, repr=False)
    _limits: tuple[str, ...] = field(default=(), repr=False)
    _scenario_noun: str = field(default="a scenario", repr=False)

    def _the_set(self, ground: Container[Any] | None) -> Sequence[Any]:
        return self.elements

    @property
    def witness(self) -> tuple[Any, ...] | None:
        """The elements of a smallest failure that breaks the set, of those found."""
        return self.critical[0] if self.critical else None

    @property
    def headline(self) -> str:
        if self.k is None and not self.weak_spots:
            return "not decided"
        finding = self._finding + " (at best effort)" * self.best_effort
        if self._limits and self.k is not None:
            finding += f" (with {listing(self._limits)})"
        if self._has_own_ks and self.k is not None:
            finding += " (a node with a k of its own is held to that alone)"
        if self.unprotected:
            finding += f"; whatever is bought, {self.unprotected[0].description}"
        if self.shortfall and self._holds_at_rest:
            return f"does not do the whole job ({self.shortfall}); for the rest, it {finding}"
        return finding

    @property
    def _holds_at_rest(self) -> bool:
        return self.k is not None or self.weak_spots[0].scenario is not None or self.weak_spots[0].size > 0

    @property
    def _finding(self) -> str:
        k, most = self.k, self.upper_bound
        if not self._holds_at_rest:
            return "does not do the job"
        works = "holds while nothing fails" if self.shortfall else "does the job"
        if k is None and self.weak_spots[0].size:
            return f"{works}, but not every node survives its own k"
        if k is None:
            return f"{works}, but {self._scenario_noun} breaks it"
        verb, harm = "survives", "break it"
        if self.best_effort and (self.unprotected or self.limit):
            verb, harm = "loses no more than buying everything would after", "make it lose more"
        if most is None and not self.limit:
            return f"{verb} any number of failures"
        sure = f"{verb} any {counted(k, 'failure')}" if k else works
        if most:
            sure += f", but {most + 1:,} together can {harm}"
        elif most == 0:
            sure += ", but one failure can break it"
        return sure + f"; whether it survives any {k + 1:,} is not decided" * (most != k)

    def _table(self, instance: Instance | None = None, most: int | None = None) -> Table:
        origin, unprotected = origin_of(self), self.unprotected[:most] if self.best_effort else None
        return spot_table(self.weak_spots[:most], unprotected, instance or (origin.instance if origin else None))

    @property
    def _caveats(self) -> list[str]:
        if self.limit:
            return [f"the audit is not finished (limit: {self.limit}), so there may be more weak spots"]
        return [] if self.is_complete else ["there are more weak spots than are listed, and they may be worse"]

    def to_frame(self) -> Any:
        """A DataFrame with a row for each weak spot. One of a single element has the input's own columns too."""
        for caveat in self._caveats:
            warn(caveat)
        return data_frame(self._table())

    def _repr_html_(self) -> str:
        lines, total = [f"the set {self.headline}", *self._caveats], len(self.weak_spots) + len(self.unprotected)
        return html_table(lines, self._table(most=MOST_ROWS_SHOWN), total)

    def __str__(self) -> str:
        return "; ".join([self.headline, *(spot.description for spot in self.weak_spots[:1])])


@entry_point
def audit(
    matroid: Any,
    elements: Iterable[Any] | HoldsSet | None = None,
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
    Without a time limit, the `margins` get ten seconds more than the rest has taken.

    >>> import networkx as nx
    >>> from ftb_opt import GraphicMatroid
    >>> found = audit(GraphicMatroid(nx.lollipop_graph(3, 2)))
    >>> found.k, found.critical
    (0, (((2, 3),), ((3, 4),)))
    >>> found.weak_spots[0].description
    'losing link 2–3 cuts off 2 nodes: 3, 4'
    """
    matroid, elements = around_set(matroid, elements, requirements)
    question: Any = reusable(stated(matroid, requirements, Requirements))
    del question["weights"]
    deadline, posed = Deadline.of(time_limit), pose(matroid, 0, question)
    up_to, most = whole_number(up_to, "up_to"), whole_number(most, "most")
    posed.warn_of_shortfall()
    positions = posed.allowed if elements is None else posed.ground.positions(elements)
    auditor = Auditor(posed, posed.problem, posed.selection(positions), most)
    strict, shortfall = None, None
    if breach := posed.breach(positions):
        auditor.spots, auditor.is_complete = [WeakSpot(0, (), breach)], True
    with deadline.stopping():
        shortfall = posed.shortfall
        if not breach:
            auditor.run(up_to)
        if auditor.survives is not None and not posed.problem.keeps_full_rank:
            # Up to the k that it survives, the set loses just what all elements do, and is quicker to search.
            searched = auditor.selection if auditor.survives else posed.problem.elements
            strict = Auditor(posed, replace(posed.problem, protection=FULL_RANK), searched, most)
            strict.list_smallest(max(auditor.survives, 1) if auditor.smallest else math.inf)
    margins: tuple[Margin, ...] = ()
    if question["groups"] and auditor.survives is not None and deadline.limit is not Limit.INTERRUPT:
        grouped = posed if posed.groups else pose(matroid, 0, question | {"max_failed_groups": None})
        most_groups = min(max(_GROUPS_IN_MARGINS, question["max_failed_groups"] or 0), len(grouped.groups))
        seconds = deadline.remaining if time_limit is not None else _MARGIN_SECONDS + deadline.elapsed
        margins = margins_of(grouped.problem, auditor.selection, most_groups, Deadline(seconds))
    critical, weak_spots = auditor.ranked()
    if critical == ((),) and not (shortfall or breach or weak_spots[0].size) and weak_spots[0].scenario is None:
        shortfall = weak_spots[0].description
    return Audit(
        elements=posed.ground.take(posed.allowed[auditor.selection]),
        installed=posed.ground.take(posed.installed),
        k=auditor.survives,
        upper_bound=None if auditor.survives is None or not auditor.smallest else auditor.smallest.size - 1,
        critical=critical,
        weak_spots=weak_spots,
        is_complete=auditor.is_complete and (strict is None or strict.is_complete),
        best_effort=not posed.problem.keeps_full_rank,
        limit=deadline.limit,
        seconds=deadline.elapsed,
        shortfall=shortfall,
        unprotected=strict.ranked()[1] if strict else (),
        margins=margins,
        _has_own_ks=bool(posed.whole.job.own_ks()),
        _scenario_noun=posed.words.variant_noun if auditor.only_variants_break else "a scenario",
        _limits=tuple(limit_words(question)),
    )._with_origin(posed.origin())
