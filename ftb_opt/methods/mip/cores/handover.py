"""What is left after the root goes to a back end, a core of columns at a time."""

import functools
import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from ftb_opt.methods.mip.backends import Backend
from ftb_opt.methods.mip.cores.core import Core
from ftb_opt.methods.mip.cores.cutoff import Cutoff
from ftb_opt.methods.mip.cores.symmetry import symmetry_rows
from ftb_opt.methods.mip.cuts import Cuts
from ftb_opt.methods.mip.formulation import Formulation, RowsAt, RowsFrom
from ftb_opt.methods.mip.heuristics.primal import PrimalHeuristic
from ftb_opt.methods.mip.own_model.model_incumbent import ModelIncumbent
from ftb_opt.methods.mip.root.relaxation import Relaxation
from ftb_opt.methods.mip.scaling import Scale
from ftb_opt.problem.oracle.rows import Row, counted_rows, joined_rows, most_violated, renumbered
from ftb_opt.problem.oracle.separation import Separator
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.problem.weights import Cost
from ftb_opt.support.arrays import Floats, Ints, join, mask_of, without
from ftb_opt.support.deadline import Limit, Stopped

_SMALLEST_CORE = 300  # So few columns cost a solver no more than fewer would.
_CORE_GROWTH = 3  # From one tree to the next, so that the last costs more than all before it.
_CORE_STRETCH = 2  # So many times the columns wanted cost less than a second tree, if they are all that is left.
_MOST_REACH = 10  # For the same reason, a core grows by up to this factor to hold the columns that may matter.
_MAX_NEAR_TIES = 25  # Each can take a tree of its own. Beyond this many, the solve ends without a proof.


class Aid(Enum):
    """How much of our own work a back end is given."""

    FULL = auto()
    """The root's rows, set and bound, on the elements that its reductions leave."""
    ROWS_AND_START = auto()
    """Rows that every feasible set satisfies, and good sets. The back end proves the bound, over all elements."""
    NONE = auto()
    """The oracle's lazy rows alone, which is the textbook model."""


def solve_tree(relaxation: Relaxation, backend: Backend) -> None:
    """Branch on the columns with the lowest reduced costs, and on more of them while others could matter."""
    problem = relaxation.incumbent.problem
    first = max(_SMALLEST_CORE, int(Structure.of(problem).tuning().core_per_rank * problem.rank))

    cores = (_next_core(relaxation, first * _CORE_GROWTH**step) for step in itertools.count())
    _solve_cores(relaxation.incumbent, cores, backend, Aid.FULL)


def solve_whole(incumbent: Incumbent, backend: Backend, aid: Aid, root: Core | None = None) -> None:
    """On all elements at once, with the rows of a `root` that has kept them all, or with no root before it."""
    problem = incumbent.problem
    costs = Scale(incumbent).costs(problem.elements)
    if root is None:
        rows = [] if aid is Aid.NONE else Structure.of(problem).first_rows()
        root = Core(problem, problem.elements, problem.size, Reason(Rule.TRIED), rows, 0 * costs, costs, np.zeros(0))
    _solve_cores(incumbent, itertools.repeat((root, costs, math.inf)), backend, aid)


def _solve_cores(incumbent: Incumbent, cores: Iterator[tuple[Core, Floats, Cost]], backend: Backend, aid: Aid) -> None:
    """Each core comes with the costs for its heuristics, and the least cost of a set that leaves it."""
    compared: list[Ints] = [incumbent.best]
    while not incumbent.is_proven:
        core, prices, ceiling = next(cores)
        before, cutoff = (incumbent.cost, len(compared)), Cutoff(incumbent, compared)
        backend(_formulate(incumbent, core, prices, ceiling, cutoff, aid))
        is_stuck = ceiling == math.inf and before == (incumbent.cost, len(compared))
        if not incumbent.is_proven and (is_stuck or len(compared) > _MAX_NEAR_TIES):
            raise Stopped(Limit.PRECISION)


def _next_core(relaxation: Relaxation, wanted: int) -> tuple[Core, Floats, Cost]:
    """About `wanted` columns, their prices, and the least cost of a better set that has another, or infinity."""
    reduced = relaxation.reduced_costs
    alive = join([relaxation.columns[relaxation.lower == 0], relaxation.waiting])
    alive = alive[reduced[alive] <= relaxation.room]
    alive = alive[np.argsort(reduced[alive], kind="stable")]
    likely = np.count_nonzero(reduced[alive] < Structure.of(relaxation.core).tuning().core_reach * relaxation.room)
    wanted = min(max(wanted, int(likely)), _MOST_REACH * wanted)
    count = len(alive) if len(alive) <= _CORE_STRETCH * wanted else wanted
    relaxation.tighten(without(alive[:count], relaxation.columns))
    core = relaxation.snapshot()
    is_kept = mask_of(join([alive[:count], relaxation.incumbent.best]), len(reduced))[core.kept] | (core.lower > 0)
    ceiling: Cost = math.inf
    if count < len(alive):  # A set with an element that is left out costs the dual bound plus its reduced cost.
        ceiling = relaxation.scale.up(relaxation.dual_bound + max(0.0, reduced[alive[count]]))
    core = core.narrowed(is_kept, relaxation.deduce(Rule.CORE, core.kept[is_kept], ceiling))
    return core, relaxation.prices[core.kept], ceiling


