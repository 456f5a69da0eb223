"""Rows over the whole ground set, with nothing reduced or fixed, for export."""

from collections.abc import Iterator

import numpy as np

from ftb_opt.methods.mip.backends import load_backend
from ftb_opt.methods.mip.cuts import Cuts
from ftb_opt.methods.mip.formulation import Formulation, RowsAt
from ftb_opt.methods.mip.scaling import Scale
from ftb_opt.problem.jobs import Job
from ftb_opt.problem.oracle.rows import UNSATISFIABLE, Row, flat_row
from ftb_opt.problem.oracle.separation import left_out
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.support.arrays import Floats, Ints, as_ints, join, without
from ftb_opt.support.deadline import checkpoint
from ftb_opt.support.errors import InputError

_MOST_STEPS = 50_000  # About a minute.


def collect_proof(incumbent: Incumbent, rows: list[Row]) -> None:
    """Add to `rows` until no 0/1 point that satisfies them is cheaper than the incumbent."""
    problem, everything = incumbent.problem, incumbent.problem.elements
    if not problem.rank:
        return
    rows += [*Structure.of(problem).first_rows(), *Structure.of(problem).rows_again(incumbent.context.pool.rows)]
    if not incumbent.cost:
        return
    cuts, scale = Cuts(problem, incumbent.context.rng), Scale(incumbent)

    def recorded(separate: RowsAt) -> RowsAt:
        def call(x: Floats) -> list[Row]:
            found = separate(x)
            rows.extend(found)
            return found

        return call

    formulation = Formulation(
        context=incumbent.context,
        costs=scale.costs(everything),
        lower=np.zeros(problem.size),
        rows=list(rows),
        start=np.isin(everything, incumbent.best).astype(np.float64),
        cutoff=scale.down(incumbent.cost) - (0.5 if scale.resolves_units else 0.05),
        follows_root=True,
        needed=recorded(cuts.needed),
        stronger=recorded(cuts.in_tree(rows)),
    )
    load_backend("auto")(formulation)


def has_more_cocircuits(problem: Problem, count: int, rng: np.random.Generator) -> bool:
    """True if random bases show more than `count` cocircuits, which is far quicker than listing them."""
    if not problem.job.needs_basis:
        return False
    seen: set[bytes] = set()
    idle = 0
    while len(seen) <= count and idle < 20:
        order, before = rng.permutation(problem.size), len(seen)
        seen.update(
            row.tobytes() for row in np.packbits(problem.sketch.cocircuits_at(order)[1][:, order.argsort()], axis=1)
        )
        idle = idle + 1 if len(seen) == before else 0
    return len(seen) > count


def every_row(problem: Problem) -> Iterator[Row]:
    """The whole formulation: under each outage, the row of each largest set that falls short."""
    if problem.is_hopeless:
        yield UNSATISFIABLE
        return
    for tier in problem.tiers:
        yield from _rows_of_tier(tier)


def _rows_of_tier(problem: Problem) -> Iterator[Row]:
    cocircuits: list[Ints] = []
    for outage in problem.every_outage():
        job = problem.job.after(outage)
        if not job.needs_basis:
            asked = problem.protection.level_after(problem, job, outage.lost)
            for level in range(max(asked, 1) if problem.keeps_full_rank else 1, asked + 1):
                order = without(problem.elements, outage.lost)
                yield from (flat_row(problem, outage, outside) for outside in _short_sets(problem, job, level, order))
        elif outage is problem.outages[0]:
            for cocircuit in _cocircuits(problem):
                cocircuits.append(cocircuit)
                yield flat_row(problem, outage, cocircuit)
        else:
            yield from (flat_row(problem, outage, cocircuit) for cocircuit in cocircuits)


def _short_sets(problem: Problem, job: Job, level: int, order: Ints) -> Iterator[Ints]:
    """What each largest subset of `order` below `level` leaves out. Any other holds an element that this one lacks."""
    stack, seen = [(as_ints(), as_ints())], set()
    for _ in range(_MOST_STEPS):
        if not stack:
            return
        held, barred = stack.pop()
        if job.level(problem.matroid, held) < level:
            outside = left_out(problem, job, level, held, join([without(order, join([held, barred])), barred]))
            if (key := np.sort(outside).tobytes()) not in seen:
                seen.add(key)
                yield np.sort(outside)
            free = without(outside, barred)
            stack += [(join([held, free[at : at + 1]]), join([barred, free[:at]])) for at in range(len(free))]
    raise InputError("the full model is too large to list; export the rows of the proof instead")


def _cocircuits(problem: Problem) -> Iterator[Ints]:
    matroid, rank = problem.matroid, problem.rank
    # Each hyperplane is reached once, by its greedy basis: an element that is passed over must stay outside.
    stack: list[tuple[Ints, Ints, Ints]] = []
    if rank:
        stack.append((as_ints(), np.flatnonzero(~matroid.spanned_at(as_ints(), problem.elements)), as_ints()))
    while stack:
        checkpoint()
        basis, undecided, passed = stack.pop()
        if len(basis) == rank - 1:
            yield np.sort(join([passed, undecided]))
        elif matroid.rank_at(join([basis, undecided])) >= rank - 1:
            longer = join([basis, undecided[:1]])
            spanned = matroid.spanned_at(longer, undecided)
            stack.append((basis, undecided[~spanned], join([passed, undecided[spanned]])))
            # Whatever would now bring in an element that was passed over has to be passed over too.
            rest = undecided[~spanned]
            barred = np.zeros(len(rest), dtype=bool)
            others = passed
            while len(others):
                inside = matroid.spanned_at(join([longer, others[:1]]), join([others, rest]))
                barred |= inside[len(others) :]
                others = others[~inside[: len(others)]]
            stack.append((longer, rest[~barred], join([passed, rest[barred]])))
