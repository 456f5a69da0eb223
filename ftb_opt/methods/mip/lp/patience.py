"""When to stop adding rows to an LP."""

from typing import NamedTuple


class Patience(NamedTuple):
    """Stronger rows are sought while the last `rounds` closed this `share` of the gap each."""

    rounds: int
    share: float
    is_root: bool = False

    def has_run_out(self, bounds: list[float], limit: float) -> bool:
        if len(bounds) <= self.rounds:
            return False
        return bounds[-1] - bounds[-1 - self.rounds] <= self.rounds * self.share * (limit - bounds[-1])


NO_PATIENCE = Patience(0, 0)
