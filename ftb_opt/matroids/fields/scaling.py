"""Float vectors on one scale, so that their ranks depend on neither a row's unit nor a column's."""

import numpy as np

from ftb_opt.support.arrays import Floats, Mask
from ftb_opt.support.errors import warn
from ftb_opt.support.text import some

_ROUND_OFF = np.log2(1e-13)
"""An entry this far below its neighbours may be what is left of a zero. All sizes here are binary logarithms."""
_BELOW_ROUND_OFF = np.log2(1e-22)
_TINY = np.log2(1e-6)
_PLAINLY_REAL = np.log2(1e-2)
_REFITS = 3


def unit_rows(vectors: Floats, tolerance: float) -> Floats:
    """Each vector at length 1, after columns of very different sizes have been brought together."""
    columns = np.abs(vectors).max(axis=0, initial=0)
    rows = _shrunk(vectors)
    spread = min(1e3, max(1e-3 / tolerance, 10))  # Columns this close are far from moving a decision.
    shares = np.abs(rows).max(axis=0, initial=0)
    if any(sizes.max(initial=0) / spread > sizes[columns > 0].min(initial=np.inf) for sizes in (columns, shares)):
        rows = _shrunk(_balanced(vectors, tolerance))
    return rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1)


def _shrunk(vectors: Floats) -> Floats:
    largest = np.abs(vectors).max(axis=1, keepdims=True, initial=0)
    return vectors / np.where(largest > 0, largest, 1)  # The squares in a norm could overflow.


def _balanced(vectors: Floats, tolerance: float) -> Floats:
    """Fit each entry's size as its row's plus its column's (Curtis and Reid), which no change of unit can mislead.

    Round-off must stay out of the fit, or the fit would blow it up.
    """
    with np.errstate(divide="ignore"):
        sizes = np.log2(np.abs(vectors))
    by_rows, by_columns = _below_largest(sizes, 1), _below_largest(_below_largest(sizes, 0), 1)
    noise = _noise_columns(sizes, by_rows.max(axis=0), tolerance)
    sizes[:, noise] = by_rows[:, noise] = by_columns[:, noise] = -np.inf
    # Of the two simple explanations, mixed rows or mixed columns, start from the one that leaves more entries plainly
    # real, and then fewer in doubt.
    view = max(by_rows, by_columns, key=lambda view: (np.sum(view > _PLAINLY_REAL), np.sum(view < _ROUND_OFF)))
    real = view > _ROUND_OFF
    for _ in range(_REFITS):
        view = view - _row_sizes(view, real)[:, None]
        view = _below_largest(_below_largest(view, 0), 1)
        before, real = real, view > _ROUND_OFF / 2
        if (real == before).all():
            break
    # The view differs from the sizes by a row's and a column's shift. Those may lie beyond a float's range.
    shifts = np.subtract(view, sizes, out=np.zeros_like(view), where=np.isfinite(sizes))
    whole = np.floor(shifts)
    return np.where(noise, 0, np.ldexp(vectors, whole.astype(np.int32)) * np.exp2(shifts - whole))


def _below_largest(sizes: Floats, axis: int) -> Floats:
    return sizes - np.nan_to_num(sizes.max(axis=axis, keepdims=True), neginf=0)


def _row_sizes(sizes: Floats, real: Mask) -> Floats:
    """The rows' part of the least-squares fit to the real entries, from the normal equations of the shorter side."""
    turned = len(sizes) < sizes.shape[1]
    known, pattern = np.where(real, sizes, 0), real.astype(np.float64)
    known, pattern = (known.T, pattern.T) if turned else (known, pattern)
    counts = np.maximum(pattern.sum(axis=1), 1)
    means = known.sum(axis=1) / counts
    normal = np.diag(pattern.sum(axis=0) + 1e-6) - (pattern.T / counts) @ pattern
    short_side = np.linalg.solve(normal, known.sum(axis=0) - means @ pattern)
    return short_side if turned else means - pattern @ short_side / counts


def _noise_columns(sizes: Floats, shares: Floats, tolerance: float) -> Mask:
    """The columns to take for round-off, given the largest share that each has of any row."""
    lost = (shares < np.log2(tolerance)) & (shares > np.log2(tolerance) - 10) & (tolerance > 1e-8)
    faint = np.isfinite(shares) & (shares < _ROUND_OFF)
    noise = lost | (faint & (shares > _BELOW_ROUND_OFF) & (sizes.max(axis=0) < _TINY))
    for columns, verdict in ((noise, "round-off, and so for 0"), (faint & ~noise, "real entries in a small unit")):
        if columns.any():
            numbers = some([str(column + 1) for column in np.flatnonzero(columns).tolist()])
            message = (
                f"coordinate {numbers} (counting from 1) is so small beside the others that round-off cannot be told "
                f"from a small unit, and is taken for {verdict}; rescale it if it is real, and drop it if it is not"
            )
            warn(message)
    return noise
