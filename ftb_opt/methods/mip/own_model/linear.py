"""A user's own linear model in our root and SCIP's tree. One of its fault-tolerant sets is the problem."""

import math
from dataclasses import replace

import numpy as np

from ftb_opt.methods.mip.backends import load_backend
from ftb_opt.methods.mip.cores.handover import solve_tree
from ftb_opt.methods.mip.formulation import LazyRows
from ftb_opt.methods.mip.lp.program import SimplexFailed
from ftb_opt.methods.mip.own_model.model_incumbent import ModelIncumbent
from ftb_opt.methods.mip.root.phases import solve_root
from ftb_opt.methods.mip.root.relaxation import Relaxation
from ftb_opt.problem.oracle.failures import first_set
from ftb_opt.problem.oracle.rows import renumbered
from ftb_opt.problem.outages import Failure
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.protection import FULL_RANK
from ftb_opt.problem.reasons import Rule
from ftb_opt.problem.reduction import restriction
from ftb_opt.problem.solve.program import Program
from ftb_opt.support.arrays import NOTHING, Floats, Ints, as_ints, join, without


class Unsuited(Exception):
    """The model's first LP has no optimum. Its own library has the means to tell unbounded from infeasible."""


def solve_program(program: Program, problem: Problem, variables: Ints, others: LazyRows, start: Floats | None) -> bool:
    """Solve a program in which these `variables` choose a set of a problem that has one. False means no solution.

    An element whose variable is -1 is free. `others` has the lazy rows of any other sets, and gets the reports.
    """
    useful = np.flatnonzero(~problem.matroid.spanned_at(NOTHING, problem.elements))  # To us, a loop is just an extra.
    no_loops = restriction(problem, useful, Rule.NO_LOOPS)
    model, place = _with_elements_first(program, variables[useful])
    problem = replace(no_loops.problem, costs=_guiding_costs(model, len(useful)))
    for protection in dict.fromkeys((FULL_RANK, problem.protection)):  # Best effort may ask for just as much.
        problem = replace(problem, protection=protection)
        if not isinstance(survivor := first_set(problem, problem.by_cost), Failure):
            break
    else:
        raise problem.contradiction("the ground set was feasible, and now it is not")
    reported = None

    def report() -> None:
        nonlocal reported
        if incumbent.has_solution and incumbent.solution is not reported:
            others.found((reported := incumbent.solution)[place])
            others.valued(incumbent.cost)
        if math.isfinite(incumbent.bound) and (incumbent.has_solution or not incumbent.is_proven):
            others.bounded(incumbent.cost if incumbent.is_proven else incumbent.bound)

    def completed(v: Floats, costs: Floats) -> Floats:
        v = v.copy()
        v[place] = others.completed(v[place], costs[place])
        return v

    placed = LazyRows(
        context=others.context,
        completed=completed,
        needed=lambda v: renumbered(others.needed(v[place]), place),
        stronger=lambda v: renumbered(others.stronger(v[place]), place),
    )
    incumbent = ModelIncumbent(problem, model, placed, survivor, report)
    if start is not None:
        v = np.zeros(len(model))
        v[place], v[: len(useful)] = start, np.append(start, 1)[variables[useful]]
        incumbent.offer_solution(v)
    incumbent.offer(survivor)
    relaxation = Relaxation(incumbent)
    try:
        relaxation.solve()  # Any ray moves extras alone, so once this LP has an optimum, no later one is unbounded.
    except SimplexFailed:
        raise Unsuited from None
    others.context.credit("root")
    solve_root(relaxation)
    with others.context.phase():
        solve_tree(relaxation, load_backend("scip"))
    return incumbent.has_solution


def _with_elements_first(program: Program, variables: Ints) -> tuple[Program, Ints]:
    """The program with a plain binary of its own for each element, and the new place of each old variable."""
    is_first = np.isin(np.arange(len(variables)), np.unique(variables, return_index=True)[1])
    order = join([np.where(is_first, variables, -1), without(np.arange(len(program)), variables[variables >= 0])])
    model, place = program.on(order), np.argsort(np.where(order < 0, len(order), order))[: len(program)]
    rows: list[tuple[Ints, Floats | Ints, float, float]] = [
        (as_ints([element, place[variables[element]]]), as_ints([1, -1]), 0, 0)
        for element in np.flatnonzero(~is_first & (variables >= 0)).tolist()
    ]
    lower, upper = model.lower[: len(variables)], model.upper[: len(variables)]
    for element in np.flatnonzero((lower > 0) | (upper < 1)).tolist():
        rows.append((as_ints([element]), as_ints([1]), lower[element], upper[element]))
    lower[:], upper[:] = 0, 1
    return model.with_rows(rows), place


def _guiding_costs(model: Program, size: int) -> Floats | Ints:
    """The elements' costs as heuristics can take them. They are integers only if every solution's objective is one."""
    is_binary = model.is_integer & (model.lower >= 0) & (model.upper <= 1)
    is_whole = (model.costs == np.rint(model.costs)).all() and is_binary[model.costs != 0].all()
    costs = np.maximum(model.costs[:size], 0)
    return costs.astype(np.int64) if is_whole and np.abs(model.costs).sum() < 2**50 else costs
