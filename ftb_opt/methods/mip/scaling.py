"""Costs as floats for a solver, and a solver's bounds as true bounds."""

from fractions import Fraction

import numpy as np

from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.problem.weights import RESOLVED_TOTAL
from ftb_opt.support.arrays import Floats, Ints

_SCALED_TOTAL = 10**8


class Scale:
    """Integer costs go to a solver as they are while it can tell one total from the next. Others are scaled
    so that the best set costs 10^8, far above the solvers' absolute tolerances. A user's own model comes scaled.
    """

    def __init__(self, incumbent: Incumbent) -> None:
        self._problem, self._own_model = incumbent.problem, incumbent.own_model
        self._total = incumbent.cost
        is_small = self._own_model is not None or incumbent.cost <= RESOLVED_TOTAL
        self.resolves_units = incumbent.problem.has_exact_costs and is_small
        self._unit = Fraction(1) if self.resolves_units or self._own_model else Fraction(incumbent.cost) / _SCALED_TOTAL

    def costs(self, elements: Ints) -> Floats:
        if self._own_model:
            return self._own_model.costs[elements]
        # Clipping only touches elements that are dearer than a whole solution.
        costs = np.minimum(self._problem.costs[elements], 2 * self._total)
        if self.resolves_units:
            return costs.astype(np.float64)
        return (costs / self._total).astype(np.float64) * _SCALED_TOTAL

    def down(self, cost: float) -> float:
        return float(Fraction(cost) / self._unit)

    def up(self, value: float) -> Fraction:
        return Fraction(value) * self._unit
