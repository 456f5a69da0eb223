"""The voltages of a grid's buses, in words."""

import numpy as np

from ftb_opt.matroids.unknowns import Unknowns
from ftb_opt.problem.accounts import Loss, Plan, Step, loss_of
from ftb_opt.problem.presenter import Presenter
from ftb_opt.support.arrays import Ints, as_ints, mask_of


class VoltagePresenter(Presenter):
    matroid: Unknowns
    noun = "voltage"

    def summary(self) -> str:
        equations = len(self.matroid.equations)
        return f"a grid, {self.size}" + f", {equations:,} with zero injection" * bool(equations)

    def _bus(self, position: int) -> str:
        return self.element(self.matroid.ground[position])

    def loss(self, left: Ints) -> Loss:
        loose = np.flatnonzero(~self.matroid.spanned_at(left, np.arange(len(self.matroid))))
        return loss_of("leaves {} unobserved", "bus", self.matroid.ground, loose, self._bus)

    def plan(self, left: Ints, lost: Ints) -> Plan:
        ground, is_seen = self.matroid.ground, mask_of(left, len(self.matroid))
        steps = [
            Step(
                ground[at],
                f"bus {self._bus(at)}",
                as_ints([at][: is_seen.item(at)]),
                "zero injection" * (not is_seen[at]),
            )
            for at in np.flatnonzero(self.matroid.spanned_at(left, np.arange(len(ground)))).tolist()
        ]
        return Plan(left, "each bus is observed by", steps)
