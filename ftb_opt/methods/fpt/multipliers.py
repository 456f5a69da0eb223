"""A lower bound from flat rows without an LP: price each row, and let every element choose for itself."""

import numpy as np

from ftb_opt.support.arrays import Floats
from ftb_opt.support.deadline import checkpoint

_PATIENCE = 6


def priced_bound(rows: Floats, demands: Floats, costs: Floats, prices: Floats) -> tuple[float, Floats]:
    """The bound that any prices >= 0 give on covering the demands, and the elements' reduced costs."""
    reduced = costs - prices @ rows
    earned = float(prices @ demands)
    return earned + float(np.minimum(reduced, 0).sum()) - 1e-12 * earned, reduced


def improve_prices(
    rows: Floats, demands: Floats, costs: Floats, prices: Floats, aim: float, steps: int
) -> tuple[Floats, Floats]:
    """Subgradient steps towards the bound `aim`. Gives the best prices, and how often each element was chosen."""
    best, reduced = priced_bound(rows, demands, costs, prices)
    usage, pace, idle = (reduced < 0).astype(np.float64), 1.0, 0
    for _ in range(steps):
        checkpoint()
        direction = demands - rows @ usage
        direction[(prices == 0) & (direction < 0)] = 0
        norm = float(direction @ direction)
        if best >= aim or norm < 1e-12:
            break
        trial = np.maximum(prices + pace * (aim - best) / norm * direction, 0)
        bound, reduced = priced_bound(rows, demands, costs, trial)
        usage += 0.15 * ((reduced < 0) - usage)  # Averaging damps the zigzag.
        if bound > best:
            best, prices, pace, idle = bound, trial, min(1.5 * pace, 2), 0
        elif (idle := idle + 1) % (_PATIENCE // 2) == 0:
            pace *= 0.5
    return prices, usage
