"""What every certifying search does: split cases, fix elements and close cases, depth first.

It knows its bound beforehand, so it needs no heuristics, and no order of the cases is better than another. Floats only
suggest its steps. Each is worked out in integers, and then written at once.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ftb_opt.methods.mip.backends.native.cutting import WHOLE_GAIN, Cutting
from ftb_opt.methods.mip.backends.native.nodes import Box
from ftb_opt.methods.mip.lp.program import PooledProgram, SimplexFailed
from ftb_opt.problem.oracle.rows import EPSILON, Row
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.problem.weights import RESOLVED_TOTAL
from ftb_opt.proof.duals import Duals, WholeDuals
from ftb_opt.proof.steps import Steps
from ftb_opt.support.arrays import NOTHING, Array, Floats, Ints, Mask
from ftb_opt.support.deadline import Limit, Stopped, checkpoint

_ROUGH_BITS = 12  # For duals that need not close their case.
_SCALED_BITS = 27  # Costs that floats do not resolve are scaled so that the aim has so many bits,
_NOISE = Fraction(1, 16)  # and then a bound within this of the aim may lie on either side of it.
_MOST_NEAR_TIES = 2000  # After so many cases that are too close to call, the aim is lowered.


@dataclass(frozen=True, eq=False)
class Claim:
    """No feasible set with the elements that are `bought` costs less than the `aim`, by whole `costs`.

    The `best` set is feasible.
    """

    problem: Problem
    costs: Array
    best: Mask
    bought: Mask
    aim: int

    def cost(self, elements: Mask) -> int:
        return sum(self.costs[elements].tolist())

    def on(self, elements: Ints) -> "Claim":
        arrays = self.costs[elements], self.best[elements], self.bought[elements]
        return Claim(self.problem.restrict(elements), *arrays, self.aim)


@dataclass(eq=False)
class Prover:
    """What the searches of one certificate share. `undercut` hears by how much a set is cheaper than it should be."""

    steps: Steps
    context: SolveContext
    undercut: Callable[[int], None]
    most_nodes: float = math.inf
    can_add_elements: bool = False


class Case(NamedTuple):
    """A part of the search, and the best `duals` that are known for it. It `is_beaten` if they are likely to close it.

    `sums` has the rows that it supposes of some sums of elements, by the sum's number and whether from below.
    It `is_forced` if the other case of its split is beaten.
    """

    box: Box
    duals: Duals
    sums: dict[tuple[int, bool], Row]
    depth: int = 0
    is_beaten: bool = False
    is_forced: bool = False


class PlainCutting(Cutting):
    """It fixes nothing by itself, and leaves a whole point to its caller, who is told of each solve of the LP."""

    on_solve: Callable[[], None] | None = None

    def narrow(self, reduced: Floats, room: float, is_root: bool) -> None:
        if self.on_solve:
            self.on_solve()

    def accept(self, x: Floats, bound: float) -> None:
        self.formulation.found(x)


class Search(ABC):
    """The last of the `open` cases is the one at hand. One of the LP's cost is `unit` of the claim's."""

    def __init__(self, claim: Claim, prover: Prover) -> None:
        self.claim, self.prover, self.steps = claim, prover, prover.steps
        self.unit = 2 ** (claim.aim.bit_length() - _SCALED_BITS) if claim.aim > RESOLVED_TOTAL else 1
        box = Box(claim.bought.astype(np.float64), np.ones(claim.problem.size))
        self.open = [Case(box, Duals([], np.zeros(0), self.unit), {}, is_beaten=True)]
        self._near_ties = 0

    @abstractmethod
    def expand(self) -> None:
        """Close the case at hand, or split it."""

    def prove(self) -> int:
        """The bound that the steps prove. It is below the aim if a limit stops them, or a set undercuts it."""
        prover = self.prover
        with prover.context.deadline.stopping():
            while self.open:
                if self.open[-1].is_beaten and self.closes():
                    continue
                checkpoint()
                prover.context.stats.nodes += 1
                if prover.context.stats.nodes > prover.most_nodes:
                    raise Stopped(Limit.SIZE)
                try:
                    self.expand()
                except SimplexFailed:
                    raise Stopped(Limit.PRECISION) from None
        while self.open:
            duals = self._rough_duals()
            self._lower_aim(duals.least_cost)
            self._close(duals)
        return self.claim.aim

    @property
    def limit(self) -> float:
        """The LP's value above which a case can be closed."""
        aim = self.claim.aim
        return aim - WHOLE_GAIN if self.unit == 1 else float(Fraction(aim, self.unit) + _NOISE)

    def scaled(self, costs: Array) -> Floats:
        """Clipping only touches elements that are dearer than a whole set."""
        return (np.minimum(costs.astype(object), 2 * self.claim.aim) / self.unit).astype(np.float64)

    def change(self, **fields: Box | Duals) -> None:
        self.open[-1] = self.open[-1]._replace(**fields)  # type: ignore[arg-type]

    def found(self, chosen: Mask) -> None:
        """A feasible set."""
        if (cost := self.claim.cost(chosen)) < self.claim.aim:
            self.prover.undercut(self.claim.aim - cost)
            self._lower_aim(cost)

    def settles(self, lp: PooledProgram, x: Floats, bound: float | None) -> bool:
        """Close the case at hand by its duals, or else fix what they can. The LP has no `bound` if it is done."""
        is_near = bound is None or bound > Fraction(self.claim.aim, self.unit) - _NOISE
        if is_near and (self.closes() or self._closes_exactly(lp)):
            return True
        self._fix(self._rough_duals(), x)
        return False

    def closes(self) -> bool:
        case = self.open[-1]
        return any(map(self._closes_by, case.duals.roundings(self.claim.costs, case.box)))

    def split(self, elements: Ints, most: int, cases: list[Case]) -> None:
        self.steps.split(self.claim.problem.origin[elements], most)
        self.open[-1:] = reversed(cases)

    def children(self, variable: int, most: int) -> list[Case]:
        case = self.open[-1]
        boxes = (Box(*(side.astype(np.float64) for side in box)) for box in case.box.split(variable, most + 0.5))
        return [Case(box, case.duals, case.sums, case.depth + 1) for box in boxes]

    def free_element(self, appeal: Floats) -> int:
        """To split on, where the LP's point ties with the aim too closely for its duals."""
        free = np.flatnonzero(self._is_free)
        if not len(free):
            raise Stopped(Limit.PRECISION)
        return int(free[appeal[free].argmax()])

    @property
    def _is_free(self) -> Mask:
        box = self.open[-1].box
        return (box.lower < box.upper)[: self.claim.problem.size]

    def _rough_duals(self) -> WholeDuals:
        case = self.open[-1]
        return case.duals.rounded(self.claim.costs, case.box, _ROUGH_BITS)

    def _lower_aim(self, aim: int) -> None:
        """Every step so far holds for a lower aim too."""
        self.claim = replace(self.claim, aim=min(self.claim.aim, aim))

    def _close(self, duals: WholeDuals) -> None:
        self.steps.leaf(duals)
        self.open.pop()

    def _closes_by(self, duals: WholeDuals) -> bool:
        if duals.least_cost >= self.claim.aim:
            self._close(duals)
        return duals.least_cost >= self.claim.aim

    def _closes_exactly(self, lp: PooledProgram) -> bool:
        case = self.open[-1]
        basic = np.flatnonzero(lp.basis().sides[: lp.size] == 0) if self._is_free.any() else NOTHING
        if self._closes_by(case.duals.solved(self.claim.costs, case.box, basic)):
            return True
        self._near_ties += 1
        if self._near_ties % _MOST_NEAR_TIES == 0:
            self._lower_aim(self.claim.aim - math.ceil(4 * _NOISE * self.unit))
        return False

    def _fix(self, duals: WholeDuals, x: Floats) -> None:
        """Only where the LP's point agrees, so that it stays in the box. One element stays free, to split on."""
        problem, (lower, upper) = self.claim.problem, map(np.copy, self.open[-1].box)
        is_settled = duals.settled(self.claim.aim) & self._is_free
        if np.array_equal(is_settled, self._is_free):
            is_settled[np.flatnonzero(is_settled)[:1]] = False
        zeros = np.flatnonzero(is_settled & (duals.reduced > 0) & (x < EPSILON))
        ones = np.flatnonzero(is_settled & (duals.reduced < 0) & (x > 1 - EPSILON))
        if len(zeros) or len(ones):
            self.steps.fix(duals, problem.origin[zeros], problem.origin[ones])
            upper[zeros], lower[ones] = 0, 1
            self.change(box=Box(lower, upper))
