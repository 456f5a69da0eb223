"""`export`: the model as an LP or MPS file."""

import itertools
import math
import os
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal, Unpack

from ftb_opt.api.pipeline.entry import entry_point
from ftb_opt.api.pipeline.posed import Posed
from ftb_opt.api.pipeline.posing import pose_weighted, stated
from ftb_opt.api.pipeline.single_solve import SingleSolve
from ftb_opt.formats.stored.atomic import check_output, write_atomically
from ftb_opt.formats.stored.programs import WRITERS, naming_comments
from ftb_opt.methods.choice import MethodChoice
from ftb_opt.methods.mip.exported_rows import collect_proof, every_row, has_more_cocircuits
from ftb_opt.problem.oracle.failures import first_failure, first_set
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.oracle.separation import failure_rows
from ftb_opt.problem.outages import Failure
from ftb_opt.problem.question import Question
from ftb_opt.problem.result import Result, Status
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.problem.weights import check_weights
from ftb_opt.support.arrays import join
from ftb_opt.support.checks import one_of
from ftb_opt.support.deadline import Stopped
from ftb_opt.support.errors import InputError

MAX_ROWS = 10_000
_SOLVERS_RANGE = 1e-6, 1e19
"""Solvers take a cost below this range for 0, and a total of 1e20 for infinite."""


@dataclass(frozen=True)
class Export:
    """How many `rows` were written, and a `note`, also in the file, on what they do and do not guarantee."""

    rows: int
    note: str
    finished: bool = True
    result: Result | None = None


@entry_point
def export(
    matroid: Any,
    k: int | None,
    path: str | os.PathLike[str],
    *,
    rows: Literal["proof", "all"] = "proof",
    time_limit: float | None = None,
    seed: int = 0,
    **question: Unpack[Question],
) -> Export:
    """Write the model to an .lp or .mps file, with a binary variable for each element.

    `rows="proof"` writes the rows that prove the optimum. That is a relaxation: its optimal value is right,
    but a solution of it may not be fault-tolerant. `rows="all"` writes every row, if there are few enough.
    """
    writer = WRITERS[check_output(path, WRITERS)]
    context = SolveContext.of(time_limit, seed)
    question = stated(matroid, question)
    posed = pose_weighted(matroid, k, question)
    ground, weights, unpriced = posed.ground, question["weights"], join([posed.installed, posed.forbidden])
    found: list[Row] = []
    if one_of(rows, ("proof", "all"), "rows") == "all":
        outcome = _all_rows(posed, context, found)
    else:
        outcome = _proof(posed, context, found)
    found = list({row.key: row for row in posed.users_rows(found) if row.rhs > 0}.values())
    found += posed.fixing_rows(with_installed=True)
    costs = [1] * len(ground) if weights is None else check_weights(weights, ground, unpriced).tolist()
    for at in unpriced.tolist():
        costs[at] = 0
    costs, changes = _in_solvers_range(costs, posed, outcome.result)
    if posed.shortfall:
        changes.append(f"No set does the whole job: {posed.shortfall}.")
    outcome = replace(outcome, note=" ".join([outcome.note, *changes]))
    comments = [f"ftb_opt, k = {posed.k}. {outcome.note}", *naming_comments(ground)]
    write_atomically(path, writer(comments, costs, found).encode())
    return replace(outcome, rows=len(found))


def _in_solvers_range(costs: list[Any], posed: Posed, result: Result | None) -> tuple[list[Any], list[str]]:
    """Costs that a solver accepts, under which the same sets are optimal, and what was done to them."""
    low, high = _SOLVERS_RANGE
    if not any(costs) or low <= max(costs) < high / len(costs):
        return costs, []
    exact, changes = [Fraction(cost) for cost in costs], []
    if result and result.elements:
        known = posed.ground.positions(result.elements)
    else:
        first = first_set(posed.problem, posed.problem.by_cost)
        known = posed.answer(posed.problem.elements if isinstance(first, Failure) else first)
    # An element that is dearer than a whole feasible set is in no optimum, and stays so at twice that set's cost.
    cap = 2 * sum((exact[at] for at in known.tolist()), Fraction()) or min(filter(None, exact))
    if max(exact) > cap:
        exact = [min(cost, cap) for cost in exact]
        changes.append("Costs that no optimum can afford are lowered.")
    largest = max(exact)
    if not low <= largest < high / len(costs):
        power = 8 - math.floor(math.log10(largest.numerator) - math.log10(largest.denominator))
        exact = [cost * Fraction(10) ** power for cost in exact]
        changes.append(f"All costs are multiplied by 1e{power}, to be in a solver's range.")
    return [int(cost) if cost.denominator == 1 else float(cost) for cost in exact], changes


def _all_rows(posed: Posed, context: SolveContext, found: list[Row]) -> Export:
    problem = posed.problem
    try:
        with context.deadline.active():
            posed.warn_of_shortfall()
            too_many = has_more_cocircuits(problem, MAX_ROWS, context.rng)
            found += itertools.islice(every_row(problem), 0 if too_many else MAX_ROWS + 1)
    except Stopped as stop:
        return Export(0, f"This is a relaxation: it was stopped ({stop.limit}) before every row was listed.", False)
    if too_many or len(found) > MAX_ROWS:
        raise InputError(f"the full model has over {MAX_ROWS:,} rows; export the rows of the proof instead")
    return Export(0, "This is the whole model: its solutions are exactly the fault-tolerant sets.")


def _proof(posed: Posed, context: SolveContext, found: list[Row]) -> Export:
    problem, single = posed.problem, SingleSolve(posed, context)
    result = single.solve(MethodChoice("mip"))
    everything = problem.elements
    if result.status is Status.INFEASIBLE and (failure := first_failure(problem, everything)):
        found += failure_rows(problem, everything, failure)
        return Export(
            0, "This is a relaxation, and its rows already prove that no set is fault-tolerant.", True, result
        )
    limit = result.limit
    if single.incumbent:
        try:
            with context.deadline.active():
                collect_proof(single.incumbent, found)
        except Stopped as stop:
            limit = stop.limit
    if limit:
        return Export(
            0, f"This is a relaxation, and only a bound: it was stopped ({limit}) before the proof.", False, result
        )
    note = (
        f"This is a relaxation: its rows prove the optimum {result.cost}, but its solutions need not be "
        "fault-tolerant, least of all under other costs or constraints."
    )
    return Export(0, note, True, result)
