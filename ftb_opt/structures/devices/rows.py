"""Rows over devices, from the hyperplanes of the matroid that they are made of."""

from collections.abc import Iterator

import numpy as np

from ftb_opt.matroids.devices import Devices
from ftb_opt.problem.oracle.rows import MIN_VIOLATION, Row, flat_row, is_integral
from ftb_opt.problem.problem import Problem
from ftb_opt.structures.default.flats import falling_orders
from ftb_opt.structures.devices.job import DeviceSpan, Targets
from ftb_opt.support.arrays import Floats, Ints, Mask, join, lengths, without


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
        self.sketch = devices.base.sketch() if problem.keeps_full_rank else devices.base
        self.kept: Ints | None = None
        if isinstance(problem.job, DeviceSpan):
            self.kept = np.unique(devices.members.members)
        elif isinstance(problem.job, Targets) and problem.keeps_full_rank:
            self.kept = problem.job.positions

    def __call__(self, x: Floats, rng: np.random.Generator) -> Iterator[Row]:
        if self.kept is None:
            return
        problem = self.problem
        for outage in problem.outages_at(x):
            supply = x * problem.strength(outage)
            seen: set[bytes] = set()
            for order in falling_orders(supply, self.cost_rank, rng, perturbed=not is_integral(x)):
                reaching = self._reaching(order, self.kept)
                for outside in reaching[reaching @ supply < outage.k + 1 - MIN_VIOLATION]:
                    if outside.tobytes() not in seen and self._falls_short(np.flatnonzero(~outside)):
                        seen.add(outside.tobytes())
                        yield flat_row(problem, outage, np.flatnonzero(outside))

    def _reaching(self, order: Ints, kept: Ints) -> Mask:
        """For each hyperplane of the greedy basis that misses something to keep, the devices that reach outside it."""
        members, parts = self.devices.members, self.devices.parts_at(order)[0]
        columns = join([parts, without(kept, parts)])
        cocircuits = self.sketch.cocircuits_at(columns)[1]
        outside = np.zeros((len(cocircuits), len(self.sketch)), dtype=bool)
        outside[:, columns] = cocircuits
        outside = outside[outside[:, kept].any(axis=1)]
        hyperplanes, entries = np.nonzero(outside[:, members.members])
        reaching = np.zeros((len(outside), len(members)), dtype=bool)
        reaching[hyperplanes, members.owners[entries]] = True
        return reaching

    def _falls_short(self, inside: Ints) -> bool:
        """What falls short in the sketch may not in truth."""
        job = self.problem.job
        return self.sketch is self.devices.base or job.level(self.devices, inside) < job.ideal(self.problem)
