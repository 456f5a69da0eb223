"""What can fail together, and a failure that did."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ftb_opt.support.arrays import NOTHING, Ints, Mask, as_ints, mask_of, without
from ftb_opt.support.sets import NO_SETS, Sets

GROUP, NODE = 0, 1
"""The kinds of risk."""
UNLIMITED = 2**40


@dataclass(frozen=True, eq=False)
class Outage:
    """The elements `lost` fail together, and then any `k` more: a smaller problem of the same kind.

    They are lost in the `scenario` of that name, or with the risks of the numbers `causes`. A scenario may also change
    the matroid itself, into its `variant` of that number.
    """

    k: int
    lost: Ints
    scenario: Any = None
    causes: tuple[int, ...] = ()
    variant: int | None = None

    @property
    def is_bare(self) -> bool:
        """Whether nothing is lost before the k failures."""
        return not (len(self.lost) or self.causes) and self.variant is None


NO_OUTAGE = Outage(0, NOTHING)


@dataclass(frozen=True, eq=False)
class Failure:
    """Elements whose loss breaks a set, those of the outage included, and the outage that allows it."""

    elements: Ints
    outage: Outage

    @property
    def size(self) -> int:
        """As k counts it."""
        return len(self.outage.causes) + len(without(self.elements, self.outage.lost))


@dataclass(frozen=True, eq=False)
class Risks:
    """The groups and then the nodes, each of whose loss is one of the k failures. Their numbers never change.

    Each takes the elements `lost`. It harms those that it has `hit`, which differ where a node takes a part of a
    device. The last `source_count` groups stand for sources, and are nodes by kind. At `most` so many of the failures
    are of each kind.
    """

    lost: Sets = NO_SETS
    hit: Sets = NO_SETS
    group_count: int = 0
    source_count: int = 0
    most: tuple[int, int] = (UNLIMITED, UNLIMITED)

    def __len__(self) -> int:
        return len(self.lost)

    @property
    def has_nodes(self) -> bool:
        return len(self) > self.group_count

    @property
    def kinds(self) -> Ints:
        return np.where(np.arange(len(self)) < self.group_count - self.source_count, GROUP, NODE)

    def room(self, causes: tuple[int, ...]) -> tuple[int, int]:
        """How many more of each kind may strike after these."""
        groups = sum(cause < self.group_count - self.source_count for cause in causes)
        return self.most[GROUP] - groups, self.most[NODE] - (len(causes) - groups)

    def allow(self, causes: tuple[int, ...]) -> bool:
        return min(self.room(causes)) >= 0

    def can_follow(self, causes: tuple[int, ...]) -> Mask:
        """For each risk, whether there is room for its kind after these."""
        return as_ints(self.room(causes))[self.kinds] > 0

    def after(self, causes: tuple[int, ...]) -> "Risks":
        return replace(self, most=self.room(causes)) if causes else self

    def outage(self, k: int, causes: tuple[int, ...]) -> Outage:
        """What is left of k failures once these risks have struck."""
        return Outage(k - len(causes), self.lost.union(as_ints(causes)), causes=causes)

    def hitting(self, elements: Ints, size: int) -> Ints:
        """The risks that harm one of these elements, of all `size`."""
        return self.hit.totals(mask_of(elements, size)).nonzero()[0]

    def on(self, positions: Ints, size: int) -> "Risks":
        lost = self.lost.on(positions, size)
        return replace(self, lost=lost, hit=lost if self.hit is self.lost else self.hit.on(positions, size))


NO_RISKS = Risks()
