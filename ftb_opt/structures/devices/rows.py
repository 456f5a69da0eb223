"""Rows over devices, from the hyperplanes of the matroid that they are made of."""

from collections.abc import Iterator

import numpy as np

from ftb_opt.matroids.devices import Devices
from ftb_opt.problem.oracle.rows import MIN_VIOLATION, Row, flat_row, is_integral
from ftb_opt.problem.problem import Problem
from ftb_opt.structures.default.flats import falling_orders
from ftb_opt.structures.devices.job import DeviceSpan, Targets
from ftb_opt.support.arrays import Floats, Ints, as_ints, join, lengths, without


def count_rows(problem: Problem, devices: Devices) -> list[Row]:
    """The full rank takes at least as many devices as the largest would, and k more."""
    if not (isinstance(problem.job, DeviceSpan) and problem.keeps_full_rank and problem.rank):
        return []
    sizes = lengths(devices.members.starts)
    fewest = int(np.searchsorted(np.cumsum(np.sort(sizes)[::-1]), problem.rank)) + 1
    return [flat_row(problem, problem.outages[0], np.flatnonzero(sizes), fewest)]


class DeviceRows:
    """A hyperplane that misses something to keep needs k + 1 devices that reach outside it.

    The hyperplanes are those of the greedy basis by falling x. Under best effort a device may reach outside one and
    still bring no target or terminal nearer, so there the rows come from failures alone.
    """

    is_exact = False

    def __init__(self, problem: Problem, devices: Devices) -> None:
        self.problem, self.devices = problem, devices
        self.cost_rank = np.argsort(problem.by_cost)
        self.kept: Ints | None = None
        if isinstance(problem.job, DeviceSpan):
            self.kept = np.unique(devices.members.members)
        elif isinstance(problem.job, Targets) and problem.keeps_full_rank:
            self.kept = problem.job.positions

    def __call__(self, x: Floats, rng: np.random.Generator) -> Iterator[Row]:
        if self.kept is None:
            return
        problem, members = self.problem, self.devices.members
        for outage in problem.outages_at(x):
            supply = x * problem.strength(outage)
            for order in falling_orders(supply, self.cost_rank, rng, perturbed=not is_integral(x)):
                parts = self.devices.parts_at(order)[0]
                columns = join([parts, without(self.kept, parts)])
                outside = np.zeros(len(self.devices.base), dtype=bool)
                for cocircuit in self.devices.base.cocircuits_at(columns)[1]:
                    outside[columns] = cocircuit
                    reaching = as_ints(np.unique(members.owners[outside[members.members]]))
                    if outside[self.kept].any() and supply[reaching].sum() < outage.k + 1 - MIN_VIOLATION:
                        yield flat_row(problem, outage, reaching)
