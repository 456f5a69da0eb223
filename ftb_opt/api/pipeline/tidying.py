"""The last step of a solve: its set loses what it does not need, and takes originals before their copies."""

import numpy as np

from ftb_opt.api.pipeline.posed import Posed
from ftb_opt.methods.trimming import trimmed
from ftb_opt.problem.instance import Copies
from ftb_opt.problem.oracle.failures import first_failure
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.problem.weights import FLOAT_TOLERANCE
from ftb_opt.support.arrays import Ints, join, mask_of, without

_RUNS_IN_A_HURRY = 10


def tidy(posed: Posed, incumbent: Incumbent) -> None:
    """The set is verified after each step, so this may be stopped at any time."""
    problem, fixed = incumbent.problem, posed.selection(posed.required)
    if len(fixed):  # They join the set only now, and may leave others with nothing to do.
        incumbent.best = np.union1d(incumbent.best, fixed)
    _take_first_copies(posed, incumbent, fixed)
    candidates = without(incumbent.best, fixed) if len(fixed) else incumbent.best
    if incumbent.is_proven:  # An optimum can spare only what costs nothing, or too little for floats to tell.
        negligible = 0 if problem.has_exact_costs else incumbent.cost * FLOAT_TOLERANCE
        candidates = candidates[np.asarray(problem.costs[candidates] <= negligible, dtype=bool)]
    if len(incumbent.best) > problem.least_size:
        for smaller in trimmed(problem, incumbent.best, candidates, 1 if incumbent.is_proven else _RUNS_IN_A_HURRY):
            incumbent.take(smaller, problem.cost(smaller))


def _take_first_copies(posed: Posed, incumbent: Incumbent, fixed: Ints) -> None:
    """A keyword can tell an element from its copy, so each exchange is verified: all at once, if they all hold."""
    problem = incumbent.problem
    batches = [_exchanges(posed, incumbent, fixed)] if posed.copies else []
    while batches:
        if not (batch := batches.pop()):
            continue
        taken_out, put_in = map(join, zip(*batch, strict=True))
        exchanged = np.union1d(without(incumbent.best, taken_out), put_in)
        if not first_failure(problem, exchanged):
            incumbent.take(exchanged, problem.cost(exchanged))
        elif len(batch) > 1:
            batches += [batch[::2], batch[1::2]]


def _exchanges(posed: Posed, incumbent: Incumbent, fixed: Ints) -> list[tuple[Ints, Ints]]:
    """For each element with copies, those that the set has, and as many of the first where they differ."""
    problem, exchanges = incumbent.problem, []
    number = np.full(posed.whole.size, -1)
    number[posed.allowed] = problem.elements
    number[posed.allowed[fixed]] = -1
    is_chosen, labels = mask_of(incumbent.best, problem.size), set(posed.labels(incumbent.best))
    for original in posed.copies.originals_of(labels) if isinstance(posed.copies, Copies) else posed.copies:
        if labels.isdisjoint(copies := posed.copies[original]):
            continue
        family = number[posed.ground.positions((original, *copies))]
        family = np.sort(family[family >= 0])
        chosen = family[is_chosen[family]]
        first = family[: len(chosen)]
        if (first != chosen).any() and problem.cost(first) <= problem.cost(chosen):
            exchanges.append((chosen, first))
    return exchanges
