"""Blind spots: circuits of unknowns that no working device measures. Each needs k + 1 devices that see into it."""

import heapq
import math
from collections.abc import Iterator
from typing import cast

import numpy as np

from ftb_opt.matroids.devices import Devices
from ftb_opt.matroids.unknowns import Unknowns
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.rows import EPSILON, MIN_VIOLATION, Row, flat_row, is_integral
from ftb_opt.problem.threats import Failure, Threat
from ftb_opt.structures.devices.duty import Targets
from ftb_opt.support.arrays import Floats, Ints, as_ints, mask_of
from ftb_opt.support.deadline import checkpoint, oracle_call

_FRACTIONAL_STEPS = 12  # For each unknown. On an integer point the search is complete.


class Watch:
    """Which devices with some `supply` see each unknown, under one threat."""

    def __init__(self, problem: Problem, threat: Threat, x: Floats) -> None:
        oracle_call()
        devices = cast(Devices, problem.matroid)
        self.system = cast(Unknowns, devices.base)
        self.members, self.observers = devices.members, devices.members.inverted(len(self.system))
        strength = problem.strength(threat)
        self.supply: list[float] = (x * strength).tolist()
        self.seers = [frozenset(d for d in seeing if self.supply[d] > EPSILON) for seeing in self.observers.lists()]
        self.need = threat.k + 1 - MIN_VIOLATION
        # A blind spot matters if it holds a target; or else something that a device sees, one that is not bought if
        # the goal is best effort.
        if isinstance(problem.duty, Targets):
            self.starts = problem.duty.positions
        else:
            is_owed = (strength > 0) & (x < 1 - EPSILON) | problem.goal.keeps_full_rank
            self.starts = self.members.union(np.flatnonzero(is_owed))

    def blind_spot(self, start: int, most_steps: float = math.inf) -> list[int] | None:
        """A circuit through `start` whose devices supply too little.

        Lose the devices that see the start. If it is still determined, any circuit through it goes on to a value
        that is known so far, so lose the devices of one such, and so on, the lightest choice first.
        """
        seers, supply = self.seers, self.supply
        queue, met = [(sum(supply[device] for device in seers[start]), 0, seers[start])], {seers[start]}
        while queue and most_steps:
            weight, _, lost = heapq.heappop(queue)
            if weight >= self.need:
                return None
            border: set[int] = set()
            if circuit := self.system.circuit_through(start, lambda at: seers[at] <= lost, border):  # noqa: B023
                return circuit
            for at in sorted(border):
                heavier = weight + sum(supply[device] for device in seers[at] - lost)
                if heavier < self.need and (more := lost | seers[at]) not in met:
                    met.add(more)
                    heapq.heappush(queue, (heavier, len(met), more))
            most_steps -= 1
        return None

    def blind_spots(self, most_steps: float = math.inf) -> Iterator[Ints]:
        """The devices that see into each."""
        seen = set()
        for start in self.starts.tolist():
            if (circuit := self.blind_spot(start, most_steps)) and frozenset(circuit) not in seen:
                seen.add(frozenset(circuit))
                yield as_ints(sorted({device for at in circuit for device in self.observers[at].tolist()}))


def blind_spot_failures(problem: Problem, selection: Ints) -> Iterator[Failure]:
    is_chosen = mask_of(selection, problem.size)
    for devices in Watch(problem, problem.threats[0], is_chosen.astype(np.float64)).blind_spots():
        yield Failure(devices[is_chosen[devices]], problem.threats[0])


def nearest_rows(problem: Problem) -> list[Row]:
    """The row of the nearest blind spot of each unknown."""
    threat = problem.threats[0]
    rows = (
        flat_row(problem, threat, seeing) for seeing in Watch(problem, threat, np.zeros(problem.size)).blind_spots()
    )
    return list({row.key: row for row in rows}.values())


class BlindSpotRows:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.is_exact = problem, not len(problem.hazards)

    def __call__(self, x: Floats, rng: np.random.Generator) -> Iterator[Row]:
        for threat in self.problem.threats_at(x):
            for devices in Watch(self.problem, threat, x).blind_spots(
                math.inf if is_integral(x) else _FRACTIONAL_STEPS
            ):
                yield flat_row(self.problem, threat, devices)


class Shedding:
    """Drops devices from a feasible set. That can open a blind spot only among what the dropped one saw."""

    def __init__(self, problem: Problem, costs: Floats, appeal: Floats, duals: Floats) -> None:
        self.problem, self.costs, self.appeal = problem, costs, appeal

    def rounded(self, x: Floats, feasible: Ints, descend: bool) -> Ints:
        is_chosen = (x > EPSILON) | mask_of(feasible, len(x))
        watch = Watch(self.problem, self.problem.threats[0], is_chosen.astype(np.float64))
        chosen, sights = np.flatnonzero(is_chosen), watch.members.lists()
        for device in chosen[np.lexsort((-self.costs[chosen], -self.appeal[chosen], x[chosen].round(6)))].tolist():
            checkpoint()
            for at in sights[device]:
                watch.seers[at] -= {device}
            is_chosen[device] = any(map(watch.blind_spot, sights[device]))
            for at in sights[device] if is_chosen[device] else ():
                watch.seers[at] |= {device}
        return np.flatnonzero(is_chosen)

    def kicked(self, selection: Ints, x: Floats, count: int, rng: np.random.Generator) -> Ints:
        return selection
