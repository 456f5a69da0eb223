"""Blind spots: circuits of unknowns that no working device measures. Each needs k + 1 devices that see into it."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from typing import cast

import numpy as np

from ftb_opt.matroids.devices import Devices
from ftb_opt.matroids.grid import Units
from ftb_opt.matroids.unknowns import Unknowns
from ftb_opt.problem.oracle.rows import EPSILON, MIN_VIOLATION, Row, RowArrays, RowBlock, is_integral
from ftb_opt.problem.outages import Failure, Outage
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.structures.devices.job import Targets
from ftb_opt.structures.grids.lookout import Changes, Lookout
from ftb_opt.support.arrays import Floats, Ints, as_ints, mask_of, runs
from ftb_opt.support.deadline import oracle_call
from ftb_opt.support.sets import NO_SETS, Sets

FRACTIONAL_STEPS = 12  # For each unknown. On an integer point the search is complete.


class Watch:
    """The devices that have some supply under one outage, and the blind spots that they leave."""

    def __init__(self, problem: Problem, outage: Outage, x: Floats) -> None:
        oracle_call()
        devices = cast(Devices, problem.matroid)
        devices = devices if outage.variant is None else devices.variant(outage.variant)
        self.problem, self.outage, self.x = problem, outage, x
        self.system, self.members = cast(Unknowns, devices.base), devices.members
        self.strength, self.need = problem.strength(outage), outage.k + 1 - MIN_VIOLATION
        self.supply: Floats = np.where(x > EPSILON, x, 0) * self.strength
        equations, residues = self.system.small_residues
        self.lookout = Lookout(len(self.system), self.members, equations, residues, self.supply, self.need)

    @cached_property
    def observers(self) -> Sets:
        return self.members.inverted(len(self.system))

    def expect_variants(self) -> None:
        units = cast(Units, self.problem.matroid)
        tails, heads = units.base.lines[1:]
        ends = Sets(len(tails), np.repeat(np.arange(len(tails)), 2), np.stack([tails, heads], axis=1).ravel())
        self.lookout.expect(Changes(ends, units.lost_sights, *units.base.changed_residues))

    def _starts(self) -> Ints:
        """A blind spot matters if it holds a target; or else something that a device sees, one that is not bought if
        the protection is best effort.
        """
        if isinstance(self.problem.job, Targets):
            return self.problem.job.positions
        if self.outage.variant is not None and self.problem.keeps_full_rank:  # It may have taken all sights of one.
            return np.arange(len(self.system))
        is_owed = (self.strength > 0) & (self.x < 1 - EPSILON) | self.problem.keeps_full_rank
        return np.flatnonzero(mask_of(self.members.members[is_owed[self.members.owners]], len(self.system)))

    def blind_spots(self, is_complete: bool = True) -> Sets:
        """The working devices that see into each. Some may come twice."""
        numbers, values, unsure = self.lookout.blind_spots(self._starts(), -1 if is_complete else FRACTIONAL_STEPS)
        circuits = [as_ints(found) for start in unsure.tolist() if is_complete and (found := self._by_algebra(start))]
        if not (len(numbers) or circuits):
            return NO_SETS
        spots = Sets(int(numbers.max(initial=-1)) + 1, numbers, values) + Sets.of(circuits)
        seeing = self.observers.take(spots.members)
        works = self.strength[seeing.members] > 0
        return Sets.from_pairs(len(spots), spots.owners[seeing.owners[works]], seeing.members[works])

    def _by_algebra(self, start: int) -> list[int] | None:
        """The lookout's search with exact elimination, for where the entries cancel."""

        @cache
        def seers(at: int) -> frozenset[int]:
            return frozenset(device for device in self.observers[at].tolist() if self.supply[device])

        waiting, met = [seers(start)], {seers(start)}
        for lost in waiting:
            if self.supply[list(lost)].sum() < self.need:
                border: set[int] = set()
                if circuit := self.system.circuit_through(start, lambda at: seers(at) <= lost, border):  # noqa: B023
                    return circuit
                further = dict.fromkeys(lost | seers(at) for at in sorted(border))
                waiting += [more for more in further if more not in met]
                met.update(further)
        return None

    def rows(self, is_complete: bool = True) -> Sequence[Row]:
        spots = self.blind_spots(is_complete)
        return self.rows_of(spots, [self.outage] * len(spots))

    def rows_of(self, spots: Sets, outages: Sequence[Outage]) -> Sequence[Row]:
        """They are those of `flat_row` for a hyperplane, made all at once."""
        if not len(spots):
            return []
        need, origin = self.outage.k + 1, self.problem.origin
        firsts = np.flatnonzero(spots.first_equals() == np.arange(len(spots)))
        spots = spots.take(firsts)
        most = np.full(len(spots), need) if self.problem.keeps_full_rank else spots.totals(self.strength)
        sides, coefficients = np.minimum(most, need).astype(np.int64), self.strength[spots.members]

        def listed() -> list[Row]:
            parts = runs(spots.members, spots.starts), runs(coefficients, spots.starts), sides.tolist(), firsts.tolist()
            return [
                Row(seeing, own, side, Reason(Rule.FLAT, seeing, origin, (1,), outages[at]))
                for seeing, own, side, at in zip(*parts, strict=True)
            ]

        return RowBlock(RowArrays(spots.starts, spots.members, coefficients, sides), listed)


def blind_spot_failures(problem: Problem, selection: Ints) -> Iterator[Failure]:
    is_chosen = mask_of(selection, problem.size)
    for row in Watch(problem, problem.outages[0], is_chosen.astype(np.float64)).rows():
        yield Failure(row.elements[is_chosen[row.elements]], problem.outages[0])


def nearest_rows(problem: Problem) -> Sequence[Row]:
    """The row of the nearest blind spot of each unknown."""
    return Watch(problem, problem.outages[0], np.zeros(problem.size)).rows()


def shed(problem: Problem, order: Ints) -> Ints:
    """Devices of `order` that keep all that it keeps after any k failures, or in a variant. The last go first."""
    x = mask_of(order, problem.size).astype(np.float64)
    watch = Watch(problem, problem.outages[0], x)
    if problem.variants:
        watch.expect_variants()
    return watch.lookout.shed(order[::-1])


class BlindSpotRows:
    """`in_variants` gives those of the problem's variants, unless they are left to the search for failures."""

    def __init__(self, problem: Problem, in_variants: Callable[[Problem, Floats], Sequence[Row]] | None) -> None:
        self.problem, self.in_variants = problem, in_variants
        self.is_exact = not len(problem.risks) and bool(in_variants or not problem.variants)

    def __call__(self, x: Floats, rng: np.random.Generator) -> Iterator[Row]:
        for outage in self.problem.outages_at(x):
            yield from Watch(self.problem, outage, x).rows(is_integral(x))
        if self.in_variants:
            yield from self.in_variants(self.problem, x)


class Shedding:
    """Drops devices from a feasible set, those that a point wants least first."""

    def __init__(self, problem: Problem, costs: Floats, appeal: Floats, duals: Floats) -> None:
        self.problem, self.costs, self.appeal = problem, costs, appeal

    def rounded(self, x: Floats, feasible: Ints, descend: bool) -> Ints:
        chosen = np.flatnonzero((x > EPSILON) | mask_of(feasible, len(x)))
        return shed(self.problem, chosen[np.lexsort((self.costs[chosen], self.appeal[chosen], -x[chosen].round(6)))])

    def kicked(self, selection: Ints, x: Floats, count: int, rng: np.random.Generator) -> Ints:
        return selection
