"""A flat gives a row under every outage, and one that is short under one is often short under others."""

import itertools
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from ftb_opt.problem.oracle.rows import MIN_VIOLATION, Row, flat_row
from ftb_opt.problem.outages import Outage
from ftb_opt.problem.problem import Problem
from ftb_opt.support.arrays import Floats, Mask

_MOST_FLATS, _MOST_ENTRIES = 500, 10**7  # Beyond either, the oldest are forgotten.
_ENOUGH_ROWS = 10  # With so many from the known flats, no new one is sought.
_ENOUGH_FLATS = 20  # With so many new ones, no further outage is searched.
_MOST_ROWS = 50


class Flat(NamedTuple):
    """Without the elements `outside` it, the rank is lower by the `corank` or more."""

    outside: Mask
    corank: int

    def row(self, problem: Problem, outage: Outage) -> Row:
        return flat_row(problem, outage, np.flatnonzero(self.outside), self.corank)


class KnownFlats:
    """To try them all under all outages takes less time than to search under one."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._flats: dict[bytes, Flat] = {}
        self._most = min(_MOST_FLATS, _MOST_ENTRIES // max(problem.size, 1))

    def rows(self, x: Floats, rng: np.random.Generator, search: Callable[[Outage], Iterable[Flat]]) -> list[Row]:
        """Rows that x may violate. `search` gives flats that are short under an outage."""
        bare, *others = outages = self.problem.outages_at(x)
        if not others:
            return [flat.row(self.problem, bare) for flat in search(bare)]
        if len(rows := self._violated(x, outages)) >= _ENOUGH_ROWS:
            return rows
        enough = len(self._flats) + _ENOUGH_FLATS
        for outage in [bare, *(others[at] for at in rng.permutation(len(others)))]:
            self._flats.update((flat.outside.tobytes(), flat) for flat in search(outage))
            if len(self._flats) >= enough:
                break
        rows = self._violated(x, outages)
        while len(self._flats) > self._most:
            del self._flats[next(iter(self._flats))]
        return rows

    def _violated(self, x: Floats, outages: list[Outage]) -> list[Row]:
        if not (flats := list(self._flats.values())):
            return []
        used, outside = np.flatnonzero(x), np.array([flat.outside for flat in flats])
        supplies = np.array([(x * self.problem.strength(outage))[used] for outage in outages])
        needs = np.add.outer([flat.corank for flat in flats], [outage.k for outage in outages])
        lacking = needs - outside[:, used] @ supplies.T
        short, under = np.nonzero(lacking > MIN_VIOLATION)
        distances = lacking[short, under] / np.sqrt(1 + outside.sum(axis=1))[short]
        rows = (flats[short[at]].row(self.problem, outages[under[at]]) for at in np.argsort(-distances, kind="stable"))
        # Best effort may ask for less than the corank.
        return list(itertools.islice((row for row in rows if row.violation(x) > MIN_VIOLATION), _MOST_ROWS))
