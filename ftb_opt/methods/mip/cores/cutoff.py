"""Which sets a floating-point solver is asked for, and how far its bound is believed."""

from fractions import Fraction

import numpy as np

from ftb_opt.methods.mip.scaling import Scale
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.support.arrays import Ints

# In the solver's units, where the best set costs 10^8 unless costs are whole and small.
_HALF_A_UNIT = 0.5  # Whole costs that improve do so by 1.
_MARGIN = 0.01  # Off every bound, for the solver's tolerances.
_NEAR_TIE = 1.0  # A solver may rank two totals wrongly if they are this close.


class Cutoff:
    """The solver looks for sets below `value`.

    Where exact costs are too fine for it, it `lists_near_ties`: every set near the best is compared exactly, and
    then banned, with its supersets, which cost no less. `compared` gathers those sets from one tree to the next.
    """

    def __init__(self, incumbent: Incumbent, compared: list[Ints]) -> None:
        self.scale, self._compared = Scale(incumbent), compared
        self._origin, self._cost = incumbent.problem.origin, incumbent.cost
        self.lists_near_ties = incumbent.problem.has_exact_costs and not self.scale.resolves_units
        self.value, self._margin = self.scale.down(incumbent.cost), _MARGIN
        if self.scale.resolves_units:
            self.value -= _HALF_A_UNIT
        elif self.lists_near_ties:
            self.value, self._margin = self.value + _NEAR_TIE, _NEAR_TIE / 2
        elif incumbent.own_model:  # Such an objective is proven only to the solver's own tolerances.
            self._margin = 0

    def banning_rows(self, columns: Ints) -> list[Row]:
        rows = []
        for known in self._compared if self.lists_near_ties else []:
            inside = np.flatnonzero(np.isin(columns, known))
            reason = Reason(Rule.COMPARED, known, self._origin, cutoff=self._cost)
            rows.append(Row(inside, np.full(len(inside), -1), 1 - len(known), reason))
        return rows

    def note(self, selection: Ints) -> None:
        if self.lists_near_ties and not any(np.array_equal(selection, known) for known in self._compared):
            self._compared.append(selection)

    def true_bound(self, solvers_bound: float) -> Fraction:
        return self.scale.up(min(solvers_bound, self.value) - self._margin)
