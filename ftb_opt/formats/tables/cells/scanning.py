"""The loops over the bytes of a large CSV file. Each gives None for what it is not sure to read as `csv` would."""

import cython
import numpy as np

from ftb_opt.support.arrays import Ints
from ftb_opt.support.compiled.base import Int, IntView, index_view, int_view, ints, spend
from ftb_opt.support.compiled.containers import IntList

_NEWLINE = cython.declare(cython.int, 10)
_SPACE = cython.declare(cython.int, 32)
_QUOTE = cython.declare(cython.int, 34)
_ZERO = cython.declare(cython.int, 48)
_LOW_24_BITS = cython.declare(cython.longlong, 2**24 - 1)
_LOW_31_BITS = cython.declare(cython.longlong, 2**31 - 1)
_LOW_54_BITS = cython.declare(cython.longlong, 2**54 - 1)
_GOLDEN_STEP = cython.declare(cython.longlong, 1_327_217_885)  # 2**31 over the golden ratio.
_ROOM_FOR_A_DIGIT = cython.declare(cython.longlong, 10**17)


@cython.cfunc
@cython.inline
def _is_blank(byte: Int) -> cython.bint:
    """As `str.strip` has it."""
    return byte <= 32 and (byte >= 28 or 9 <= byte <= 13)


