"""The one entry to the heuristics: from a point of the LP to an offer to the search."""

import numpy as np

from ftb_opt.arrays import Floats, Ints
from ftb_opt.mip.heuristics.networks import NetworkSearch
from ftb_opt.mip.heuristics.rounding import rounded
from ftb_opt.mip.relaxation import Relaxation


class Guide:
    """Heuristics over the columns that a relaxation has now, steered by its duals."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.search, self.columns = relaxation.search, relaxation.columns
        self.costs = relaxation.scale.costs(self.columns)
        self.separator, self.rows = relaxation.cuts.needed, list(relaxation.rows)
        self.networks = None
        if NetworkSearch.applies(relaxation.core):
            appeal = relaxation.reduced_costs[self.columns] - 1e-6 * relaxation.x + 1e-9 * self.costs
            potential = relaxation.duals[: relaxation.cuts.permanent_rows]
            self.networks = NetworkSearch(relaxation.core, self.costs, appeal, potential)

    def _best(self) -> Ints:
        return np.flatnonzero(np.isin(self.columns, self.search.best))

    def round(self, x: Floats, kicks: int = 0) -> None:
        if self.networks is None:
            selection = rounded(self.separator, x, self.costs, self.rows)
        else:
            selection = self.networks.rounded(x, self._best())
            if kicks:
                self.search.insist(self.columns[selection])
                selection = self.networks.kicked(selection, kicks, self.search.run.rng)
        self.search.insist(self.columns[selection])
