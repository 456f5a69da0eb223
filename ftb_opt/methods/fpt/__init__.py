"""The FPT method: cheap bounds, a kernel whose size depends on r and k alone, and an exact search of it."""

import functools
import math
from typing import Literal, get_args

import numpy as np

from ftb_opt.methods.fpt.chain import chain_bound
from ftb_opt.methods.fpt.cheapest_first import affordable_depth, cheapest_first_kernel
from ftb_opt.methods.fpt.important import important_elements
from ftb_opt.methods.reductions import solve_by_components
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reasons import Rule
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.support.arrays import Ints, join, without

Kernel = Literal["auto", "cheapest-first", "paper", "none"]
KERNELS = get_args(Kernel)


def refusal(problem: Problem, kernel: str) -> str | None:
    if kernel in ("cheapest-first", "paper") and not problem.is_plain:
        return (
            f"the {kernel} kernel covers neither scenarios nor best effort, nor groups, node failures, terminals, "
            "targets or devices"
        )
    if kernel == "paper" and (problem.safe.any() or (problem.costs != problem.costs[:1]).any()):
        return "the paper kernel holds only without weights and safe elements; use kernel='cheapest-first'"
    return None


def solve_fpt(incumbent: Incumbent, kernel: str) -> None:
    """A kernel that is asked for by name always runs, in full and on the whole ground set."""
    from ftb_opt.methods.fpt.branching import branch_and_bound

    problem = incumbent.problem
    if kernel in ("auto", "none"):
        solve_by_components(incumbent, functools.partial(narrow_down, reduce=kernel == "auto"))
        return
    if not incumbent.is_proven:
        incumbent.context.credit("fpt")
    if kernel == "paper":
        kept = important_elements(problem.matroid, problem.k)
    else:
        kept = cheapest_first_kernel(problem, problem.by_cost, problem.rank)
    _record(incumbent, kernel, problem.rank, problem.elements, kept)
    branch_and_bound(incumbent, kept)


def narrow_down(incumbent: Incumbent, reduce: bool = True, rounds: float = math.inf) -> Ints:
    """The elements that could still be in a better set after about so many `rounds` of the search; none if proven."""
    from ftb_opt.methods.fpt.branching import branch_and_bound

    problem = incumbent.problem
    incumbent.context.credit("fpt")
    candidates = chain_bound(incumbent)
    if reduce and problem.is_plain and not incumbent.is_proven:
        # The rule may only look at a set that holds a whole optimum, or else the best set already is one.
        candidates = problem.by_cost[np.isin(problem.by_cost, join([candidates, incumbent.best]))]
        depth = affordable_depth(problem, len(candidates))
        kept = cheapest_first_kernel(problem, candidates, depth)
        _record(incumbent, "cheapest-first", depth, candidates, kept)
        candidates = kept
    return branch_and_bound(incumbent, candidates, rounds)


def _record(incumbent: Incumbent, kernel: str, depth: int, given: Ints, kept: Ints) -> None:
    incumbent.deduce(Rule.KERNEL, without(given, kept), kernel, depth)
    stats = incumbent.context.stats
    stats.kernel, stats.kernel_size = kernel, (stats.kernel_size or 0) + len(kept)
