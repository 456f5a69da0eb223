"""Progress and the gap limit for a user's own model."""

import logging
import math
from collections.abc import Callable

from ftb_opt.api.own_models.views import View
from ftb_opt.problem.result import Progress
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.support.checks import checked_gap
from ftb_opt.support.deadline import Limit, Stopped

_log = logging.getLogger(__name__)


class Watch:
    """The objective and the bound of a running solve, in the user's terms. It reports them, and stops at the `gap`."""

    def __init__(
        self, view: View, context: SolveContext, gap: float, progress: Callable[[Progress], None] | None
    ) -> None:
        self.view, self.context, self.gap, self.progress = view, context, checked_gap(gap), progress
        self.objective: float | None = None
        self.bound: float | None = None

    def valued(self, scaled: float) -> None:
        self._update(self.view.scaled.restore(scaled), self.bound)

    def bounded(self, scaled: float) -> None:
        self._update(self.objective, self.view.scaled.restore(scaled))

    def _update(self, objective: float | None, bound: float | None) -> None:
        if (objective, bound) == (self.objective, self.bound):
            return
        self.objective, self.bound = objective, bound
        _log.debug("own model: objective %s, bound %s", objective, bound)
        if self.progress:
            known = -self.view.sign * math.inf if bound is None else bound
            self.progress(Progress(self.context.deadline.elapsed, objective, known))
        if objective is not None and bound is not None:
            is_open = self.view.sign * (objective - bound) > 0 and not math.isclose(objective, bound)
            if is_open and abs(objective - bound) <= self.gap * abs(objective):
                raise Stopped(Limit.GAP)
