"""Many sets of positions as two flat arrays, so that nothing loops over them in Python."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ftb_opt.support.arrays import Floats, Ints, Mask, as_ints, distinct, join, offsets, ranges, stable_order


@dataclass(frozen=True, eq=False)
class Sets:
    """`count` sets, which may overlap. Entry i puts `members[i]` in the set `owners[i]`, and the owners rise."""

    count: int
    owners: Ints
    members: Ints

    @classmethod
    def of(cls, sets: Sequence[Ints]) -> "Sets":
        return cls(len(sets), np.repeat(np.arange(len(sets)), as_ints(list(map(len, sets)))), join(sets))

    @classmethod
    def from_pairs(cls, count: int, owners: Ints, members: Ints) -> "Sets":
        """From entries in any order, which may repeat."""
        width = int(members.max(initial=0)) + 1
        return cls(count, *np.divmod(distinct(owners * width + members), width))

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, number: int) -> Ints:
        return self.members[self.starts[number] : self.starts[number + 1]]

    def __add__(self, other: "Sets") -> "Sets":
        owners = join([self.owners, other.owners + self.count])
        return Sets(self.count + other.count, owners, join([self.members, other.members]))

    @cached_property
    def starts(self) -> Ints:
        return offsets(np.bincount(self.owners, minlength=self.count))

    def take(self, numbers: Ints) -> "Sets":
        """These sets, in this order."""
        sizes = self.starts[numbers + 1] - self.starts[numbers]
        entries = ranges(self.starts[numbers], sizes)
        return Sets(len(numbers), np.repeat(np.arange(len(numbers)), sizes), self.members[entries])

    def union(self, numbers: Ints) -> Ints:
        return distinct(self.take(numbers).members)

    def totals(self, values: Floats | Ints | Mask) -> Floats:
        """For each set, the sum of its members' values."""
        return np.bincount(self.owners, values[self.members], self.count).astype(np.float64)

    def on(self, positions: Ints, size: int) -> "Sets":
        """The sets within `positions`, of all `size`, with each member renumbered by its place there."""
        if not len(self.members):
            return self
        number = np.full(size, -1)
        number[positions] = np.arange(len(positions))
        kept = number[self.members] >= 0
        return Sets(self.count, self.owners[kept], number[self.members[kept]])

    @cached_property
    def by_member(self) -> Ints:
        """The entries in the order that `inverted` has them."""
        return stable_order(self.members)

    def inverted(self, size: int) -> "Sets":
        """For each of `size` positions, the sets that hold it."""
        return Sets(size, self.members[self.by_member], self.owners[self.by_member])

    def first_equals(self) -> Ints:
        """For each set, the first that lists the same members in the same order."""
        scrambled = (self.members + 1) ** 2 % 1_000_003 * (self.members + 7) % 2_147_483_647
        sums = np.bincount(self.owners, scrambled, self.count).astype(np.int64)
        order, first = stable_order(sums), np.arange(self.count)
        is_tied = sums[order[1:]] == sums[order[:-1]]
        suspects = distinct(join([order[1:][is_tied], order[:-1][is_tied]]))  # Equal sets have equal sums.
        seen: dict[tuple[int, ...], int] = {}
        listed = zip(suspects.tolist(), self.take(suspects).lists(), strict=True)
        first[suspects] = [seen.setdefault(tuple(members), number) for number, members in listed]
        return first

    def lists(self) -> list[list[int]]:
        members, starts = self.members.tolist(), self.starts.tolist()
        return [members[starts[at] : starts[at + 1]] for at in range(self.count)]


NO_SETS = Sets.of([])
