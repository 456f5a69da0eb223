"""Linear algebra on floats, where a vector near a subspace counts as lying in it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ftb_opt.matroids.fields.exact import as_fraction
from ftb_opt.matroids.fields.rotations import rotated_frame
from ftb_opt.matroids.fields.rounding import Rounding, find_rounding
from ftb_opt.matroids.fields.scaling import unit_rows
from ftb_opt.support.arrays import Array, Floats, Ints, Mask, as_ints, without
from ftb_opt.support.checks import non_negative
from ftb_opt.support.deadline import checkpoint
from ftb_opt.support.errors import InputError, warn

TOLERANCE = 1e-9
_SPARSE_WIDTH = 16
_CLOSE_FACTOR = 1e3
_CLOSE_CALL = "some vectors are nearly dependent, so the answer may hinge on the tolerance; "
_USE_EXACT = "if the entries are exact as written, give them as Fractions or Decimals (--exact for a file)"
_FINE_ROUNDING = 1e-4
"""Short entries are often exact, and come within their last digit of a subspace by chance."""


class Reals:
    """Vectors are rescaled, so that no decision depends on the unit of a vector or of a coordinate."""

    def __init__(self, tolerance: float) -> None:
        self.tolerance = non_negative(tolerance, "tolerance")
        if not 0 < self.tolerance < 1:
            raise InputError(f"tolerance must lie between 0 and 1, not {tolerance!r}")
        self._close = self.tolerance / _CLOSE_FACTOR, self.tolerance * _CLOSE_FACTOR
        self._warning = _CLOSE_CALL + _USE_EXACT

    def encode(self, vectors: Array, labels: Sequence[Any]) -> Array:
        if vectors.dtype == object:  # An integer beside the floats may be past their range.
            exact = [[as_fraction(entry) for entry in row] for row in vectors.tolist()]
            scales = [largest if (largest := max(map(abs, row))) > 1e300 else 1 for row in exact]
            vectors = np.array([[float(e / scale) for e in row] for row, scale in zip(exact, scales, strict=True)])
        vectors = vectors.astype(np.float64)
        rows = unit_rows(vectors, self.tolerance)
        if rounding := find_rounding(vectors, rows):
            self._allow_for(rounding, rows)
        return rows

    def _allow_for(self, rounding: Rounding, rows: Floats) -> None:
        """Exact arithmetic would take rounding errors for rank, so rounded entries get other advice."""
        if self.tolerance >= rounding.error:
            self._close = self.tolerance / 2, self.tolerance * 3
            self._warning = _CLOSE_CALL + f"{rounding.digits} are too few to settle it"
            return
        advice = f"--tolerance {rounding.tolerance:.0e} (tolerance= in Python)"
        if rank := rounding.hidden_rank(rows, self.tolerance):
            self._warning = (
                f"the vectors are nearly dependent: a gap in their singular values shows rank {rank}, blurred as if "
                f"by rounding to {rounding.digits}; if they are rounded, the answer is wrong without {advice}"
            )
            warn(self._warning)
            return
        self._warning = _CLOSE_CALL + f"if the entries are rounded to their {rounding.digits}, pass {advice}"
        if rounding.error < _FINE_ROUNDING:
            self._close = self._close[0], max(self._close[1], rounding.error)

    def _apart(self, distances: Floats) -> Mask:
        if ((distances > self._close[0]) & (distances < self._close[1])).any():
            warn(self._warning)
        return distances > self.tolerance

    def _frame(self, rows: Floats) -> tuple[Ints, Floats]:
        """The pivots, and an orthonormal basis of their span."""
        if _is_large_and_sparse(rows):
            found, frame, distances = rotated_frame(rows, self.tolerance)
        else:
            found, frame, distances = self._projected_frame(rows)
        self._apart(distances)
        return found, frame

    def _projected_frame(self, rows: Floats) -> tuple[Ints, Floats, Floats]:
        """Gram and Schmidt's. It also gives each row's distance from the span of those before it."""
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
        return as_ints(pivots), frame[: len(pivots)], np.array(distances)

    def pivots(self, rows: Array) -> Ints:
        return self._frame(rows)[0]

    def reduce(self, rows: Array) -> tuple[Ints, Mask]:
        pivots, frame = self._frame(rows)
        normals = np.linalg.inv(rows[pivots] @ frame.T).T  # Row i is normal to all pivots but the i-th.
        lengths, others = np.linalg.norm(normals, axis=1), without(np.arange(len(rows)), pivots)
        self._apart(1 / lengths)  # Each pivot's distance from the span of the rest.
        support = np.zeros((len(pivots), len(rows)), dtype=bool)
        support[np.arange(len(pivots)), pivots] = True
        support[:, others] = self._apart(
            np.abs(np.linalg.multi_dot([normals, frame, rows[others].T])) / lengths[:, None]
        )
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


def _is_large_and_sparse(rows: Floats) -> bool:
    """Whether rotations, which start from a whole square of axes, are the faster."""
    count, width = rows.shape
    return _SPARSE_WIDTH <= width <= 4 * count and 4 * int(np.count_nonzero(rows)) < rows.size


def _residuals(rows: Floats, frame: Floats) -> Floats:
    for _ in range(2):  # The second pass restores the orthogonality that rounding loses.
        rows = rows - rows @ frame.T @ frame
    return rows
