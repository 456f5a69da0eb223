# cython: annotation_typing=False
"""What every hot loop is made of: C arrays when compiled, and lists, which are Python's fastest, when not.

Compiled code trusts its indices, so every array comes in through a `_view` function that checks it. Both forms
give the same answers as long as integers stay under 63 bits. base.pxd has the C types.
"""

from typing import Any

import cython
import numpy as np

from ftb_opt.support.arrays import Array
from ftb_opt.support.compiled.builds import count_interpreted_steps
from ftb_opt.support.deadline import checkpoint

if not cython.compiled:
    Int = int
    IntView = list[int]
    FloatView = list[float]

IS_COMPILED = cython.compiled
_POLL_STEPS = 200_000  # About a millisecond of compiled code.
_unpolled = 0
_SMALL, _BLOCK = 256, 2048  # Small arrays are cut from a block, which takes far less time than to make each.


def ints(size: "Int", fill: "Int" = 0) -> "IntView":
    global _spare_ints
    if not cython.compiled:
        return [fill] * size
    if not 0 < size <= _SMALL:
        return _filled(size, fill, np.int64)
    if len(_spare_ints) < size:
        _spare_ints = _filled(_BLOCK, 0, np.int64)
    values, _spare_ints = _spare_ints[:size], _spare_ints[size:]
    if fill:
        for at in range(size):
            values[at] = fill
    return values


def floats(size: "Int", fill: float = 0.0) -> "FloatView":
    global _spare_floats
    if not cython.compiled:
        return [fill] * size
    if fill or not 0 < size <= _SMALL:
        return _filled(size, fill, np.float64)
    if len(_spare_floats) < size:
        _spare_floats = _filled(_BLOCK, 0, np.float64)
    values, _spare_floats = _spare_floats[:size], _spare_floats[size:]
    return values


def _filled(size: "Int", fill: object, dtype: type) -> Any:
    if not fill:
        return np.zeros(size, dtype)  # The system gives a large array its memory only where that is used.
    values: Array = np.empty(size, dtype)  # np.full takes twice as long on a few values.
    values.fill(fill)
    return values


_spare_ints, _spare_floats = ints(0), floats(0)


def int_view(values: Array, size: "Int" = -1) -> "IntView":
    """The values, to be read only. With a `size`, there must be that many."""
    return _checked(values, np.int64, size)


def float_view(values: Array, size: "Int" = -1) -> "FloatView":
    return _checked(values, np.float64, size)


def index_view(values: Array, limit: "Int", size: "Int" = -1) -> "IntView":
    """As `int_view`, for values that will index something of length `limit`."""
    view = int_view(values, size)
    for at in range(len(view)):
        if not 0 <= view[at] < limit:
            raise IndexError(f"a hot loop was given the index {view[at]} into {limit} values")
    return view


def _checked(values: Array, dtype: type, size: "Int") -> Any:
    array: Array = np.ascontiguousarray(values, dtype)
    if array.ndim != 1 or 0 <= size != len(array):
        raise ValueError(f"a hot loop was given an array of shape {array.shape}, not ({size if size >= 0 else 'n'},)")
    return (array if array.flags.writeable else array.copy()) if cython.compiled else array.tolist()


def spend(steps: "Int") -> None:
    """Count steps of work, and poll the deadline now and then. Polling also lets Ctrl-C and other threads in."""
    global _unpolled
    _unpolled += steps
    if _unpolled >= _POLL_STEPS:
        steps, _unpolled = _unpolled, 0
        checkpoint()
        if not cython.compiled:
            count_interpreted_steps(steps)
