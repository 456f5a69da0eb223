"""Hall's condition in a table whose rows are posts, and whose columns are the elements that serve them."""

from collections.abc import Iterator

import numpy as np

from ftb_opt.matroids.graph_loops import grow_forest
from ftb_opt.problem.oracle.rows import MIN_VIOLATION
from ftb_opt.problem.outages import Outage
from ftb_opt.problem.problem import Problem
from ftb_opt.structures.default.known_flats import Flat
from ftb_opt.structures.default.surplus import Staffing
from ftb_opt.support.arrays import NOTHING, Floats, Ints, Mask, groups_of, without

_SPLITS_PER_CALL = 2


class Hall:
    """At the point x. Posts whose `needs` (1 each by default) add up to c need c + k of their elements, if the other
    elements always lie in a flat of corank c.
    """

    def __init__(self, problem: Problem, x: Floats, serves: Mask, needs: Ints | None = None) -> None:
        self.problem, self.x, self.serves = problem, x, serves
        self.needs = np.ones(len(serves), dtype=np.int64) if needs is None else needs
        self._packed = np.packbits(serves, axis=1)
        self._staffings: dict[int, Staffing] = {}  # By k, on which the strength of safe elements depends.

    def short_flats(self, outage: Outage, order: Ints) -> Iterator[Flat]:
        """Those that the posts give when they arrive in this order."""
        if outage.k not in self._staffings:
            supply = self.x * self.problem.strength(Outage(outage.k, NOTHING))
            self._staffings[outage.k] = Staffing(self.serves, self.needs, supply)
        short = self._staffings[outage.k].short_sets(order, outage.lost, outage.k)
        yield from map(self._flat, short)
        count = len(self.serves)
        for posts in [posts for posts in short if count > 2 * (count - len(posts)) > 2][-_SPLITS_PER_CALL:]:
            yield from self._split(outage, posts)

    def _flat(self, posts: Ints) -> Flat:
        outside = np.unpackbits(np.bitwise_or.reduce(self._packed[posts]), count=self.serves.shape[1])
        return Flat(outside.view(bool), int(self.needs[posts].sum()))

    def _split(self, outage: Outage, posts: Ints) -> Iterator[Flat]:
        """A short set of most posts means that the few others are overstaffed. Given one row for all of those, the
        LP would move the surplus about among them, so each group that shares staff gets a row too.
        """
        supply, everything = self.x * self.problem.strength(outage), np.arange(len(self.serves))
        for group in _groups(self.serves, without(everything, posts), (supply > 0) & ~self._flat(posts).outside):
            flat = self._flat(without(everything, group))
            if supply[flat.outside].sum() < outage.k + flat.corank - MIN_VIOLATION:
                yield flat


def _groups(serves: Mask, posts: Ints, staff: Mask) -> list[Ints]:
    table = serves[posts][:, staff]
    post, worker = np.nonzero(table)
    roots = grow_forest(np.arange(len(posts)), post, table.argmax(axis=0)[worker], len(posts))[1]
    return [posts[group] for group in groups_of(roots)]
