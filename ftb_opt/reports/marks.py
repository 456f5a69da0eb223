"""What a picture or a page shows of an answer: which elements are installed, added, unused and weak."""

from typing import Any, NamedTuple

import numpy as np

from ftb_opt.api.auditing import Audit
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.result import ModelResult, Result, Status, headline, one_result
from ftb_opt.reports.wording import cost_of
from ftb_opt.support.arrays import Ints, join, without
from ftb_opt.support.colours import BLACK, BLUE

Answer = Result | ModelResult | Audit


class Marks(NamedTuple):
    """Each of the `failures` has its elements and its nodes, and `weakness` says what they are.

    `unserved` has the labels of what the set loses with nothing lost, and `scenarios` the names of those that break it.
    """

    title: str
    installed: Ints
    added: Ints
    added_name: str
    unused: Ints
    failures: list[tuple[Ints, tuple[Any, ...]]]
    weakness: str
    unserved: tuple[Any, ...]
    scenarios: set[Any]

    @property
    def chosen(self) -> Ints:
        return np.sort(join([self.installed, self.added]))

    @property
    def weak(self) -> Ints:
        return np.unique(join(elements for elements, _ in self.failures))

    @property
    def roles(self) -> list[tuple[Ints, str, str]]:
        """The parts of the set, each with its name and its colour."""
        return [(self.installed, "installed", BLACK), (self.added, self.added_name, BLUE)]


def marks_of(instance: Instance, answer: Answer) -> Marks:
    ground, unserved = instance.matroid.ground, tuple[Any, ...]()
    if isinstance(answer, Audit):
        chosen, installed = ground.positions(answer.elements), ground.positions(answer.installed)
        title, name, weakness = answer.headline, "not installed" if len(installed) else "in the set", "weak spot"
        spots = [(spot.witness, spot.failed_nodes) for spot in (*answer.weak_spots, *answer.unprotected)]
        scenarios = {spot.scenario for spot in (*answer.weak_spots, *answer.unprotected)}
        unserved = answer.weak_spots[0].lost if answer.witness == () and answer.weak_spots[0].scenario is None else ()
    else:
        result = one_result(answer, ground)
        chosen, installed = ground.positions(result.elements), ground.positions(result.installed)
        title = headline(
            result, f"k = {result.k}: {result.status}" + f", {cost_of(result)}" * (result.cost is not None)
        )
        name, weakness = "added" if len(installed) else "chosen", "cannot be protected"
        spots, scenarios = [(spot, ()) for spot in result.unprotected or ()], {result.scenario}
        if result.status is Status.INFEASIBLE:
            installed, weakness = ground.positions(instance.installed), "witness: no set survives this loss"
            spots = [(result.witness or (), result.failed_nodes)]
    unused = without(np.arange(len(ground)), join([chosen, installed]))
    failures = [(ground.positions(labels), nodes) for labels, nodes in spots]
    title = f"{instance.name}{':' if isinstance(answer, Audit) else ','} {title}" if instance.name else title
    return Marks(title, installed, without(chosen, installed), name, unused, failures, weakness, unserved, scenarios)


def unused_name(shown: int, count: int, which: str = "shortest") -> str:
    return "unused" if shown == count else f"the {which} {shown:,} of {count:,} unused"
