"""The cases that the paper solves in polynomial time."""

from collections.abc import Callable

from ftb_opt.matroids.partition import PartitionMatroid
from ftb_opt.problem.incumbent import Incumbent
from ftb_opt.problem.problem import Problem
from ftb_opt.structures.default.low_rank import cheapest_in_low_rank, cheapest_in_truncation
from ftb_opt.structures.partitions.blocks import cheapest_per_block
from ftb_opt.structures.partitions.failures import truncated_blocks
from ftb_opt.support.arrays import Ints


def greedy_basis(problem: Problem) -> Ints:
    return problem.matroid.basis_at(problem.by_cost, problem.rank)


def easy_case(problem: Problem) -> tuple[str, Callable[[Problem], Ints]] | None:
    """What makes the problem easy, and the algorithm for that."""
    if not problem.rank or (not problem.k and len(problem.threats) == 1):
        return "nothing can fail, so the greedy basis is optimal", greedy_basis
    if not problem.is_plain:
        return None
    if isinstance(problem.matroid, PartitionMatroid):
        return "each block of a partition matroid is solved by sorting", cheapest_per_block
    if problem.safe.any():
        return None
    if truncated_blocks(problem.matroid) is not None:
        return "it is a truncated partition matroid of unit capacities", cheapest_in_truncation
    return ("the rank is at most 2", cheapest_in_low_rank) if problem.rank <= 2 else None


def refusal(problem: Problem) -> str | None:
    if easy_case(problem):
        return None
    return (
        "it covers k = 0, partition matroids and, without safe elements, rank 2 or less and truncated "
        "unit partitions; none of them with scenarios or best effort"
    )


def solve_polynomial(incumbent: Incumbent) -> None:
    case = easy_case(incumbent.problem)
    assert case
    incumbent.insist(case[1](incumbent.problem))
    incumbent.declare_optimal()
