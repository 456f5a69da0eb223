"""The loop over the bytes of a MATLAB table, which finds its cells and reads the plain numbers among them."""

from typing import NamedTuple

import cython
import numpy as np

from ftb_opt.support.arrays import Floats, Ints
from ftb_opt.support.compiled.base import Int, floats, ints, spend
from ftb_opt.support.compiled.containers import IntList

CONTINUED = "\0"
"""Stands for the end of a line after which the row goes on."""

_NEWLINE = cython.declare(cython.int, 10)
_PLUS = cython.declare(cython.int, 43)
_COMMA = cython.declare(cython.int, 44)
_MINUS = cython.declare(cython.int, 45)
_POINT = cython.declare(cython.int, 46)
_ZERO = cython.declare(cython.int, 48)
_SEMICOLON = cython.declare(cython.int, 59)
_SMALL_E = cython.declare(cython.int, 101)
_MOST_DIGITS = cython.declare(cython.longlong, 15)  # Decimals of so many digits have floats of their own,
_MOST_PLACES = cython.declare(cython.longlong, 22)  # and so many powers of ten are exact floats.
_NOT_PLAIN = cython.declare(cython.double, float("nan"))


class Scanned(NamedTuple):
    """Where each cell starts, and its nearest float or else NaN. Then each row's first cell, and its line from 0."""

    starts: Ints
    values: Floats
    row_starts: Ints
    lines: Ints


@cython.cfunc
@cython.inline
def _ends_cell(byte: Int) -> cython.bint:
    """Blanks are those of `str.split`."""
    return byte in (_COMMA, _SEMICOLON) or (byte <= 32 and (byte >= 28 or 9 <= byte <= 13 or byte == 0))


def scanned(body: bytes) -> Scanned:
    """The text between a table's brackets, which must end in a newline."""
    if not body.endswith(b"\n"):
        raise ValueError("the text must end in a newline")
    text: cython.p_const_uchar = body
    size: Int = len(body)
    starts, values = ints(size // 2 + 1), floats(size // 2 + 1)
    row_starts: IntList = IntList()
    lines: IntList = IntList()
    row_starts.append(0)
    at: Int = 0
    count: Int = 0
    line: Int = 0
    while at < size:
        byte: Int = text[at]
        if not _ends_cell(byte):
            first: Int = at
            while not _ends_cell(text[at]):
                at += 1
            starts[count], values[count] = first, _plain_number(text, first, at)
            count += 1
            continue
        if (byte in (_NEWLINE, _SEMICOLON)) and count > row_starts.items[lines.size]:
            spend(10 * (count - row_starts.items[lines.size]))
            row_starts.append(count)
            lines.append(line)
        line += byte == _NEWLINE or byte == 0
        at += 1
    return Scanned(np.asarray(starts, np.int64)[:count], np.asarray(values)[:count], row_starts.array(), lines.array())


def cell_at(body: bytes, start: Int) -> str:
    if not (0 <= start < len(body) and body.endswith(b"\n")):
        raise IndexError(f"no cell starts at {start}")
    text: cython.p_const_uchar = body
    stop: Int = start
    while not _ends_cell(text[stop]):
        stop += 1
    return body[start:stop].decode(errors="replace")


@cython.cfunc
@cython.exceptval(check=False)
def _plain_number(text: cython.p_const_uchar, at: Int, stop: Int) -> float:
    """One such as -12.5 or 6e-05, if its float is zero, whole or equal to another just when the number is."""
    sign: float = -1.0 if text[at] == _MINUS else 1.0
    at += text[at] == _MINUS or text[at] == _PLUS
    whole: Int = 0
    digits: Int = 0
    places: Int = -1
    while at < stop and digits <= _MOST_DIGITS and text[at] | 32 != _SMALL_E:
        if _ZERO <= text[at] <= _ZERO + 9:
            whole, digits, places = 10 * whole + text[at] - _ZERO, digits + 1, places + (places >= 0)
        elif text[at] == _POINT and places < 0:
            places = 0
        else:
            return _NOT_PLAIN
        at += 1
    places = max(places, 0)
    if at < stop:  # Only a negative exponent of two digits is usual.
        if stop - at != 4 or text[at] | 32 != _SMALL_E or text[at + 1] != _MINUS:
            return _NOT_PLAIN
        if not (_ZERO <= text[at + 2] <= _ZERO + 9 and _ZERO <= text[at + 3] <= _ZERO + 9):
            return _NOT_PLAIN
        places += 10 * (text[at + 2] - _ZERO) + text[at + 3] - _ZERO
    if not 0 < digits <= _MOST_DIGITS or places > _MOST_PLACES:
        return _NOT_PLAIN
    scale: float = 1.0
    for _ in range(places):
        scale *= 10.0
    return sign * whole / scale
