# cython: annotation_typing=False
"""What the hot loops are made of: C arrays when compiled, and lists, which are Python's fastest, when not.

Compiled code trusts its indices, so every array comes in through a `_view` function that checks it. Both forms
give the same answers as long as integers stay under 63 bits. primitives.pxd has the C types.
"""

from typing import Any

import cython
import numpy as np

from ftb_opt.support.arrays import Array, Ints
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
    for at in range(size if fill else 0):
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


class IntList:
    """A list that grows: the first `size` of its `items`."""

    def __init__(self) -> None:
        self.items = ints(64)
        self.size = 0

    def append(self, value: "Int") -> None:
        if self.size == len(self.items):
            self._grow()
        self.items[self.size] = value
        self.size += 1

    def pop(self) -> "Int":
        self.size -= 1
        return self.items[self.size]

    def _grow(self) -> None:
        longer = ints(4 * self.size)
        longer[: self.size] = self.items
        self.items = longer

    def array(self) -> Ints:
        return np.array(self.items[: self.size], np.int64)


class Heap:
    """Some of the numbers below `limit`, the lowest key first. The first `size` of its `items` are in it."""

    def __init__(self, limit: "Int") -> None:
        self.items, self.place, self.keys = ints(limit), ints(limit, -1), floats(limit)
        self.size = 0

    def push(self, item: "Int", key: float) -> None:
        """Add an item, or lower its key."""
        if self.place[item] < 0:
            self.place[item] = self.size
            self.size += 1
        self.keys[item] = key
        self._rise(item, self.place[item])

    def pop(self) -> "Int":
        """Let the gap at the top sink to a leaf, and the last item rise from there."""
        first, at = self.items[0], 0
        self.size -= 1
        while 2 * at + 1 < self.size:
            child = 2 * at + 1
            if child + 1 < self.size and self.keys[self.items[child + 1]] < self.keys[self.items[child]]:
                child += 1
            self.items[at] = self.items[child]
            self.place[self.items[at]] = at
            at = child
        if self.size:
            self._rise(self.items[self.size], at)
        self.place[first] = -1
        return first

    def clear(self) -> None:
        while self.size:
            self.size -= 1
            self.place[self.items[self.size]] = -1

    def _rise(self, item: "Int", at: "Int") -> None:
        while at and self.keys[self.items[(at - 1) >> 1]] > self.keys[item]:
            self.items[at] = self.items[(at - 1) >> 1]
            self.place[self.items[at]] = at
            at = (at - 1) >> 1
        self.items[at], self.place[item] = item, at
