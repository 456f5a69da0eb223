"""How far float entries seem to have been rounded, and the tolerance that this calls for."""

import math
from dataclasses import dataclass

import numpy as np

from ftb_opt.support.arrays import Floats

_SAMPLE = 20_000
_LEAST_DIGITS, _MOST_DIGITS = 3, 12
_GAP = 30
_MAX_WORK = 2 * 10**9


@dataclass(frozen=True)
class Rounding:
    """`digits` says in words how the entries are written, and `error` is how far that can move a unit vector."""

    digits: str
    error: float

    @property
    def tolerance(self) -> float:
        """Errors add up along a dependency, so leave room for a few."""
        return 10.0 ** math.ceil(math.log10(3.5 * self.error))

    def hidden_rank(self, rows: Floats, tolerance: float) -> int | None:
        """The rank at a wide gap in the singular values, if rounding covers those below, and the tolerance not."""
        if rows.size * min(rows.shape) > _MAX_WORK:
            return None
        values = np.linalg.svd(rows, compute_uv=False)
        rank = int(np.count_nonzero(values > self.error * math.sqrt(len(rows))))
        is_gap = 0 < rank < len(values) and values[rank - 1] > _GAP * values[rank]
        return rank if is_gap and values[rank] > tolerance else None


def find_rounding(vectors: Floats, rows: Floats) -> Rounding | None:
    """None for full precision, and for numbers such as 0.5 that are too short to have been rounded.

    `rows` are the same vectors as they are used, rescaled.
    """
    step = max(1, vectors.size // _SAMPLE)
    vectors, rows = np.abs(vectors[::step]), np.abs(rows[::step])
    nonzero = (vectors > 1e-200) & (vectors < 1e200)
    entries = vectors[nonzero]
    leading = np.floor(np.log10(entries))
    digits = np.full(len(entries), _MOST_DIGITS + 1)
    for count in range(_MOST_DIGITS, 0, -1):
        shifted = entries / 10.0 ** (leading + 1 - count)
        digits[np.abs(shifted - np.rint(shifted)) < 2e-15 * shifted] = count
    most, decimals = int(digits.max(initial=0)), int((digits - 1 - leading).max(initial=0))
    if not _LEAST_DIGITS <= most <= _MOST_DIGITS or decimals < 1:
        return None
    # Whichever limit more entries run up against is the one that they were rounded to.
    if np.count_nonzero(digits - 1 - leading == decimals) >= np.count_nonzero(digits == most):
        words, halves = f"{decimals} decimal{'s' * (decimals > 1)}", 0.5 * 10.0**-decimals
    else:
        words, halves = f"{most} digits", 0.5 * 10.0 ** (leading + 1 - most)
    errors = np.zeros(vectors.shape)
    errors[nonzero] = halves / entries * rows[nonzero]
    error = float(np.linalg.norm(errors, axis=1).max())
    return Rounding(words, error) if 0 < error < 0.005 else None