@cython.final
@cython.cclass
class Cells:
    """The cells of UTF-8 text that ends in a newline, numbered row by row. There are none before `split`."""

    text: bytes
    spans: IntView  # A cell's start and length in one number, since fresh memory is much of the time.
    count: Int

    def __init__(self, text: bytes) -> None:
        if not text.endswith(b"\n"):
            raise ValueError("the text must end in a newline")
        self.text, self.spans, self.count = text, ints(0), 0

    def split(self, delimiter: Int, width: Int, longest: Int) -> Ints | None:
        """The line of each row, if all have `width` cells, and quotation marks only enclose whole cells of one line."""
        if width < 1 or delimiter in (_NEWLINE, _SPACE, _QUOTE):
            raise ValueError("rows need a width, and a delimiter that means nothing else")
        text: cython.p_const_uchar = self.text
        size: Int = len(self.text)
        most: Int = min(self.text.count(b"\n"), size // width + 1)
        spans, lines = ints((most + 1) * width), ints(most)
        at: Int = 0
        rows: Int = 0
        line: Int = 0
        while at < size:
            line += 1
            line_start = at
            column: Int = 0
            filled: Int = 0
            while True:
                while text[at] == _SPACE:
                    at += 1
                start = at
                if text[at] == _QUOTE:
                    start = at = at + 1
                    while text[at] != _QUOTE:
                        if text[at] == _NEWLINE:
                            return None
                        at += 1
                    stop = at
                    at += 1
                    if text[at] != delimiter and text[at] != _NEWLINE:
                        return None
                else:
                    while text[at] != delimiter and text[at] != _NEWLINE:
                        at += 1
                    stop = at
                if column == width or stop - start > min(longest, _LOW_24_BITS):
                    return None
                while start < stop and _is_blank(text[start]):
                    start += 1
                while start < stop and _is_blank(text[stop - 1]):
                    stop -= 1
                spans[rows * width + column] = (start << 24) | (stop - start)
                filled += stop - start
                column += 1
                at += 1
                if text[at - 1] == _NEWLINE:
                    break
            if filled:
                if column < width:
                    return None
                lines[rows] = line
                rows += 1
            spend(at - line_start)
        self.spans, self.count = spans, rows * width
        return np.asarray(lines, np.int64)[:rows]

    @cython.cfunc
    @cython.inline
    def _start(self, cell: Int) -> Int:
        return self.spans[cell] >> 24

    @cython.cfunc
    @cython.inline
    def _stop(self, cell: Int) -> Int:
        return (self.spans[cell] >> 24) + (self.spans[cell] & _LOW_24_BITS)

    def joined(self, cells: Ints) -> bytearray:
        """These cells, each on a line."""
        text: cython.p_const_uchar = self.text
        chosen = index_view(cells, self.count)
        size: Int = len(chosen)
        for at in range(len(chosen)):
            size += self._stop(chosen[at]) - self._start(chosen[at])
        lines = bytearray(size)
        end: Int = 0
        for at in range(len(chosen)):
            for place in range(self._start(chosen[at]), self._stop(chosen[at])):
                lines[end] = text[place]
                end += 1
            lines[end] = _NEWLINE
            end += 1
        spend(size)
        return lines

    def blank_or_first_in(self, cells: Ints, initials: bytes) -> Ints:
        """The places of those that are blank, or whose first byte is one of these in either letter case."""
        text: cython.p_const_uchar = self.text
        chosen, found, is_initial = index_view(cells, self.count), IntList(), ints(256)
        for at in range(len(initials)):
            is_initial[initials[at] | 32] = 1
        for at in range(len(chosen)):
            start = self._start(chosen[at])
            if is_initial[text[start] | 32] or start == self._stop(chosen[at]):
                found.append(at)
        spend(len(chosen))
        return found.array()

    def blank_or_led_by(self, cells: Ints, prefix: bytes) -> Ints:
        """The places of those that are blank or start so, in either letter case, and perhaps of a few more."""
        text: cython.p_const_uchar = self.text
        chosen, found = index_view(cells, self.count), IntList()
        length: Int = len(prefix)
        for at in range(len(chosen)):
            start, stop = self._start(chosen[at]), self._stop(chosen[at])
            same: Int = 0
            while same < length and start + same < stop and text[start + same] | 32 == prefix[same] | 32:
                same += 1
            if same == length or start == stop:
                found.append(at)
        spend(len(chosen))
        return found.array()

    def numbered(self, cells: Ints) -> tuple[Ints, Ints] | None:
        """Their texts numbered in the order in which they first come, and the cell in which each does."""
        text: cython.p_const_uchar = self.text
        chosen = index_view(cells, self.count)
        keys = ints(len(chosen))
        if (firsts := self._number_as_counts(chosen, keys)) is not None:
            return np.asarray(keys, np.int64), cells[firsts]
        longest: Int = 0
        for at in range(len(chosen)):
            start, stop = self._start(chosen[at]), self._stop(chosen[at])
            key: Int = 0
            for place in range(start, stop):  # The digits of a number in base 257, modulo 257 * 2**54 - 1.
                key = (key & _LOW_54_BITS) * 257 + (key >> 54) + text[place] + 1
            keys[at], longest = key, max(longest, stop - start)
        firsts = _renumber(keys)
        if firsts is None or (longest > 7 and not self._are_copies(chosen, keys, cells[firsts])):
            return None
        return np.asarray(keys, np.int64), cells[firsts]

    @cython.cfunc
    def _number_as_counts(self, chosen: IntView, numbers: IntView) -> Ints | None:
        """As `_renumber`, if all are small whole numbers without leading zeros. They then need no hashing."""
        text: cython.p_const_uchar = self.text
        largest: Int = 0
        for at in range(len(chosen)):
            start, stop = self._start(chosen[at]), self._stop(chosen[at])
            if not 0 < stop - start < 10 or (text[start] == _ZERO and stop - start > 1):
                return None
            value: Int = 0
            for place in range(start, stop):
                if not _ZERO <= text[place] < _ZERO + 10:
                    return None
                value = 10 * value + text[place] - _ZERO
            numbers[at], largest = value, max(largest, value)
        if largest > 2 * len(chosen):
            return None
        number_of, firsts = ints(largest + 1, -1), IntList()
        for at in range(len(chosen)):
            if number_of[numbers[at]] < 0:
                number_of[numbers[at]] = firsts.size
                firsts.append(at)
            numbers[at] = number_of[numbers[at]]
        spend(len(chosen))
        return firsts.array()

    @cython.cfunc
    def _are_copies(self, chosen: IntView, number: IntView, originals: Ints) -> bool:
        text: cython.p_const_uchar = self.text
        lines: bytes = bytes(self.joined(originals))  # Side by side, they stay in the processor's cache.
        stops = int_view(np.flatnonzero(np.frombuffer(b"\n" + lines, np.uint8) == _NEWLINE))
        differences: Int = 0
        for at in range(len(chosen)):
            start, original = self._start(chosen[at]), stops[number[at]]
            length = self._stop(chosen[at]) - start
            if length != stops[number[at] + 1] - original - 1:
                return False
            for place in range(length):
                differences |= text[start + place] ^ lines[original + place]
        return differences == 0

    def figures(self, cells: Ints, mark: Int) -> tuple[Ints, Ints] | None:
        """Each cell's digits as one integer, and how many follow its decimal mark, or -1 if it has none."""
        text: cython.p_const_uchar = self.text
        chosen = index_view(cells, self.count)
        digits, places = ints(len(chosen)), ints(len(chosen), -1)
        for at in range(len(chosen)):
            start, stop = self._start(chosen[at]), self._stop(chosen[at])
            if not 0 < stop - start <= 24:
                return None
            value: Int = 0
            for place in range(start, stop):
                if _ZERO <= text[place] < _ZERO + 10 and value < _ROOM_FOR_A_DIGIT:
                    value = 10 * value + text[place] - _ZERO
                elif text[place] == mark and place > start and places[at] < 0:
                    places[at] = stop - place - 1
                else:
                    return None
            digits[at] = value
        spend(len(chosen))
        return np.asarray(digits, np.int64), np.asarray(places, np.int64)


@cython.cfunc
@cython.inline
def _slot(key: Int, bits: Int) -> Int:
    return ((((key ^ (key >> 31)) & _LOW_31_BITS) * _GOLDEN_STEP) & _LOW_31_BITS) >> (31 - bits)


@cython.cfunc
def _renumber(keys: IntView) -> Ints | None:
    """Number the keys in place, in the order in which they first come, and say where. None if they hash badly."""
    firsts, distinct = IntList(), IntList()
    bits: Int = 8
    slots, probes_left = ints(1 << bits, -1), 20 * len(keys)
    last: Int = len(slots) - 1
    for at in range(len(keys)):
        slot = _slot(keys[at], bits)
        while slots[slot] >= 0 and distinct.items[slots[slot]] != keys[at]:
            slot, probes_left = (slot + 1) & last, probes_left - 1
        if slots[slot] < 0:
            slots[slot] = distinct.size
            distinct.append(keys[at])
            firsts.append(at)
        keys[at] = slots[slot]
        if probes_left < 0:
            return None
        if 3 * distinct.size > last:
            bits += 2
            slots, last = ints(1 << bits, -1), 4 * last + 3
            for number in range(distinct.size):
                slot = _slot(distinct.items[number], bits)
                while slots[slot] >= 0:
                    slot = (slot + 1) & last
                slots[slot] = number
    spend(len(keys))
    return firsts.array()
