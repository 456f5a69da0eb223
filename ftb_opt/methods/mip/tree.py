"""What is left after the root goes to a back end, a core of columns at a time."""

from collections.abc import Callable

import numpy as np

from ftb_opt.methods.mip.core import Core
from ftb_opt.methods.mip.cutoff import Cutoff
from ftb_opt.methods.mip.cuts import Cuts
from ftb_opt.methods.mip.formulation import Formulation, RowsAt
from ftb_opt.methods.mip.heuristic import PrimalHeuristic
from ftb_opt.methods.mip.model_incumbent import ModelIncumbent
from ftb_opt.methods.mip.relaxation import Relaxation
from ftb_opt.methods.mip.symmetry import symmetry_rows
from ftb_opt.problem.rows import Row, most_violated
from ftb_opt.support.arrays import Floats, Ints, join
from ftb_opt.support.deadline import Limit, Stopped

_SMALLEST_CORE = 300  # So few columns cost a solver no more than fewer would.
_CORE_GROWTH = 3  # From one tree to the next, so that the last costs more than all before it.
_CORE_STRETCH = 2  # So many times the columns wanted cost less than a second tree, if they are all that is left.
_MAX_NEAR_TIES = 25  # Each can take a tree of its own. Beyond this many, the solve ends without a proof.
_NO_CEILING = 1e300  # Finite, so that it can be a Fraction.


def solve_tree(relaxation: Relaxation, backend: Callable[[Formulation], None]) -> None:
    """Branch on the columns with the lowest reduced costs, and on more of them while others could matter."""
    incumbent = relaxation.incumbent
    compared: list[Ints] = [incumbent.best]
    per_rank = incumbent.problem.structure.tuning().core_per_rank
    wanted = max(_SMALLEST_CORE, int(per_rank * incumbent.problem.rank))
    while not incumbent.is_proven:
        core, least_left_out = _next_core(relaxation, wanted)
        before = incumbent.cost, len(compared)
        backend(_formulate(relaxation, core, least_left_out, Cutoff(incumbent, compared)))
        is_stuck = least_left_out == np.inf and before == (incumbent.cost, len(compared))
        if not incumbent.is_proven and (is_stuck or len(compared) > _MAX_NEAR_TIES):
            raise Stopped(Limit.PRECISION)
        wanted *= _CORE_GROWTH


def _next_core(relaxation: Relaxation, wanted: int) -> tuple[Core, float]:
    """About `wanted` columns, and the lowest reduced cost among the elements that could matter but are left out."""
    reduced = relaxation.reduced_costs
    alive = join([relaxation.columns[relaxation.lower == 0], relaxation.waiting])
    alive = alive[reduced[alive] <= relaxation.room]
    alive = alive[np.argsort(reduced[alive], kind="stable")]
    count = len(alive) if len(alive) <= _CORE_STRETCH * wanted else wanted
    relaxation.tighten(np.intersect1d(alive[:count], relaxation.waiting))
    core = relaxation.snapshot()
    kept = np.isin(core.columns, join([alive[:count], relaxation.incumbent.best])) | (core.lower > 0)
    return core.narrowed(kept), max(0.0, reduced[alive[count:]].min(initial=np.inf))


def _formulate(relaxation: Relaxation, core: Core, least_left_out: float, cutoff: Cutoff) -> Formulation:
    incumbent, columns = relaxation.incumbent, core.columns
    heuristic = PrimalHeuristic(incumbent, core, relaxation.prices[columns])
    written_out, needed, stronger = _separation(core, incumbent.context.rng)
    symmetry = [] if incumbent.side else symmetry_rows(incumbent.problem, columns)  # A user's rows tell twins apart.
    # A set with an element that is left out costs at least the dual bound plus that element's reduced cost.
    ceiling = relaxation.scale.up(min(relaxation.dual_bound + least_left_out, _NO_CEILING))

    def best() -> Floats:
        return np.isin(columns, incumbent.best).astype(np.float64)

    def found(x: Floats) -> None:
        incumbent.insist(columns[x > 0.5])
        cutoff.note(columns[x > 0.5])

    formulation = Formulation(
        context=incumbent.context,
        costs=cutoff.scale.costs(columns),
        lower=core.lower,
        rows=[*core.rows, *symmetry, *written_out, *cutoff.banning_rows(columns)],
        cutoff=cutoff.value,
        start=best(),
        branching_sums=core.problem.structure.branching_sums(),
        needed=needed,
        stronger=stronger,
        found=found,
        bounded=lambda value: incumbent.raise_bound(min(cutoff.true_bound(value), ceiling)),
        rounded=lambda x: best() if heuristic.at_node(x) and not cutoff.lists_near_ties else None,
        prefers_rounds=core.problem.structure.tuning().solves_in_rounds,
        has_local_search=heuristic.local_search is not None,
    )
    return incumbent.with_side(formulation, columns) if isinstance(incumbent, ModelIncumbent) else formulation


def _separation(core: Core, rng: np.random.Generator) -> tuple[list[Row], RowsAt, RowsAt]:
    """Rows to write out, and the routines for those that are needed and for stronger ones."""
    if whole := core.problem.structure.all_rows():
        return whole, lambda x: most_violated(whole, x, len(whole)), lambda x: []
    cuts = Cuts(core.problem, rng)
    return [], cuts.needed, cuts.in_tree(core.rows)
