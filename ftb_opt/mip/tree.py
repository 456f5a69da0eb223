"""What is left after the root goes to a back end, a core of columns at a time."""

from collections.abc import Callable

import numpy as np

from ftb_opt.arrays import Floats, Ints
from ftb_opt.deadline import Limit, Stopped
from ftb_opt.mip.formulation import Formulation
from ftb_opt.mip.heuristics.guide import Guide
from ftb_opt.mip.relaxation import Relaxation
from ftb_opt.mip.scaling import Scale
from ftb_opt.mip.symmetry import symmetry_rows
from ftb_opt.separation.rows import Row

_FIRST_CORE = 6
_MAX_NEAR_TIES = 25
_NEAR_TIE = 1.0
_FLOAT_MARGIN = 0.01


def solve_tree(relaxation: Relaxation, backend: Callable[[Formulation], None]) -> None:
    """Branch on the columns with the lowest reduced costs, and on more of them while others could matter."""
    search = relaxation.search
    seen: list[Ints] = [search.best]
    wanted = _FIRST_CORE * search.problem.rank
    while not search.closed:
        relaxation.tighten(relaxation.cheapest_waiting(wanted, relaxation.room + 1e-6))
        if not relaxation.is_priced and len(seen) > _MAX_NEAR_TIES:
            raise Stopped(Limit.PRECISION)
        known = len(seen)
        cost, priced = search.cost, relaxation.is_priced
        backend(_formulate(relaxation, seen))
        if not (search.closed or priced or search.cost < cost or len(seen) > known):
            raise Stopped(Limit.PRECISION)
        wanted *= 3


def _formulate(relaxation: Relaxation, seen: list[Ints]) -> Formulation:
    search, columns, cuts = relaxation.search, relaxation.columns, relaxation.cuts
    scale, guide = Scale(search), Guide(relaxation)
    rows = relaxation.rows + symmetry_rows(search.problem, columns)
    # A set with a waiting element costs at least the dual bound plus that element's reduced cost.
    least_waiting = relaxation.reduced_costs[relaxation.waiting].min(initial=np.inf)
    ceiling = relaxation.scale.up(min(relaxation.dual_bound + max(least_waiting, 0), 1e300))
    cutoff, margin = scale.down(search.cost), _FLOAT_MARGIN
    near_ties = search.problem.has_exact_costs and not scale.resolves_units
    if scale.resolves_units:
        cutoff -= 0.5
    elif near_ties:
        # The solver cannot tell costs this close apart. So have it list every set near the best, each round
        # banning those already compared exactly, and with them their supersets, which cost no less.
        cutoff, margin = cutoff + _NEAR_TIE, _NEAR_TIE / 2
        inside = [np.flatnonzero(np.isin(columns, known)) for known in seen]
        rows += [Row(at, np.full(len(at), -1), 1 - len(known)) for at, known in zip(inside, seen, strict=True)]

    def best() -> Floats:
        return np.isin(columns, search.best).astype(np.float64)

    def found(x: Floats) -> None:
        search.insist(columns[x > 0.5])
        if near_ties:
            seen.append(columns[x > 0.5])

    def rounded(x: Floats) -> Floats | None:
        cost = search.cost
        guide.round(x)
        return None if search.cost == cost or near_ties else best()

    return Formulation(
        run=search.run,
        costs=scale.costs(columns),
        lower=relaxation.lower,
        rows=rows,
        needed=cuts.needed,
        found=found,
        bounded=lambda value: search.raise_bound(min(scale.up(min(value, cutoff) - margin), ceiling)),
        cutoff=cutoff,
        start=best(),
        stronger=cuts.in_tree(relaxation.rows),
        rounded=rounded,
    )
