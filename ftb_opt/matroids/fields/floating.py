"""Linear algebra on floats, where a vector near a subspace counts as lying in it."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from ftb_opt.arrays import Array, Floats, Ints, Mask, as_ints
from ftb_opt.checks import non_negative
from ftb_opt.deadline import checkpoint
from ftb_opt.errors import InputError, ModelWarning
from ftb_opt.matroids.fields.exact import as_fraction

TOLERANCE = 1e-9
CLOSE_FACTOR = 1e3
CLOSE_CALL = (
    "some vectors are nearly dependent, so the answer may hinge on the tolerance; give exact entries "
    "(integers, Fractions or Decimals; --exact for a file) to settle it"
)


class Reals:
    """Vectors are scaled to unit length, so that no decision depends on a vector's units."""

    def __init__(self, tolerance: float) -> None:
        self.tolerance = non_negative(tolerance, "tolerance")
        if not 0 < self.tolerance < 1:
            raise InputError(f"tolerance must lie between 0 and 1, not {tolerance!r}")

    def encode(self, vectors: Array, labels: Sequence[Any]) -> Array:
        if vectors.dtype == object:  # Scale first: an integer beside the floats may be past their range.
            exact = [[as_fraction(entry) for entry in row] for row in vectors.tolist()]
            vectors = np.array(
                [[float(e / scale) for e in row] for row in exact for scale in [max(map(abs, row)) or 1]]
            )
        rows = vectors.astype(np.float64)
        largest = np.abs(rows).max(axis=1, keepdims=True)
        rows /= np.where(largest > 0, largest, 1)  # The squares in a norm could overflow.
        return rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1)

    def _apart(self, distances: Floats) -> Mask:
        if ((distances > self.tolerance / CLOSE_FACTOR) & (distances < self.tolerance * CLOSE_FACTOR)).any():
            warnings.warn(CLOSE_CALL, ModelWarning, stacklevel=1)
        return distances > self.tolerance

    def _frame(self, rows: Floats) -> tuple[Ints, Floats]:
        """The pivots, and an orthonormal basis of their span."""
        frame = np.empty((min(rows.shape), rows.shape[1]))
        pivots: list[int] = []
        distances = []
        for number, row in enumerate(rows):
            if len(pivots) == len(frame):
                break
            checkpoint()
            residual = _residuals(row, frame[: len(pivots)])
            distances.append(np.linalg.norm(residual))
            if distances[-1] > self.tolerance:
                frame[len(pivots)] = residual / distances[-1]
                pivots.append(number)
        self._apart(np.array(distances))
        return as_ints(pivots), frame[: len(pivots)]

    def pivots(self, rows: Array) -> Ints:
        return self._frame(rows)[0]

    def reduce(self, rows: Array) -> tuple[Ints, Mask]:
        pivots, frame = self._frame(rows)
        normals = np.linalg.inv(rows[pivots] @ frame.T).T  # Row i is normal to all pivots but the i-th.
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        support = self._apart(np.abs(normals @ frame @ rows.T))
        support[:, pivots] = np.eye(len(pivots), dtype=bool)
        return pivots, support

    def spanned(self, span: Array, rows: Array) -> Mask:
        return ~self._apart(np.linalg.norm(_residuals(rows, self._frame(span)[1]), axis=1))

    def directions(self, rows: Array) -> Ints:
        # Parallel unit vectors have nearly the same shadow, up to sign, on any fixed direction.
        probe = np.cos(np.arange(1, rows.shape[1] + 1) ** 2)
        shadows = np.abs(rows @ probe) / np.linalg.norm(probe)
        ids = np.where(rows.any(axis=1), np.arange(len(rows)), -1)
        order = np.argsort(shadows, kind="stable")
        for close in np.split(order, np.flatnonzero(np.diff(shadows[order]) > 2 * self.tolerance) + 1):
            close = close[ids[close] >= 0]
            while len(close) > 1:
                parallel = self.spanned(rows[close[:1]], rows[close])
                ids[close[parallel]] = close[0]
                close = close[~parallel]
        return ids


def _residuals(rows: Floats, frame: Floats) -> Floats:
    for _ in range(2):  # The second pass restores the orthogonality that rounding loses.
        rows = rows - rows @ frame.T @ frame
    return rows
