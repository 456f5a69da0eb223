"""The hot loops over a small finite field: its elimination, and two searches for the light words of a code.

They share a file with the field's arithmetic, since the compiler inlines that only within one module.
"""

from collections.abc import Iterator

import cython
import numpy as np

from ftb_opt.support.arrays import Ints
from ftb_opt.support.compiled.base import Int, IntView, index_view, int_view, ints, spend
from ftb_opt.support.compiled.containers import IntList

_BITS = 62  # Of a binary word, in one integer.
_EVERY_OTHER = cython.declare(cython.longlong, 0x1555555555555555)
_PAIRS = cython.declare(cython.longlong, 0x3333333333333333)
_NIBBLES = cython.declare(cython.longlong, 0x0F0F0F0F0F0F0F0F)
_MERSENNE = cython.declare(cython.longlong, 0x7FFFFFFF)


@cython.cfunc
def _folded(value: Int) -> Int:
    """The residue of a value below the square of the prime 2^31 - 1, without a division: 2^31 is 1 there."""
    value = (value & 0x7FFFFFFF) + (value >> 31)
    return value - 0x7FFFFFFF if value >= 0x7FFFFFFF else value


class Field:
    """A finite field whose entries are the numbers below its `order`, in which 0 and 1 are themselves.

    With `successors`, an entry a > 0 is the generator's power a - 1, and `successors[a]` is 1 + a (Zech's
    logarithms). Without, entries are residues modulo a prime below 2^31. field_loops.pxd has the C types.
    """

    def __init__(self, order: Int, successors: Ints) -> None:
        if not 2 <= order < 2147483648:
            raise ValueError(f"a hot loop cannot compute in a field of {order} entries")
        self.order, self.has_logarithms = order, len(successors) > 0
        self.successors = index_view(successors, order, order if self.has_logarithms else 0)
        self.minus_one = int(np.argmin(successors)) if self.has_logarithms else order - 1

    def times(self, a: Int, b: Int) -> Int:
        if not self.has_logarithms:
            return _folded(a * b) if self.order == _MERSENNE else a * b % self.order
        if not (a and b):
            return 0
        return a + b - 1 if a + b <= self.order else a + b - self.order

    def plus(self, a: Int, b: Int) -> Int:
        if not self.has_logarithms:
            return a + b if a + b < self.order else a + b - self.order
        if not (a and b):
            return a + b
        return self.times(a, self.successors[b - a + 1 if b >= a else b - a + self.order])

    def inverse(self, a: Int) -> Int:
        if self.has_logarithms:
            return 1 if a == 1 else self.order + 1 - a
        # Euclid's algorithm, in which each remainder is a known multiple of a.
        before: Int = self.order
        earlier: Int = 0
        multiple: Int = 1
        while a > 1:
            quotient: Int = before // a
            before, a = a, before - quotient * a
            earlier, multiple = multiple, earlier - quotient * multiple
        return multiple if multiple > 0 else multiple + self.order

    def systematic(self, matrix: Ints, columns: Ints) -> tuple[Ints, Ints]:
        """Gauss-Jordan with pivots from `columns`, in turn: those taken, and the matrix with their rows first."""
        height: Int = matrix.shape[0]
        width: Int = matrix.shape[1]
        table = index_view(matrix.flatten(), self.order, height * width)
        wanted = index_view(columns, width)
        pivots, scratch = IntList(), IntList()
        for place in range(len(wanted)):
            if self.eliminate(table, height, width, pivots.size, wanted[place], 0, scratch):
                pivots.append(wanted[place])
        return pivots.array(), np.asarray(table, np.int64).reshape(height, width)

    def eliminate(
        self, table: IntView, height: Int, width: Int, rank: Int, column: Int, first_row: Int, nonzero: IntList
    ) -> cython.bint:
        """One step of an elimination that has `rank` pivots so far. Says whether this column gives another.

        Its row moves up to follow theirs, and clears the column from `first_row` on. `nonzero` is room to work in.
        """
        row: Int = rank
        while row < height and not table[row * width + column]:
            row += 1
        if row == height:
            return False
        scale: Int = self.inverse(table[row * width + column])
        nonzero.size = 0
        for at in range(width):
            entry = table[row * width + at]
            table[row * width + at] = table[rank * width + at]
            table[rank * width + at] = self.times(entry, scale) if entry else 0
            if entry:
                nonzero.append(at)
        steps: Int = width + height
        places = nonzero.items
        for other in range(first_row, height):
            if other != rank and table[other * width + column]:
                factor = self.times(table[other * width + column], self.minus_one)
                for each in range(nonzero.size):
                    cell, own = other * width + places[each], table[rank * width + places[each]]
                    if self.order == _MERSENNE:  # Large matrices are reduced modulo this prime, so it spares two calls.
                        table[cell] = _folded(table[cell] + factor * own)
                    else:
                        table[cell] = self.plus(table[cell], self.times(factor, own))
                steps += nonzero.size
        spend(steps)
        return True


