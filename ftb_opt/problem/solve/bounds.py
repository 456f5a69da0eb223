"""Lower bounds that hold although they are computed in floating point."""

import numpy as np

from ftb_opt.support.arrays import NOTHING, Floats, Ints

NO_BOUND = -1e300  # Finite, so that it can be a Fraction.
_SPACING = 2.0**-52  # Of the floats near 1. One operation errs by at most half of this, relatively.
_FURTHER_STEPS = 32  # Converting the costs, the products, and numpy's pairwise sum of up to a billion terms.


def safe_bound(computed: float, size: float, additions: int) -> float:
    """A number that is no higher than the exact value of a sum which was `computed` in floats.

    `size` is the sum of its terms' absolute values, and `additions` the most that any term has gone through. Each
    addition errs by at most half the spacing of the floats near `size`, so twice that for each is enough to take off.
    The other half covers the error of any one reduced cost, so the bound may also be used to fix elements.
    """
    return computed - (additions + _FURTHER_STEPS) * _SPACING * size


def dual_bound(earned: Floats, costs: Floats, load: Floats, forced: Ints = NOTHING, cancelled: float = 0) -> float:
    """The bound that any duals of at least zero prove, whether or not they are optimal.

    Each row has `earned` its dual times its right side. An element's `load` is the sum over the rows of dual times
    coefficient, and its cost less its load is its reduced cost. A set that meets the rows costs at least what they have
    earned, plus its own reduced costs. Those are least if it has just the negative ones, and the `forced` elements.
    Where coefficients are negative, terms of the size `cancelled` have cancelled each other within the loads.
    """
    reduced = costs - load
    counts = reduced <= _SPACING * len(earned) * np.abs(load)  # The others are positive beyond doubt.
    counts[forced] = True
    added = np.minimum(reduced[counts], 0).sum() + np.maximum(reduced[forced], 0).sum()
    size = np.abs(earned).sum() + np.abs(load[counts]).sum() + np.abs(reduced[counts]).sum() + cancelled
    return safe_bound(float(earned.sum() + added), float(size), len(earned))


def room_below(target: float, bound: float) -> float:
    """No set that costs at most the `target` has an element with a higher reduced cost. It errs upwards."""
    return -safe_bound(bound - target, abs(target), 1)
