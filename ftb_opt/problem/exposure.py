"""What single failures cut off from the sources, and which purchases would feed it again. `harden` works on this."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from ftb_opt.matroids.graph_loops import grow_forest
from ftb_opt.support.arrays import Array, Floats, Ints, Mask, mask_of

FED = 0
"""The piece that stands for all that still reaches a source, whatever has failed."""


class Rates(NamedTuple):
    """How often each element, risk and scenario of a problem fails, in one unit."""

    elements: Array
    risks: Array
    scenarios: Array


@dataclass(frozen=True, eq=False)
class Exposure(ABC):
    """Each failure leaves some pieces of what stands without a source. Piece p belongs to the failure `cases[p]`, and
    adds `losses[p]` unless it is fed again. One that `is_needed` lacks a source while nothing fails, and must be fed.

    Candidate c costs `costs[c]`. Entry i says that the candidate `owners[i]` joins the piece `lows[i]` to a later piece
    of the same failure, `highs[i]`. The owners rise.
    """

    cases: Ints
    losses: Array
    is_needed: Mask
    costs: Array
    owners: Ints
    lows: Ints
    highs: Ints

    def unfed(self, chosen: Ints) -> Mask:
        used, count = mask_of(chosen, len(self.costs))[self.owners], len(self.losses)
        return grow_forest(np.arange(count), self.lows[used], self.highs[used], count)[1] != FED

    def on(self, candidates: Ints) -> Self:
        """With these rising candidates alone, numbered anew."""
        kept = mask_of(candidates, len(self.costs))[self.owners]
        owners = np.searchsorted(candidates, self.owners[kept])
        return replace(self, costs=self.costs[candidates], owners=owners, lows=self.lows[kept], highs=self.highs[kept])

    @abstractmethod
    def light_cuts(self, x: Floats, pieces: Ints) -> Iterator[tuple[int, Ints]]:
        """Each of these pieces that a point feeds by less than 1, with the candidates across its lightest cut."""


class Hardened:
    """The best plan that is known for a `budget`, and a `bound` on the loss of any. All figures are whole numbers.

    `proved_by` names the search that has shown that no plan loses less, or as little at a lower cost.
    """

    def __init__(self, exposure: Exposure, budget: int, chosen: Ints) -> None:
        self.exposure, self.budget, self.bound = exposure, budget, 0
        self.chosen = chosen
        self.loss = int(exposure.losses[exposure.unfed(chosen)].sum())
        self.cost = int(exposure.costs[chosen].sum())
        self.proved_by: str | None = None

    def offer(self, chosen: Ints) -> None:
        exposure = self.exposure
        is_unfed = exposure.unfed(chosen)
        loss, cost = int(exposure.losses[is_unfed].sum()), int(exposure.costs[chosen].sum())
        if cost <= self.budget and not exposure.is_needed[is_unfed].any() and (loss, cost) < (self.loss, self.cost):
            self.chosen, self.loss, self.cost = chosen, loss, cost
