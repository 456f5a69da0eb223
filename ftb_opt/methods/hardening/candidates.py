"""Which candidates can matter, and a quick plan from them."""

import numpy as np

from ftb_opt.matroids.graph_loops import grow_forest
from ftb_opt.problem.exposure import FED, Exposure, Hardened
from ftb_opt.support.arrays import Ints, as_ints, distinct, offsets, runs
from ftb_opt.support.deadline import checkpoint


def joins_of(exposure: Exposure) -> tuple[Ints, list[Ints]]:
    """The pairs of pieces that can be joined, each as one number, and for each candidate the places of its own."""
    keys = exposure.lows * len(exposure.losses) + exposure.highs
    pairs, starts = distinct(keys), offsets(np.bincount(exposure.owners, minlength=len(exposure.costs)))
    return pairs, runs(pairs.searchsorted(keys), starts)


def undominated(exposure: Exposure, budget: int) -> Ints:
    """A candidate is of no use if one or two that are kept make all its joins, and cost no more in all.

    A plan can take those in its place, and then loses no more and costs no more.
    """
    costs, joins = exposure.costs.tolist(), joins_of(exposure)[1]
    order = np.lexsort((-np.bincount(exposure.owners, minlength=len(costs)), exposure.costs)).tolist()
    makers: dict[int, list[tuple[int, frozenset[int]]]] = {}  # By join, the cheapest first.
    kept, seen = [], {b""}

    def makers_of(wanted: frozenset[int]) -> list[tuple[int, frozenset[int]]]:
        return min((makers.get(each, []) for each in wanted), key=len)

    def is_dominated(own: frozenset[int], cost: int) -> bool:
        for first_cost, made in makers_of(own):
            rest = own - made
            if not rest or any(first_cost + more <= cost and rest <= other for more, other in makers_of(rest)):
                return True
        return False

    for candidate in order:
        if costs[candidate] <= budget and (key := joins[candidate].tobytes()) not in seen:
            checkpoint()
            seen.add(key)
            if not is_dominated(own := frozenset(joins[candidate].tolist()), costs[candidate]):
                kept.append(candidate)
                for each in own:
                    makers.setdefault(each, []).append((costs[candidate], own))
    return np.sort(as_ints(kept))


def fill_greedily(plan: Hardened) -> None:
    """While any candidate fits the budget and saves something, add the one that saves most for its cost."""
    exposure, count = plan.exposure, len(plan.exposure.losses)
    chosen, left = plan.chosen.tolist(), plan.budget - plan.cost
    losses, roots, bought = exposure.losses.astype(np.float64), np.arange(count), np.isin(exposure.owners, chosen)
    try:
        while True:
            checkpoint()
            roots = grow_forest(roots, exposure.lows[bought], exposure.highs[bought], count)[1]
            lows, highs = roots[exposure.lows], roots[exposure.highs]
            at_stake = np.bincount(roots, losses, count)[np.maximum(lows, highs)] * ((lows == FED) != (highs == FED))
            savings = np.bincount(exposure.owners, at_stake, len(exposure.costs)) * (exposure.costs <= left)
            if not savings.any():
                return
            chosen.append(int(np.argmax(savings / np.maximum(exposure.costs, 1e-9))))
            left, bought = left - int(exposure.costs[chosen[-1]]), exposure.owners == chosen[-1]
    finally:
        plan.offer(np.sort(as_ints(chosen)))