@cython.final
@cython.cclass
class Dependencies:
    """Dependent sets of at most `size` vectors, which include every minimal one.

    Each depth of the search holds the later vectors modulo those chosen, scaled to lead with 1. One that becomes zero
    completes a set. The last two of a set become equal, so hashing finds them.
    """

    field: Field
    size: Int
    total: Int
    width: Int
    given: IntView
    table: IntView  # By depth, slot and coordinate. Each depth has one coordinate fewer.
    names: IntView  # By depth and slot.
    counts: IntView
    cursors: IntView
    zeros: IntList
    twins: IntView  # By slot, the last equal one before it.
    buckets: IntView
    stamps: IntView
    stamp: Int

    def __init__(self, field: Field, vectors: Ints, size: Int) -> None:
        self.field, self.size, self.total, self.width = field, size, vectors.shape[0], vectors.shape[1]
        self.given = index_view(vectors.flatten(), field.order, self.total * self.width)
        depths = max(min(size, self.width + 2), 1)
        self.table, self.names = ints(depths * self.total * self.width), ints(depths * self.total)
        self.counts, self.cursors, self.zeros, self.twins = ints(depths), ints(depths), IntList(), ints(self.total)
        self.buckets = ints(4 << len(vectors).bit_length())
        self.stamps, self.stamp = ints(len(self.buckets)), 0

    def __iter__(self) -> Iterator[list[int]]:
        self._start()
        for at in range(self.zeros.size):
            yield [self.zeros.items[at]]
        depth: Int = 0 if self.size > 1 else -1
        while depth >= 0:
            if depth == self.size - 2:
                if self._find_twins(depth):
                    for slot in range(self.counts[depth]):
                        twin = self.twins[slot]
                        while twin >= 0:
                            first = depth * self.total
                            yield [*self._chosen(depth), self.names[first + twin], self.names[first + slot]]
                            twin = self.twins[twin]
                depth -= 1
            elif self.cursors[depth] + 1 >= self.counts[depth]:
                depth -= 1
            else:
                self._descend(depth)
                depth += 1
                for at in range(self.zeros.size):
                    yield [*self._chosen(depth), self.zeros.items[at]]

    def _chosen(self, depth: Int) -> list[int]:
        chosen = []
        for level in range(depth):
            chosen.append(self.names[level * self.total + self.cursors[level] - 1])
        return chosen

    @cython.cfunc
    def _start(self) -> None:
        self.zeros.size, self.counts[0], self.cursors[0] = 0, 0, 0
        for name in range(self.total):
            for at in range(self.width):
                self.table[self.counts[0] * self.width + at] = self.given[name * self.width + at]
            self._admit(0, name)

    @cython.cfunc
    def _admit(self, depth: Int, name: Int) -> None:
        """Keep the vector that stands in the next slot, unless it is zero."""
        slot = depth * self.total + self.counts[depth]
        first, last = slot * self.width, (slot + 1) * self.width - depth
        while first < last and not self.table[first]:
            first += 1
        if first == last:
            self.zeros.append(name)
            return
        scale = self.field.inverse(self.table[first])
        for cell in range(first, last):
            self.table[cell] = self.field.times(self.table[cell], scale)
        self.names[slot] = name
        self.counts[depth] += 1

    @cython.cfunc
    def _descend(self, depth: Int) -> None:
        """Choose the next vector of this depth, and reduce the later ones by it."""
        chosen = depth * self.total + self.cursors[depth]
        own, lead = chosen * self.width, 0
        while not self.table[own + lead]:
            lead += 1
        self.cursors[depth] += 1
        self.zeros.size, self.counts[depth + 1], self.cursors[depth + 1] = 0, 0, 0
        for slot in range(chosen + 1, depth * self.total + self.counts[depth]):
            source, target = slot * self.width, ((depth + 1) * self.total + self.counts[depth + 1]) * self.width
            factor = self.field.times(self.table[source + lead], self.field.minus_one)
            for at in range(self.width - depth):
                if at != lead:
                    step = self.field.times(factor, self.table[own + at])
                    self.table[target] = self.field.plus(self.table[source + at], step)
                    target += 1
            self._admit(depth + 1, self.names[slot])
        spend((self.counts[depth] - self.cursors[depth]) * (self.width - depth + 2))

    @cython.cfunc
    def _find_twins(self, depth: Int) -> cython.bint:
        self.stamp += 1
        first, length, last_bucket = depth * self.total, self.width - depth, len(self.buckets) - 1
        has_twins = False
        for slot in range(self.counts[depth]):
            own: Int = (first + slot) * self.width
            bucket: Int = 0
            for at in range(length):
                bucket = ((bucket + self.table[own + at]) & 0x7FFFFFFF) * 1000003
                bucket ^= bucket >> 17
            bucket, self.twins[slot] = bucket & last_bucket, -1
            while self.stamps[bucket] == self.stamp:
                other, same = (first + self.buckets[bucket]) * self.width, 0
                while same < length and self.table[own + same] == self.table[other + same]:
                    same += 1
                if same == length:
                    self.twins[slot], has_twins = self.buckets[bucket], True
                    break
                bucket = (bucket + 1) & last_bucket
            self.stamps[bucket], self.buckets[bucket] = self.stamp, slot
        return has_twins