def _bare(incumbent: Incumbent, core: Core, ceiling: Cost, cutoff: Cutoff, needed: RowsAt) -> Formulation:
    """The costs, the lazy rows, and the way back to the incumbent."""
    columns = core.kept

    def found(x: Floats) -> None:
        incumbent.insist(columns[x > 0.5])
        cutoff.note(columns[x > 0.5])

    def fixed(fixed_columns: Ints, data: tuple[object, ...], parts: list[Reason]) -> None:
        incumbent.deduce(Rule.TREE_ROOT, core.lift(fixed_columns), *data, parts=parts, cutoff=ceiling)

    return Formulation(
        fixed=fixed,
        context=incumbent.context,
        costs=cutoff.scale.costs(columns),
        lower=core.lower,
        rows=cutoff.banning_rows(columns),
        needed=needed,
        has_whole_costs=cutoff.scale.resolves_units,
        found=found,
        bounded=lambda value: incumbent.raise_bound(min(cutoff.true_bound(value), ceiling)),
    )


def _formulate(
    incumbent: Incumbent, core: Core, prices: Floats, ceiling: Cost, cutoff: Cutoff, aid: Aid = Aid.FULL
) -> Formulation:
    if aid is Aid.NONE:
        return _bare(incumbent, core, ceiling, cutoff, Separator(core.problem, incumbent.context.rng))
    columns, has_no_root = core.kept, Structure.of(core.problem).tuning().solves_in_rounds
    heuristic = PrimalHeuristic(incumbent, core, prices)
    written_out, needed, stronger, derived = _separation(core, incumbent.context.rng)
    # A user's rows tell twins apart, and a solver that sees all rows needs no help.
    breaks_symmetry = aid is Aid.FULL and not (incumbent.own_model or has_no_root)
    symmetry = symmetry_rows(incumbent.problem, columns) if breaks_symmetry else []

    departures = _departures(incumbent, columns) if aid is Aid.FULL and not has_no_root else []

    def best() -> Floats:
        return mask_of(core.apply(incumbent.best), len(columns)).astype(np.float64)

    bare = _bare(incumbent, core, ceiling, cutoff, needed)
    formulation = replace(
        bare,
        rows=joined_rows(core.rows, symmetry, departures, written_out, bare.rows),
        cutoff=cutoff.value,
        start=best(),
        branching_sums=Structure.of(core.problem).branching_sums(),
        counted_rows=counted_rows(core.rows[: len(core.first_duals)]) if len(core.first_duals) else 0,
        derived=derived,
        stronger=stronger,
        rounded=lambda x: best() if heuristic.at_node(x) and not cutoff.lists_near_ties else None,
        beside=lambda x: best() if heuristic.beside(x) and not cutoff.lists_near_ties else None,
        best=best,
        follows_root=not has_no_root,
        prefers_rounds=has_no_root and aid is Aid.FULL,  # Between rounds, our own reductions fix elements.
        is_done=lambda: incumbent.is_proven,
        has_local_search=heuristic.local_search is not None,
    )
    if incumbent.context.team and not cutoff.lists_near_ties:
        formulation.elsewhere = functools.partial(_formulate_alone, core.on_its_own(), prices, heuristic.best)
    return incumbent.with_own_model(formulation, core) if isinstance(incumbent, ModelIncumbent) else formulation


def _departures(incumbent: Incumbent, columns: Ints) -> list[Row]:
    """Only a tree gets this row. It rules out the best set, which the root's LP must always hold."""
    if not incumbent.departure:
        return []
    number = np.full(incumbent.problem.size, -1)
    number[columns] = np.arange(len(columns))
    return renumbered([incumbent.departure], number)


def _formulate_alone(core: Core, prices: Floats, best: Ints, context: SolveContext) -> Formulation:
    """The same `best` set gives the same scale. Symmetries of the core alone are not those of the whole problem."""
    incumbent = Incumbent(core.problem, context, best)
    return replace(_formulate(incumbent, core, prices, math.inf, Cutoff(incumbent, [])), rows=core.rows)


def _separation(core: Core, rng: np.random.Generator) -> tuple[list[Row], RowsAt, RowsAt, RowsFrom]:
    """Rows to write out, and the routines for those that are needed, stronger and derived."""
    if whole := Structure.of(core.problem).all_rows():
        return whole, lambda x: most_violated(whole, x, len(whole)), lambda x: [], lambda x, known: []
    cuts = Cuts(core.problem, rng)
    return [], cuts.needed, cuts.in_tree(core.rows), cuts.stronger
