"""What is on the map, and the numbers by which the script knows it."""

from functools import cached_property

import numpy as np

from ftb_opt.api.pipeline.auditor import WeakSpot
from ftb_opt.problem.words.maps import Map
from ftb_opt.reports.page.subject import Subject
from ftb_opt.support.arrays import Ints, as_ints, join, without

MOST_DRAWN = 100_000
_MOST_UNUSED = 2000

Things = dict[str, list[int]]
"""The numbers of some "links", "sites" and "units"."""


class Atlas:
    """On a network's map, the set's elements are the first `links`, and some unused ones follow.

    On a grid's, all lines are links, and the set's elements are the `units` that stand at its sites.
    """

    def __init__(self, subject: Subject, plane: Map) -> None:
        self.plane, self._ground = plane, subject.posed.ground
        chosen, whole = subject.chosen, subject.posed.whole
        self._numbers = np.full(whole.size, -1)
        self._numbers[chosen] = np.arange(len(chosen))
        if plane.sites:
            self.links, self.units = np.arange(len(plane.tails)), chosen
        else:
            unused = plane.shortest(without(whole.elements, chosen), min(_MOST_UNUSED, 3 * len(plane.points)))
            self.links, self.units = join([chosen, unused]), as_ints()

    def of_elements(self, positions: Ints) -> Things:
        """Those that are in the set."""
        numbers = [number for number in self._numbers[positions].tolist() if number >= 0]
        return {"links": [], "units": numbers} if self.plane.sites else {"links": numbers}

    def of_spot(self, spot: WeakSpot) -> Things:
        """A link that is only lost with its site has not failed itself."""
        plane, elements = self.plane, self._ground.positions(spot.witness)
        if plane.sites:
            line = self._lines_by_scenario.get(spot.scenario)
            return self.of_elements(elements) if line is None else {"links": [line], "units": []}
        if not spot.failed_nodes:
            return self.of_elements(elements)
        dead = plane.find(spot.failed_nodes)
        alone = elements[~(np.isin(plane.tails[elements], dead) | np.isin(plane.heads[elements], dead))]
        return self.of_elements(alone) | {"sites": dead.tolist()}

    @cached_property
    def _lines_by_scenario(self) -> dict[str, int]:
        return {name: line for line, name in enumerate(self.plane.sites.outages if self.plane.sites else ())}


def atlas_of(subject: Subject) -> Atlas | None:
    """None for a job that has no map, or where there is no set or too large a one."""
    if not subject.found or len(subject.found.elements) > MOST_DRAWN:
        return None
    plane = subject.words.map(subject.instance, subject.chosen)
    return Atlas(subject, plane) if plane and len(plane.points) else None
