"""The path of least loss within each budget, through a decision diagram.

Put a price on money, in units of loss. The cheapest path from each state at that price, less the price of the budget,
bounds the loss of every affordable plan through that state. So few beginnings of plans stay below a target that is near
the best bound. Of those that reach one state, only the ones that no other beats in both cost and loss go on. All
budgets share one pass.
"""

import math
from collections.abc import Sequence

import numpy as np

from ftb_opt.methods.hardening.diagram import Diagram
from ftb_opt.problem.exposure import Hardened
from ftb_opt.support.arrays import Array, Floats, Ints, Mask, as_ints
from ftb_opt.support.deadline import checkpoint

NAME = "diagram"
MOST_PATHS = 30_000_000  # In one pass. Beyond this, the MIP is the better search.
_FIRST_PRICES, _FINER_PRICES = 32, 16
_FIRST_SHARE, _GROWTH = 1 / 4, 3  # The first target is above the bound by this share of what a candidate saves.
_MARGIN = 1e-11  # Of the terms of a bound, for the rounding of floats.


def solve_in_diagram(diagram: Diagram, plans: Sequence[Hardened]) -> None:
    """Prove each plan, unless the paths are too many."""
    exposure = plans[0].exposure
    costs, budgets = exposure.costs, as_ints([plan.budget for plan in plans])
    prices = _best_prices(diagram, costs, budgets)
    ahead = _cheapest_paths(diagram, costs, prices, keeps_all=True)
    margins = _MARGIN * (int(exposure.losses.sum()) + prices * int(costs.sum()))
    for plan, bound in zip(plans, ahead[0][0] - prices * budgets - margins, strict=True):
        plan.bound = max(plan.bound, diagram.lasting_loss + max(math.ceil(bound), 0))
    steps = _FIRST_SHARE * prices * float(np.median(costs) if len(costs) else 0)
    while len(open_ := np.flatnonzero([not plan.proved_by for plan in plans])):
        targets = [min(plans[at].loss, plans[at].bound + math.ceil(steps[at])) for at in open_.tolist()]
        ceilings = np.array(targets) - diagram.lasting_loss + (prices * budgets + margins)[open_]
        found = _search(diagram, costs, budgets[open_], prices[open_], [each[:, open_] for each in ahead], ceilings)
        if found is None:
            return
        for at, target, chosen in zip(open_.tolist(), targets, found, strict=True):
            plans[at].offer(chosen)
            plans[at].bound = min(plans[at].loss, target + 1)
            if plans[at].loss <= target:
                plans[at].proved_by = NAME
            steps[at] = _GROWTH * max(steps[at], (plans[at].loss - target) / _GROWTH**4)


def _cheapest_paths(diagram: Diagram, costs: Ints, prices: Floats, keeps_all: bool = False) -> list[Floats]:
    """For each state and price, the least loss plus priced cost from there on. Of the first layer, or else of all."""
    ahead = [np.zeros((1, len(prices)))]
    for candidate, successors, losses in reversed(diagram.layers):
        checkpoint()
        without, with_it = ahead[-1][successors] + losses[:, :, None]
        ahead[len(ahead) * keeps_all :] = [np.minimum(without, with_it + prices * costs[candidate])]
    return ahead[::-1]


def _best_prices(diagram: Diagram, costs: Ints, budgets: Ints) -> Floats:
    """The bound is concave in the price, so the best one lies between the neighbours of the best on a grid."""
    paid, steps = costs[costs > 0], [int(layer.losses.max()) for layer in diagram.layers]
    if not (len(paid) and any(steps)):
        return np.zeros(len(budgets))
    lowest, highest = min(filter(None, steps)) / float(paid.max()) / 10, sum(steps) / float(paid.min())
    grid = np.append(0, np.geomspace(lowest, highest, _FIRST_PRICES))
    best = np.argmax(_cheapest_paths(diagram, costs, grid)[0] - grid * budgets[:, None], axis=1)
    finer = np.linspace(grid[np.maximum(best - 1, 0)], grid[np.minimum(best + 1, _FIRST_PRICES)], _FINER_PRICES, axis=1)
    bounds = _cheapest_paths(diagram, costs, finer.ravel())[0].reshape(finer.shape) - finer * budgets[:, None]
    return finer[np.arange(len(budgets)), bounds.argmax(axis=1)]


def _search(
    diagram: Diagram, costs: Ints, budgets: Ints, prices: Floats, ahead: list[Floats], ceilings: Floats
) -> list[Ints] | None:
    """For each budget, the best plan among the paths that stay below some budget's ceiling."""
    states, spent, lost = np.zeros((3, 1), dtype=np.int64)
    trail, count = [], 0
    for (candidate, successors, losses), rest in zip(diagram.layers, ahead[1:], strict=True):
        checkpoint()
        lost, width = (lost + losses[:, states]).ravel(), len(states)
        states, spent = successors[:, states].ravel(), np.concatenate([spent, spent + costs[candidate]])
        values = (rest - ceilings).T.take(states, axis=1) + lost + prices[:, None] * spent
        (kept,) = np.nonzero(((values <= 0) & (spent <= budgets[:, None])).any(axis=0))
        kept = kept[np.lexsort((lost[kept], spent[kept], states[kept]))]
        kept = kept[_are_unbeaten(states[kept], lost[kept])]
        states, spent, lost = states[kept], spent[kept], lost[kept]
        trail.append((candidate, width, kept.astype(np.int32)))
        if (count := count + len(kept)) > MOST_PATHS:
            return None
    return [_traced(trail, last - 1) for last in spent.searchsorted(budgets, side="right").tolist()]


def _are_unbeaten(states: Ints, lost: Ints) -> Mask:
    """Of paths in the order of state and cost, those that lose less than all before them in their state."""
    keys = np.sort(lost).searchsorted(lost) - states * len(lost)
    return keys < np.minimum.accumulate(np.append(len(lost), keys))[:-1]


def _traced(trail: list[tuple[int, int, Array]], path: int) -> Ints:
    """The candidates of one of the last paths. There is none at -1."""
    chosen = []
    for candidate, width, kept in reversed(trail if path >= 0 else []):
        is_taken, path = divmod(kept.item(path), width)
        chosen += [candidate] * is_taken
    return np.sort(as_ints(chosen))
