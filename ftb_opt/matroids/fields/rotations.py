"""An orthonormal basis of sparse float vectors, by Givens rotations that skip zeros."""

import math

import cython
import numpy as np

from ftb_opt.support.arrays import Floats, Ints, offsets
from ftb_opt.support.compiled.base import FloatView, Int, float_view, floats, int_view, ints, spend

_ROUND_OFF = cython.declare(cython.double, 2e-16)


def rotated_frame(rows: Floats, tolerance: float) -> tuple[Ints, Floats, Floats]:
    """The rows that are over `tolerance` from the span of earlier ones, a basis of their span, and each distance.

    The axes that are still `free` span what is normal to the pivots so far. A new pivot's shadow on them is
    rotated onto one, which joins the basis. A sparse row has a shadow on few.
    """
    count: Int = rows.shape[0]
    width: Int = rows.shape[1]
    places = np.flatnonzero(rows != 0)
    start = int_view(offsets(np.bincount(places // width, minlength=count)))
    column, entry = int_view(places % width), float_view(rows.ravel()[places])
    axes, free = float_view(np.eye(width).ravel()), int_view(np.arange(width))
    shadow, distances, pivots = floats(width), floats(count), ints(width)
    rank: Int = 0
    for row in range(count):
        square, longest = 0.0, rank
        for at in range(rank, width):
            length = 0.0
            for place in range(start[row], start[row + 1]):
                length += axes[free[at] * width + column[place]] * entry[place]
            shadow[at] = length
            square += length * length
            if abs(length) > abs(shadow[longest]):
                longest = at
        spend((width - rank) * (start[row + 1] - start[row] + 1))
        distances[row] = square
        if square > tolerance * tolerance:
            for at in range(rank, width):
                if at != longest and abs(shadow[at]) > _ROUND_OFF:
                    shadow[longest] = _rotate(
                        axes, free[longest] * width, free[at] * width, width, shadow[longest], shadow[at]
                    )
            free[rank], free[longest], pivots[rank] = free[longest], free[rank], row
            rank += 1
    frame = np.asarray(axes).reshape(width, width)[np.asarray(free, np.int64)[:rank]]
    return np.asarray(pivots, np.int64)[:rank], frame, np.sqrt(distances)


@cython.cfunc
def _rotate(axes: FloatView, first: Int, second: Int, width: Int, along: float, across: float) -> float:
    """Turn two axes so that a shadow on both falls on the first alone, and give its length."""
    length: float = math.sqrt(along * along + across * across)
    cosine, sine = along / length, across / length
    for at in range(width):
        one, other = axes[first + at], axes[second + at]
        axes[first + at], axes[second + at] = cosine * one + sine * other, cosine * other - sine * one
    spend(width)
    return length
