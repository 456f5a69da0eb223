"""Rows that tighten the LP beyond what feasibility needs."""

from collections import deque
from collections.abc import Sequence
from functools import reduce

import numpy as np

from ftb_opt.methods.mip.formulation import RowsAt
from ftb_opt.problem.oracle.interface import Point
from ftb_opt.problem.oracle.rows import Row, is_integral, most_violated
from ftb_opt.problem.oracle.separation import Separator
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.solve.pool import Pool
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.support.arrays import Floats

_RECENT_POINTS = 4  # Families may also aim at the mean of so many points before the present one.
_TIGHT = 0.01  # In the tree, a row with less slack than this counts as in use,
_MAX_IDLE_CALLS = 10  # and is forgotten after so many calls out of use.


class Cuts:
    """The separation oracle and the families of a problem's structure."""

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self.needed = Separator(problem, rng)
        self._rng = rng
        self._recent: deque[Floats] = deque(maxlen=_RECENT_POINTS)
        self._families = Structure.of(problem).families()

    def stronger(self, x: Floats, known: list[Row]) -> list[Row]:
        """Violated rows of the families. Some are derived from the `known` rows."""
        if is_integral(x):
            return []
        recent = self._recent or [x]
        point = Point(x, reduce(np.add, recent) / len(recent), known, self._rng)
        self._recent.append(x)
        return most_violated((row for family in self._families for row in family(point)), x, self.needed.limit)

    def in_tree(self, start: Sequence[Row]) -> RowsAt:
        """`stronger` for a solver whose LP we cannot see: rows that were tight of late stand in for it."""
        if not self._families:
            return lambda x: []
        pool = Pool(start)

        def stronger(x: Floats) -> list[Row]:
            pool.next_round()
            pool.use(np.flatnonzero([row.violation(x) > -_TIGHT for row in pool.rows]))
            pool.keep(np.flatnonzero(pool.ages <= _MAX_IDLE_CALLS))
            found = self.stronger(x, pool.at(np.flatnonzero(pool.ages == 0)))
            pool.add(found)
            return found

        return stronger
