"""Hardening as a 0/1 program in SCIP's tree, for where a decision diagram does not apply.

There is a variable for each candidate, and one for each piece, which says that its loss is paid. A piece's loss is paid
unless a candidate crosses each cut between it and the sources. A first solve finds the least loss, and a second the
least cost at that loss.
"""

import math
from dataclasses import replace

import numpy as np

from ftb_opt.methods.mip.backends import load_backend
from ftb_opt.methods.mip.formulation import Formulation
from ftb_opt.problem.exposure import FED, Hardened
from ftb_opt.problem.oracle.rows import EPSILON, MIN_VIOLATION, Row, is_integral
from ftb_opt.problem.oracle.separation import INTEGRAL
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.problem.solve.program import Program
from ftb_opt.problem.weights import RESOLVED_TOTAL
from ftb_opt.support.arrays import Floats, Ints, as_ints, groups_of, join
from ftb_opt.support.deadline import Limit, Stopped

NAME = "scip"
_MARGIN = 0.01  # Off every bound, for the solver's tolerances, in units that it resolves.


def solve_hardening(plan: Hardened, context: SolveContext, has_exact_losses: bool, has_exact_costs: bool) -> None:
    """Floats are compared to nine digits, as in a solve. Exact numbers that need more are left without a proof."""
    exposure = plan.exposure
    costs = np.append(exposure.costs, 0 * exposure.losses)
    losses = np.append(0 * exposure.costs, exposure.losses)
    is_resolved = _minimise(plan, context, losses, [(costs, plan.budget)], is_of_loss=True) or not has_exact_losses
    is_resolved &= _minimise(plan, context, costs, [(losses, plan.loss)], is_of_loss=False) or not has_exact_costs
    if not is_resolved:
        raise Stopped(Limit.PRECISION)
    plan.bound, plan.proved_by = plan.loss, NAME


def _minimise(
    plan: Hardened, context: SolveContext, objective: Ints, limits: list[tuple[Ints, int]], is_of_loss: bool
) -> bool:
    """Figures above what a solver resolves are scaled down. Says whether the proof is of single units."""
    exposure, count = plan.exposure, len(plan.exposure.costs)

    def best() -> int:
        return plan.loss if is_of_loss else plan.cost

    if not best():
        return True
    unit, proven = max(best() / RESOLVED_TOTAL, 1), 0.0
    program = _program(plan, np.minimum(objective, 2 * best()) / unit, limits)

    def needed(v: Floats) -> list[Row]:
        x, paid = v[:count].clip(0, 1), v[count:]
        at_stake = np.flatnonzero((program.upper[count:] > 0) | exposure.is_needed)
        cuts = exposure.light_cuts(x, at_stake[paid[at_stake] < 1 - EPSILON])
        rows = [_cut_row(count, piece, cut) for piece, cut in cuts if paid[piece] + x[cut].sum() < 1 - MIN_VIOLATION]
        return rows or (_exceeded(np.flatnonzero(v > 0.5), limits) if is_integral(v, INTEGRAL) else [])

    def bounded(value: float) -> None:
        nonlocal proven
        proven = max(proven, min(value, formulation.cutoff) - _MARGIN)
        if is_of_loss:
            plan.bound = max(plan.bound, min(math.ceil(proven * unit), plan.loss))

    formulation = Formulation(
        context=context,
        costs=program.costs,
        lower=program.lower,
        rows=[],
        own_model=program,
        has_extras=True,
        cutoff=best() / unit - 0.5,
        needed=needed,
        found=lambda v: plan.offer(np.flatnonzero(v[:count] > 0.5)),
        bounded=bounded,
    )
    load_backend(NAME)(formulation)
    if proven <= best() / unit - 1:
        raise Stopped(Limit.PRECISION)
    return unit == 1


def _program(plan: Hardened, objective: Floats, limits: list[tuple[Ints, int]]) -> Program:
    """With the limits, and the cut around each piece that matters."""
    exposure, count = plan.exposure, len(plan.exposure.costs)
    is_payable = (exposure.losses > 0) & ~exposure.is_needed
    rows: list[tuple[Ints, Floats | Ints, float, float]] = []
    for values, most in limits:
        (columns,), unit = np.nonzero(values), max(most / RESOLVED_TOTAL, 1)
        rows.append((columns, np.minimum(values[columns], 2 * most + 1) / unit, -math.inf, most / unit))
    ends, owners = join([exposure.lows, exposure.highs]), np.tile(exposure.owners, 2)
    around = {int(ends[entries[0]]): owners[entries] for entries in groups_of(np.where(ends == FED, -1, ends))}
    for piece in np.flatnonzero(is_payable | exposure.is_needed).tolist():
        row = _cut_row(count, piece, around.get(piece, as_ints()))
        rows.append((row.elements, row.coefficients, 1, math.inf))
    return replace(Program.of_binaries(objective), upper=np.append(np.ones(count), is_payable)).with_rows(rows)


def _cut_row(count: int, piece: int, candidates: Ints) -> Row:
    columns = np.append(candidates, count + piece)
    return Row(columns, np.ones(len(columns), dtype=np.int64), 1, Reason(Rule.FED_OR_PAID, candidates, data=(piece,)))


def _exceeded(ones: Ints, limits: list[tuple[Ints, int]]) -> list[Row]:
    """Within its tolerance, a solver lets a large limit be overdrawn by a few units. So ban what does that."""
    over = [ones[values[ones] > 0] for values, most in limits if values[ones].sum() > most]
    return [Row(each, np.full(len(each), -1), 1 - len(each), Reason(Rule.BREAKS_MODEL, each)) for each in over]
