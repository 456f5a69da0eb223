"""Reductions that keep an optimum: loops, surplus parallel elements, and the split into components."""

from collections.abc import Callable

import numpy as np

from ftb_opt.problem.incumbent import Incumbent
from ftb_opt.problem.problem import Problem
from ftb_opt.support.arrays import Ints, Mask, groups_of, mask_of, places_in_group


def solve_by_components(
    incumbent: Incumbent, method: Callable[[Incumbent], object], useful: Mask | None = None
) -> None:
    """Run `method` on each connected component, less the elements that are not `useful`."""
    problem = incumbent.problem
    # A terminal or a target can lean on several components.
    ids = problem.matroid.component_ids() if problem.duty.needs_basis else np.zeros(problem.size, dtype=np.int64)
    if useful is not None:
        ids = np.where(useful | mask_of(incumbent.best, problem.size), ids, -1)
    if len(ids) and ids.min() == ids.max() >= 0:
        method(incumbent)
        return
    with incumbent.split(groups_of(ids)) as parts:
        for part in parts:
            part.raise_bound(basis_bound(part.problem))
        for part in sorted(parts, key=lambda part: part.problem.size):
            if not part.is_proven:
                method(part)


def basis_bound(problem: Problem) -> float:
    """Where every feasible set holds a basis, it costs at least as much as the cheapest."""
    if not problem.duty.needs_basis or problem.sketch is not problem.matroid:  # The latter's elimination is slow.
        return problem.cost(problem.by_cost[: problem.least_size])
    return problem.cost(problem.matroid.basis_at(problem.by_cost, problem.rank))


def twin_ids(problem: Problem) -> Ints:
    """Equal numbers for elements that can stand in for each other: parallel, and alike in how they fail."""
    ids = problem.matroid.parallel_ids()
    ranked = np.sort(ids)
    if not (ranked[1:] == ranked[:-1]).any():
        return ids
    groups = map(problem.hazards.lost.__getitem__, range(problem.hazards.group_count))  # Parallels share their nodes.
    for members in [np.flatnonzero(problem.safe), *(threat.lost for threat in problem.threats[1:]), *groups]:
        if len(members):
            refined = np.unique(2 * ids + mask_of(members, problem.size), return_inverse=True)[1]
            ids = np.where(ids < 0, -1, refined)
    return ids


def useful_parallels(problem: Problem) -> Mask:
    """Of each class of twins, the k + 1 cheapest, or the cheapest alone if they are safe.

    A dearer twin in a set can be swapped for an unused cheaper one. If all those are used, one of them
    outlives any failure that the dearer twin outlives, so it can be dropped.
    """
    ids = twin_ids(problem)
    ranked = np.sort(ids)
    if not (ranked[1:] == ranked[:-1]).any():
        return ids >= 0
    order = problem.by_cost
    kept = places_in_group(ids[order]) <= np.where(problem.safe[order], 0, problem.k)
    return mask_of(order[kept], problem.size) & (ids >= 0)
