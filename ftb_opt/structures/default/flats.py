"""Rows of flats for a fractional point in any matroid, read off one elimination."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from ftb_opt.problem.oracle.rows import MIN_VIOLATION, Row, is_integral
from ftb_opt.problem.outages import Outage
from ftb_opt.problem.problem import Problem
from ftb_opt.structures.default.hall import Hall
from ftb_opt.structures.default.known_flats import Flat, KnownFlats
from ftb_opt.support.arrays import Floats, Ints, Mask

_ROWS_PER_ORDER = 12  # Rows from one basis are much alike.
_NOISE = (0.0, 0.3, 0.9)  # How far x is perturbed for each order that is tried.
_FEW_ELEMENTS = 20  # Up to here, the first order alone is tried.
_HIGH_RANK = 40  # From here on, rows are first looked for between x and the inner point.
_INNER_SHARE = 0.6  # How far that is along the way.
_ENOUGH_ROWS = 6  # With fewer from there, x itself is tried too.
_CRUMB = 0.02  # A smaller supply costs Hall's search an augmenting path, and decides next to nothing.


def falling_orders(supply: Floats, cost_rank: Ints, rng: np.random.Generator, perturbed: bool) -> Iterator[Ints]:
    """The elements by falling supply, the cheapest first among equals; then, if asked, perturbed more and more."""
    for noise in _NOISE if perturbed else _NOISE[:1]:
        yield np.lexsort((cost_rank, -supply.round(6) * (1 - noise * rng.random(len(supply)))))


class FlatRows:
    """Take the greedy basis by falling x. Any T of its elements leave a flat of corank len(T), and what lies
    outside it is the union of their fundamental cocircuits: finding the best T is a Hall surplus problem.

    The `coordinates` of sparse vectors serve in the same way, and give short rows at no cost in elimination.
    """

    is_exact = False

    def __init__(self, problem: Problem, coordinates: Mask | None = None) -> None:
        self.problem = problem
        self.cost_rank = np.argsort(problem.by_cost)
        self.coordinates = coordinates
        self.known = KnownFlats(problem)
        self.inner = np.ones(problem.size)  # A point that violates few rows.

    def __call__(self, x: Floats, rng: np.random.Generator) -> Iterator[Row]:
        """In a high rank the LP dodges the rows found at x itself for hundreds of rounds. Those that still cut on the
        way from x to an inner point are deeper; where there are few, that point moves up.
        """
        if self.problem.rank >= _HIGH_RANK and not is_integral(x):
            between = x + _INNER_SHARE * (self.inner - x)
            between = np.where(np.abs(between - x) < _CRUMB, x, between)
            rows = [row for row in self._rows_at(between, rng) if row.violation(x) > MIN_VIOLATION]
            yield from rows
            if len(rows) >= _ENOUGH_ROWS:
                return
            self.inner = between
        yield from self._rows_at(x, rng)

    def _rows_at(self, x: Floats, rng: np.random.Generator) -> list[Row]:
        problem = self.problem
        by_coordinates = None if self.coordinates is None else Hall(problem, x, self.coordinates)
        is_perturbed = problem.size > _FEW_ELEMENTS and not is_integral(x)

        def search(outage: Outage) -> Iterator[Flat]:
            supply = x * problem.strength(outage)
            if by_coordinates:
                yield from by_coordinates.short_flats(outage, rng.permutation(problem.rank))
            for order in falling_orders(supply, self.cost_rank, rng, is_perturbed and not outage.causes):
                flats = self._candidates(outage, x, order)
                violated = (flat for flat in flats if flat.row(problem, outage).violation(x) > MIN_VIOLATION)
                yield from filter(self._holds, itertools.islice(violated, _ROWS_PER_ORDER))

        return self.known.rows(x, rng, search)

    def _candidates(self, outage: Outage, x: Floats, order: Ints) -> list[Flat]:
        """Short flats of the greedy basis, those that x is furthest from first."""
        supply, table = x * self.problem.strength(outage), self.problem.sketch.cocircuits_at(order)[1]
        cocircuits = np.empty_like(table)
        cocircuits[:, order] = table
        short = cocircuits @ supply < outage.k + 1 - MIN_VIOLATION
        flats = [Flat(cocircuit, 1) for cocircuit in cocircuits[short]]
        chain = np.logical_or.accumulate(cocircuits[::-1], axis=0)
        for at in np.flatnonzero(chain @ supply < outage.k + np.arange(1, len(chain) + 1) - MIN_VIOLATION).tolist():
            flats.append(Flat(chain[at], at + 1))
        shortest_first = np.argsort(cocircuits.sum(axis=1), kind="stable")
        flats += Hall(self.problem, x, cocircuits).short_flats(outage, shortest_first)

        def distance(flat: Flat) -> float:
            lacking = outage.k + flat.corank - float(supply @ flat.outside)
            return lacking / math.sqrt(np.count_nonzero(flat.outside) or 1)

        return sorted({flat.outside.tobytes(): flat for flat in flats}.values(), key=distance, reverse=True)

    def _holds(self, flat: Flat) -> bool:
        """Whether a flat of the sketch is true: it may have a higher rank than it had there."""
        problem = self.problem
        if problem.sketch is problem.matroid:
            return True
        return problem.matroid.rank_at(np.flatnonzero(~flat.outside)) <= problem.rank - flat.corank
