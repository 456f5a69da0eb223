"""The cases that the paper solves in polynomial time."""

from ftb_opt.problem.problem import Problem
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.problem.solve.structure import EasyCase, Structure
from ftb_opt.support.arrays import Ints


def easy_case(problem: Problem) -> EasyCase | None:
    if not problem.rank or (not problem.k and len(problem.outages) == 1 and problem.job.needs_basis):
        reason = "nothing can fail, so the greedy basis is optimal"
        return EasyCase(reason, lambda: _cheapest_basis(problem))
    return Structure.of(problem).easy_case() if problem.is_plain else None


def _cheapest_basis(problem: Problem) -> Ints:
    """Exact elimination can be slow. A basis of the sketch saves it, if no set of its size is cheaper."""
    order, rank = problem.by_cost, problem.rank
    if problem.sketch is not problem.matroid:
        basis = problem.sketch.basis_at(order, rank)
        if problem.cost(basis) == problem.cost(order[:rank]):
            return basis
    return problem.matroid.basis_at(order, rank)


def refusal(problem: Problem) -> str | None:
    if easy_case(problem):
        return None
    return (
        "it covers k = 0, partition matroids and, without safe elements, rank 2 or less and truncated "
        "unit partitions; none of them with scenarios, best effort, groups, node failures, terminals, sources, "
        "a node's own k, targets or devices"
    )


def solve_polynomial(incumbent: Incumbent) -> None:
    case = easy_case(incumbent.problem)
    assert case
    incumbent.context.credit("polynomial")
    incumbent.insist(case.solve())
    incumbent.declare_optimal()
