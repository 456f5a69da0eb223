"""The loops over the bytes of a large CSV file. Each gives None for what it is not sure to read as `csv` would."""

import cython
import numpy as np

from ftb_opt.support.arrays import Ints
from ftb_opt.support.kernels import Int, IntList, IntView, index_view, int_view, ints, spend

_NEWLINE = cython.declare(cython.int, 10)
_SPACE = cython.declare(cython.int, 32)
_QUOTE = cython.declare(cython.int, 34)
_ZERO = cython.declare(cython.int, 48)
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
    starts: IntView
    stops: IntView
    count: Int

    def __init__(self, text: bytes) -> None:
        if not text.endswith(b"\n"):
            raise ValueError("the text must end in a newline")
        self.text, self.starts, self.stops, self.count = text, ints(0), ints(0), 0

    def split(self, delimiter: Int, width: Int, longest: Int) -> Ints | None:
        """The line of each row, if all have `width` cells, and quotation marks only enclose whole cells of one line."""
        if width < 1 or delimiter in (_NEWLINE, _SPACE, _QUOTE):
            raise ValueError("rows need a width, and a delimiter that means nothing else")
        text: cython.p_const_uchar = self.text
        size: Int = len(self.text)
        most: Int = min(self.text.count(b"\n"), size // width + 1)
        starts, stops, lines = ints((most + 1) * width), ints((most + 1) * width), ints(most)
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
                if column == width or stop - start > longest:
                    return None
                while start < stop and _is_blank(text[start]):
                    start += 1
                while start < stop and _is_blank(text[stop - 1]):
                    stop -= 1
                starts[rows * width + column], stops[rows * width + column] = start, stop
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
        self.starts, self.stops, self.count = starts, stops, rows * width
        return np.asarray(lines, np.int64)[:rows]

    def joined(self, cells: Ints) -> bytearray:
        """These cells, each on a line."""
        text: cython.p_const_uchar = self.text
        chosen = index_view(cells, self.count)
        size: Int = len(chosen)
        for at in range(len(chosen)):
            size += self.stops[chosen[at]] - self.starts[chosen[at]]
        lines = bytearray(size)
        end: Int = 0
        for at in range(len(chosen)):
            for place in range(self.starts[chosen[at]], self.stops[chosen[at]]):
                lines[end] = text[place]
                end += 1
            lines[end] = _NEWLINE
            end += 1
        spend(size)
        return lines

    def blank_or_led_by(self, cells: Ints, prefix: bytes) -> Ints:
        """The places of those that are blank or start so, in either letter case, and perhaps of a few more."""
        text: cython.p_const_uchar = self.text
        chosen, found = index_view(cells, self.count), IntList()
        length: Int = len(prefix)
        for at in range(len(chosen)):
            start, stop = self.starts[chosen[at]], self.stops[chosen[at]]
            same: Int = 0
            while same < length and start + same < stop and text[start + same] | 32 == prefix[same] | 32:
                same += 1
            if same == length or start == stop:
                found.append(at)
        spend(len(chosen))
        return found.array()

    def numbered(self, cells: Ints) -> tuple[Ints, Ints] | None:
        """As `first_seen`, for the texts of these cells."""
        text: cython.p_const_uchar = self.text
        chosen = index_view(cells, self.count)
        keys = ints(len(chosen))
        longest: Int = 0
        for at in range(len(chosen)):
            start, stop = self.starts[chosen[at]], self.stops[chosen[at]]
            key: Int = 0
            for place in range(start, stop):  # The digits of a number in base 257, modulo 257 * 2**54 - 1.
                key = (key & _LOW_54_BITS) * 257 + (key >> 54) + text[place] + 1
            keys[at], longest = key, max(longest, stop - start)
        found = first_seen(np.asarray(keys, np.int64))
        is_sure = found is None or longest <= 7 or self._are_copies(chosen, found[0], cells[found[1]])
        return found if is_sure else None

    @cython.cfunc
    def _are_copies(self, chosen: IntView, numbers: Ints, originals: Ints) -> bool:
        text: cython.p_const_uchar = self.text
        number = int_view(numbers)
        lines: bytes = bytes(self.joined(originals))  # Side by side, they stay in the processor's cache.
        stops = int_view(np.flatnonzero(np.frombuffer(b"\n" + lines, np.uint8) == _NEWLINE))
        differences: Int = 0
        for at in range(len(chosen)):
            start, original = self.starts[chosen[at]], stops[number[at]]
            length = self.stops[chosen[at]] - start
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
            start, stop = self.starts[chosen[at]], self.stops[chosen[at]]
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


def first_seen(values: Ints) -> tuple[Ints, Ints] | None:
    """The values numbered in the order in which they first come, and where each does. None if they hash badly."""
    keys = int_view(values)
    numbers, firsts, distinct = ints(len(keys)), IntList(), IntList()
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
        numbers[at] = slots[slot]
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
    return np.asarray(numbers, np.int64), firsts.array()
