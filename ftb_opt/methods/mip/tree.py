"""What is left after the root goes to a back end, a core of columns at a time."""

from collections.abc import Callable

import numpy as np

from ftb_opt.methods.mip.core import Core
from ftb_opt.methods.mip.cuts import Cuts
from ftb_opt.methods.mip.formulation import Formulation
from ftb_opt.methods.mip.heuristic import PrimalHeuristic
from ftb_opt.methods.mip.relaxation import Relaxation
from ftb_opt.methods.mip.scaling import Scale
from ftb_opt.methods.mip.symmetry import symmetry_rows
from ftb_opt.problem.rows import Row, most_violated
from ftb_opt.support.arrays import Floats, Ints, join
from ftb_opt.support.deadline import Limit, Stopped

_SMALLEST_CORE = 300
_MAX_NEAR_TIES = 25
_NEAR_TIE = 1.0
_MARGIN = 0.01


def solve_tree(relaxation: Relaxation, backend: Callable[[Formulation], None]) -> None:
    """Branch on the columns with the lowest reduced costs, and on more of them while others could matter."""
    incumbent = relaxation.incumbent
    compared: list[Ints] = [incumbent.best]
    per_rank = incumbent.problem.structure.tuning().core_per_rank
    wanted = max(_SMALLEST_CORE, int(per_rank * incumbent.problem.rank))
    while not incumbent.is_proven:
        core, least_left_out = _next_core(relaxation, wanted)
        before = incumbent.cost, len(compared)
        backend(_formulate(relaxation, core, least_left_out, compared))
        stuck = least_left_out == np.inf and before == (incumbent.cost, len(compared))
        if not incumbent.is_proven and (stuck or len(compared) > _MAX_NEAR_TIES):
            raise Stopped(Limit.PRECISION)
        wanted *= 3


def _next_core(relaxation: Relaxation, wanted: int) -> tuple[Core, float]:
    """About `wanted` columns, and the lowest reduced cost among the elements that could matter but are left out."""
    reduced = relaxation.reduced_costs
    alive = join([relaxation.columns[relaxation.lower == 0], relaxation.waiting])
    alive = alive[reduced[alive] <= relaxation.room]
    alive = alive[np.argsort(reduced[alive], kind="stable")]
    count = len(alive) if len(alive) <= 2 * wanted else wanted  # Twice the columns cost less than a second tree.
    relaxation.tighten(np.intersect1d(alive[:count], relaxation.waiting))
    core = relaxation.snapshot()
    kept = np.isin(core.columns, join([alive[:count], relaxation.incumbent.best])) | (core.lower > 0)
    return core.narrowed(kept), max(0.0, reduced[alive[count:]].min(initial=np.inf))


def _formulate(relaxation: Relaxation, core: Core, least_left_out: float, compared: list[Ints]) -> Formulation:
    incumbent, columns = relaxation.incumbent, core.columns
    scale, heuristic = Scale(incumbent), PrimalHeuristic(incumbent, core, relaxation.scale.costs(columns))
    cuts = Cuts(core.problem, incumbent.context.rng)
    rows = core.rows + symmetry_rows(incumbent.problem, columns)
    needed: Callable[[Floats], list[Row]]
    needed, stronger = cuts.needed, cuts.in_tree(core.rows)
    if whole := core.problem.structure.all_rows():
        rows, needed, stronger = rows + whole, lambda x: most_violated(whole, x, len(whole)), lambda x: []
    # A set with an element that is left out costs at least the dual bound plus that element's reduced cost.
    ceiling = relaxation.scale.up(min(relaxation.dual_bound + least_left_out, 1e300))
    cutoff, margin = scale.down(incumbent.cost), _MARGIN
    near_ties = incumbent.problem.has_exact_costs and not scale.resolves_units
    if scale.resolves_units:
        cutoff -= 0.5
    elif near_ties:
        # The solver cannot tell costs this close apart. So have it list every set near the best, each round
        # banning those already compared exactly, and with them their supersets, which cost no less.
        cutoff, margin = cutoff + _NEAR_TIE, _NEAR_TIE / 2
        inside = [np.flatnonzero(np.isin(columns, known)) for known in compared]
        rows += [Row(at, np.full(len(at), -1), 1 - len(known)) for at, known in zip(inside, compared, strict=True)]

    def best() -> Floats:
        return np.isin(columns, incumbent.best).astype(np.float64)

    def found(x: Floats) -> None:
        incumbent.insist(columns[x > 0.5])
        if near_ties and not any(np.array_equal(columns[x > 0.5], known) for known in compared):
            compared.append(columns[x > 0.5])

    def rounded(x: Floats) -> Floats | None:
        return best() if heuristic.at_node(x) and not near_ties else None

    return Formulation(
        context=incumbent.context,
        costs=scale.costs(columns),
        lower=core.lower,
        rows=rows,
        cutoff=cutoff,
        start=best(),
        branching_sums=core.problem.structure.branching_sums(),
        needed=needed,
        stronger=stronger,
        found=found,
        bounded=lambda value: incumbent.raise_bound(min(scale.up(min(value, cutoff) - margin), ceiling)),
        rounded=rounded,
        has_local_search=heuristic.local_search is not None,
    )
