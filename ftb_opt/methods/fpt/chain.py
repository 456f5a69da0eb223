"""The bound that settles generic data at once: the flat rows along the cheapest basis, solved by greedy."""

import numpy as np

from ftb_opt.methods.trimming import trimmed
from ftb_opt.problem.reasons import Rule
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.support.arrays import Ints, as_ints, growing_chunks, join, without

_WORTH_TRIMMING = 300  # With fewer elements for each in the set, the search finds a good set sooner.


def chain_bound(incumbent: Incumbent) -> Ints:
    """Raise the bound, offer a set, and give the elements that could still be in a better one.

    The first j elements of the cheapest basis span a flat outside which k + r - j elements are needed. These
    demands are nested, so meeting the innermost first, each as cheaply as can be, is optimal for all of them.
    Where that set is not feasible, a good one is bought at the price of one verification per element.
    """
    problem = incumbent.problem
    matroid, order, rank = problem.matroid, problem.by_cost, problem.rank
    if not (problem.keeps_full_rank and problem.job.needs_basis) or problem.safe.any():
        _offer_trimmed(incumbent, incumbent.best)
        return order
    basis = matroid.basis_at(order, rank)
    starts = np.flatnonzero(np.isin(order, basis))  # Everything before the j-th lies in the j-th flat.
    relaxed, dearest = as_ints(), []
    for j in reversed(range(rank)):
        missing = problem.k + rank - j - len(relaxed)
        for chunk in growing_chunks(order[starts[j] :], missing + 1):
            chunk = chunk[~np.isin(chunk, relaxed)]
            taken = chunk[~matroid.spanned_at(basis[:j], chunk)][:missing]
            relaxed, missing = join([relaxed, taken]), missing - len(taken)
            if not missing:
                break
        else:
            raise problem.contradiction("too few elements lie outside a flat of a feasible ground set")
        dearest.append(problem.costs[relaxed[-1]])
    bound = problem.cost(relaxed)
    incumbent.raise_bound(bound)  # First, since to verify so small a set can outlast any limit.
    incumbent.offer(relaxed)
    if problem.size > _WORTH_TRIMMING * len(incumbent.best) and not incumbent.is_proven:
        _offer_trimmed(incumbent, np.union1d(relaxed, incumbent.best))
    if incumbent.is_proven:
        return as_ints()
    # An element of the j-th flat can take the place only of one that was chosen for a lower flat's demand.
    displaced = np.maximum.accumulate(np.array(dearest[::-1], dtype=problem.costs.dtype))
    # Flats and limits both grow with j, so an element is tried on one flat: the last whose limit it is over.
    limits = np.searchsorted(problem.costs[order], incumbent.target - bound + displaced, side="right")
    _, *bands, useless = np.split(order, limits)
    inside = (band[matroid.spanned_at(basis[: j + 1], band)] for j, band in enumerate(bands) if len(band))
    too_dear = without(join([useless, *inside]), relaxed)
    incumbent.deduce(Rule.CHAIN, too_dear, basis)
    return without(order, too_dear)


def _offer_trimmed(incumbent: Incumbent, feasible: Ints) -> None:
    *_, smallest = feasible, *trimmed(incumbent.problem, feasible, feasible)
    incumbent.insist(smallest)
