"""The one way to keep rows.

An LP is only fast while it has few rows, and a row is dear to find again. So whoever has rows keeps them in a pool,
which knows how long ago each was last of use. The owner says when that was, and how old a row may grow. A pool numbers
its rows from 0, so a matrix that is kept beside it can follow `add` and `keep`.
"""

from collections.abc import Iterable
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.problem import Problem
from ftb_opt.support.arrays import Ints, Mask, as_ints, join

_Kept = TypeVar("_Kept")


class Pool(Generic[_Kept]):
    """`rows` are written-out rows, or else only their reasons, where each use builds the rows anew."""

    def __init__(self, rows: Iterable[_Kept] = ()) -> None:
        self.rows = list(rows)
        self._round = 0
        self._last_used = np.zeros(len(self.rows), dtype=np.int64)
        self._hashes = np.zeros(len(self.rows), dtype=np.int64)  # Each is 0 until some row is looked for.

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def ages(self) -> Ints:
        """For each row, the number of rounds since it was added or last used."""
        return self._round - self._last_used

    def at(self, numbers: Ints) -> list[_Kept]:
        return [self.rows[number] for number in numbers.tolist()]

    def add(self, rows: list[_Kept]) -> Ints:
        """Gives their numbers."""
        self.rows += rows
        self._last_used = join([self._last_used, [self._round] * len(rows)])
        self._hashes = join([self._hashes, [0] * len(rows)])
        return np.arange(len(self.rows) - len(rows), len(self.rows))

    def next_round(self) -> None:
        self._round += 1

    def use(self, used: Ints | Mask) -> None:
        self._last_used[used] = self._round

    def keep(self, numbers: Ints) -> None:
        """Drop all other rows. These are numbered anew, in this order."""
        self.rows = self.at(numbers)
        self._last_used = self._last_used[numbers]
        self._hashes = self._hashes[numbers]

    def rewrite(self, rows: list[_Kept]) -> None:
        """The same rows, once their columns have changed."""
        self.rows = rows
        self._hashes[:] = 0

    def find(self: "Pool[Row]", rows: list[Row]) -> Ints:
        """The number of each of these rows, or -1. A clash of hashes would only give another row that holds."""
        unhashed = np.flatnonzero(self._hashes == 0)
        self._hashes[unhashed] = [hash(row.key) for row in self.at(unhashed)]
        number_of = dict(zip(self._hashes.tolist(), range(len(self)), strict=True))
        return as_ints([number_of.get(hash(row.key), -1) for row in rows])


class LeftRows(NamedTuple):
    """Rows that bound an LP whose columns were the elements of this `problem`, and that hold for every feasible set."""

    problem: Problem
    rows: list[Row]
