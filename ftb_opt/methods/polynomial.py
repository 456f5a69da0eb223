"""The cases that the paper solves in polynomial time."""

from ftb_opt.problem.incumbent import Incumbent
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.structure import EasyCase


def easy_case(problem: Problem) -> EasyCase | None:
    if not problem.rank or (not problem.k and len(problem.threats) == 1 and problem.duty.needs_basis):
        reason = "nothing can fail, so the greedy basis is optimal"
        return EasyCase(reason, lambda: problem.matroid.basis_at(problem.by_cost, problem.rank))
    return problem.structure.easy_case() if problem.is_plain else None


def refusal(problem: Problem) -> str | None:
    if easy_case(problem):
        return None
    return (
        "it covers k = 0, partition matroids and, without safe elements, rank 2 or less and truncated "
        "unit partitions; none of them with scenarios, best effort, groups, node failures, terminals, targets "
        "or devices"
    )


def solve_polynomial(incumbent: Incumbent) -> None:
    case = easy_case(incumbent.problem)
    assert case
    incumbent.context.credit("polynomial")
    incumbent.insist(case.solve())
    incumbent.declare_optimal()