@cython.final
@cython.cclass
class Sums:
    """The supports of at most `size` among the sums of exactly `level` of the first `pivots` rows and any others.

    Each row may have any multiple, but for the first in a sum. Binary rows are packed into bits.
    """

    field: Field
    length: Int
    width: Int
    height: Int
    free: Int  # So many rows do not count. They stand first here.
    level: Int
    size: Int
    rows: IntView
    words: IntView  # By depth, the sum so far;
    counted: IntView  # how many of its rows count;
    row: IntView  # and what is being added to it.
    multiple: IntView
    depth: Int
    found: Int

    def __init__(self, field: Field, matrix: Ints, pivots: Int, level: Int, size: Int) -> None:
        if not 0 <= level <= pivots <= len(matrix):
            raise ValueError(f"a hot loop cannot take {level} of {pivots} rows among {len(matrix)}")
        self.field, self.height, self.length = field, matrix.shape[0], matrix.shape[1]
        self.free, self.level, self.size = self.height - pivots, level, size
        index_view(matrix.flatten(), field.order)
        table = np.roll(matrix, self.free, axis=0)
        if field.order == 2:
            table = np.add.reduceat(table << np.arange(self.length) % _BITS, np.arange(0, self.length, _BITS), axis=1)
        self.width = table.shape[1]
        self.rows, self.words = int_view(table.flatten()), ints((self.height + 2) * self.width)
        self.counted, self.row = ints(self.height + 1), ints(self.height + 1, -1)
        self.multiple, self.depth = ints(self.height + 1, field.order), 0

    def __iter__(self) -> Iterator[Ints]:
        while self._advance():
            word = np.array(self.words[self.found * self.width : (self.found + 1) * self.width], np.int64)
            yield np.flatnonzero((word[:, None] >> np.arange(_BITS)) & 1 if self.field.order == 2 else word)

    @cython.cfunc
    def _advance(self) -> cython.bint:
        """Go on to the next light sum, which is then the word at the depth `found`."""
        depth, steps = self.depth, 0
        while depth >= 0:
            if depth and self.multiple[depth] < self.field.order - 1:
                self.multiple[depth] += 1
            else:
                self.row[depth] += 1
                self.multiple[depth] = 1
            row, missing = self.row[depth], self.level - self.counted[depth]
            if row >= (self.height - missing + 1 if missing else self.free):
                depth -= 1
                continue
            weight, self.found = self._add(depth, row), depth + 1
            is_whole = missing == (1 if row >= self.free else 0)
            if row < self.free or not is_whole:
                self.counted[depth + 1] = self.counted[depth] + (1 if row >= self.free else 0)
                depth += 1
                self.row[depth], self.multiple[depth] = row, self.field.order
            steps += 2 + self.width
            if steps > 10_000 or (is_whole and weight <= self.size):
                spend(steps)
                steps, self.depth = 0, depth
                if is_whole and weight <= self.size:
                    return True
        self.depth = depth
        return False

    @cython.cfunc
    def _add(self, depth: Int, row: Int) -> Int:
        """Write the next depth's sum, and give its weight."""
        source, own = depth * self.width, row * self.width
        weight: Int = 0
        for at in range(self.width):
            if self.field.order == 2:
                entry = self.words[source + at] ^ self.rows[own + at]
                weight += _bit_count(entry)
            else:
                step = self.field.times(self.multiple[depth], self.rows[own + at])
                entry = self.field.plus(self.words[source + at], step)
                weight += 1 if entry else 0
            self.words[source + self.width + at] = entry
        return weight


@cython.cfunc
def _bit_count(bits: Int) -> Int:
    bits -= (bits >> 1) & _EVERY_OTHER
    bits = (bits & _PAIRS) + ((bits >> 2) & _PAIRS)
    bits = (bits + (bits >> 4)) & _NIBBLES
    bits += bits >> 8
    bits += bits >> 16
    return (bits + (bits >> 32)) & 0x7F
