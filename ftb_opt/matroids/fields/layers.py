"""Many disjoint greedy bases over a small finite field, in one pass over the vectors."""

import cython
import numpy as np

from ftb_opt.support.arrays import Ints
from ftb_opt.support.compiled.base import Int, IntView, index_view, ints, spend
from ftb_opt.support.compiled.containers import IntList

MAX_MODULUS = 2**20  # Sums of products are reduced only at the end.


@cython.final
@cython.cclass
class Layers:
    """Each vector joins the first layer that does not span it. So every layer spans the next, and bisection finds it.

    A layer is a list of echelon rows, each of which is 1 at its pivot and 0 at those of the rows before it.
    """

    modulus: Int
    width: Int
    count: Int
    most_rows: Int
    full: Int  # So many layers have `most_rows` rows.
    started: Int
    sizes: IntView
    members: IntView
    pivots: IntList
    entries: IntList
    rest: IntView

    def __init__(self, modulus: Int, width: Int, count: Int, most_rows: Int) -> None:
        if not (1 < modulus <= MAX_MODULUS and 0 < most_rows <= width < MAX_MODULUS and count > 0):
            raise ValueError(f"there are no {count} layers of {most_rows} rows and {width} columns modulo {modulus}")
        self.modulus, self.width, self.count, self.most_rows = modulus, width, count, most_rows
        self.full, self.started, self.sizes, self.members = 0, 0, ints(count), ints(count * most_rows)
        self.pivots, self.entries, self.rest = IntList(), IntList(), ints(width)

    def is_complete(self) -> bool:
        return self.full == self.count

    def place(self, blocks: Ints) -> Ints:
        """The layer of each vector, or -1. A vector is a block of rows that span its line over the prime field."""
        size: Int = blocks.shape[0]
        degree: Int = blocks.shape[1]
        table, found = index_view(blocks.ravel(), self.modulus, size * degree * self.width), ints(size, -1)
        for vector in range(size):
            start: Int = vector * degree * self.width
            low: Int = self.full
            high: Int = min(self.started, self.count - 1)
            if low > high or self.leading(high, table, start) < 0:
                continue
            while low < high:
                middle = (low + high) >> 1
                if self.leading(middle, table, start) < 0:
                    low = middle + 1
                else:
                    high = middle
            for row in range(degree):
                self.append(low, self.leading(low, table, start + row * self.width))
            found[vector], self.started = low, max(self.started, low + 1)
            self.full += self.sizes[low] == self.most_rows
        return np.asarray(found, np.int64)

    @cython.cfunc
    def leading(self, layer: Int, table: IntView, start: Int) -> Int:
        """Reduce a row by a layer, into `rest`. Gives its first column that is not zero, or -1."""
        for column in range(self.width):
            self.rest[column] = table[start + column]
        for at in range(self.sizes[layer]):
            row = self.members[layer * self.most_rows + at]
            pivot = self.pivots.items[row]
            factor = self.rest[pivot] % self.modulus if self.rest[pivot] else 0
            if factor:
                for column in range(pivot, self.width):
                    self.rest[column] += (self.modulus - factor) * self.entries.items[row * self.width + column]
        spend(self.width * (self.sizes[layer] + 1))
        for column in range(self.width):
            if self.rest[column] and self.rest[column] % self.modulus:
                return column
        return -1

    @cython.cfunc
    def append(self, layer: Int, pivot: Int) -> None:
        if pivot < 0 or self.sizes[layer] == self.most_rows:
            raise ValueError("a block's rows are dependent, or the rank is too high")
        inverse: Int = pow(int(self.rest[pivot]), -1, int(self.modulus))
        self.members[layer * self.most_rows + self.sizes[layer]] = self.pivots.size
        self.sizes[layer] += 1
        self.pivots.append(pivot)
        for column in range(self.width):
            self.entries.append(self.rest[column] % self.modulus * inverse % self.modulus)
