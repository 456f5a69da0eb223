"""What a solve leaves for a later one that starts from its result. Only what still holds is used.

Rows are built again from their reasons, whatever has changed. The old proof counts only where the same sets are
feasible: a better set must then gain from some change of price.
"""

import dataclasses
import threading
import weakref
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ftb_opt.api.pipeline.posed import Posed
from ftb_opt.matroids.base import Matroid
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.origin import Origin, origin_of
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.problem.solve.pool import LeftRows, Pool
from ftb_opt.problem.weights import Weights
from ftb_opt.support.arrays import Ints, Mask, join, mask_of

_MOST_KEPT = 100  # A trail can take megabytes, and a program may keep any number of results.
_recent: list[weakref.ref[Origin]] = []
_lock = threading.Lock()


@dataclass(frozen=True, eq=False)
class _Proof:
    """The question for which a set is optimal. The elements that are `free` cost nothing, whatever their weights."""

    requirements: tuple[Any, ...]
    weights: Weights
    free: Ints
    forbidden: Ints


@dataclass(frozen=True, eq=False)
class Trail:
    """`kind` is the structure that made the `flats` and the `rows`, and that can read them."""

    matroid: Matroid
    best: Ints | None
    kind: type
    flats: list[Reason]
    rows: list[LeftRows]
    proof: _Proof | None

    @classmethod
    def of(cls, posed: Posed, context: SolveContext, incumbent: Incumbent | None) -> "Trail":
        proof = None
        if incumbent and incumbent.is_proven and posed.whole.keeps_full_rank:
            free = join([posed.installed, posed.required])
            proof = _Proof(_requirements(posed), posed.weights, free, posed.forbidden)
        flats, rows = context.pool.at(np.flatnonzero(context.pool.ages == 0)), context.left_rows
        if not rows:  # No LP has run, so what this solve was given is still the latest.
            flats, rows = context.pool.rows, list(context.earlier_rows)
        best = posed.answer(incumbent.best) if incumbent else None
        return cls(posed.matroid, best, posed.problem.kind, flats, rows, proof)

    def hand_to(self, context: SolveContext, posed: Posed) -> None:
        if issubclass(posed.problem.kind, self.kind) or issubclass(self.kind, posed.problem.kind):
            context.pool, context.earlier_rows = Pool(self.flats), self.rows
            context.pool.next_round()

    def start(self, posed: Posed) -> Ints | None:
        """The old set, if its positions mean the same here. That spares a look-up of its labels."""
        if self.best is None or posed.ground is not self.matroid.ground:
            return None
        return posed.selection(join([self.best, posed.required]))

    def departure(self, posed: Posed) -> Row | None:
        """The row that a set beats the old optimum only by taking an element that is now cheaper, or was forbidden, or
        by dropping one that is now dearer. Any other set has lost at least as much by the changes as the optimum has.
        """
        proof, best = self.proof, self.best
        if proof is None or best is None or not posed.matroid.is_same_as(self.matroid):
            return None
        if len(posed.forbidden_among(best)) or not _same(_requirements(posed), proof.requirements):
            return None
        is_best, (is_cheaper, is_dearer) = mask_of(best, posed.whole.size), _price_changes(proof, posed)
        if not posed.problem.has_exact_costs and is_cheaper[best].any():  # The old tolerance would be too wide.
            return None
        gains = np.flatnonzero((~is_best & (is_cheaper | mask_of(proof.forbidden, len(is_best))))[posed.allowed])
        losses = np.flatnonzero((is_best & is_dearer)[posed.allowed])
        optimum, problem = posed.reduction.apply(best), posed.problem
        reason = Reason(Rule.DEPARTURE, optimum, problem.origin, (gains, losses), cutoff=problem.cost(optimum))
        return Row(join([gains, losses]), np.repeat([1, -1], [len(gains), len(losses)]), 1 - len(losses), reason)


def _requirements(posed: Posed) -> tuple[Any, ...]:
    """All that decides which sets survive, beside the matroid."""
    whole = posed.whole
    return whole.k, whole.keeps_full_rank, whole.safe, whole.scenarios, whole.risks, whole.job


def _same(first: Any, second: Any) -> bool:
    if first is second:
        return True
    if type(first) is not type(second):
        return False
    if isinstance(first, np.ndarray):
        return np.array_equal(first, second)
    if isinstance(first, tuple):
        return len(first) == len(second) and all(map(_same, first, second))
    if dataclasses.is_dataclass(first):
        return all(_same(getattr(first, each.name), getattr(second, each.name)) for each in dataclasses.fields(first))
    return isinstance(first, int | str | Fraction) and first == second


def _price_changes(proof: _Proof, posed: Posed) -> tuple[Mask, Mask]:
    """Which elements may be cheaper than they were, and which may be dearer."""
    old, new = proof.weights.units.copy(), posed.weights.units.copy()
    old[proof.free] = new[posed.required] = 0
    if (old.dtype.kind == "f") != (new.dtype.kind == "f"):
        return np.ones(len(old), dtype=bool), np.ones(len(old), dtype=bool)
    if (ratio := posed.weights.unit / proof.weights.unit) != 1:
        old, new = old.astype(object) * ratio.denominator, new.astype(object) * ratio.numerator
    return np.asarray(new < old, dtype=bool), np.asarray(new > old, dtype=bool)


def keep_trail(answer: object, trail: Trail) -> None:
    """It becomes the latest. Of the results that are still alive, the oldest then loses its own."""
    origin = origin_of(answer)
    assert origin
    with _lock:
        others = [each for reference in _recent if (each := reference()) is not None and each is not origin]
        for old in others[: -(_MOST_KEPT - 1)]:
            old.trail = None
        origin.trail = trail
        _recent[:] = map(weakref.ref, [*others[-(_MOST_KEPT - 1) :], origin])


def trail_of(answer: object) -> Trail | None:
    if not ((origin := origin_of(answer)) and (trail := origin.trail)):
        return None
    keep_trail(answer, trail)
    return trail
