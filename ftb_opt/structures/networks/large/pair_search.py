"""Pricing all pairs of points without a look at each: a k-d tree whose boxes bound the reduced costs within them.

Points are numbered as the tree's leaves. Box 1 holds all, box b has the halves 2b and 2b + 1, and point p is the box
`width` + p. A link's reduced cost is its length less the prices of the sides that hold one of its ends but not both.
"""

import math

import cython
import numpy as np
from cython.cimports.libc.math import asin, floor, sqrt

from ftb_opt.matroids.graph_loops import adjacency
from ftb_opt.matroids.point_pairs import Metric
from ftb_opt.support.arrays import Floats, Ints, join
from ftb_opt.support.compiled.base import FloatView, Int, IntView, float_view, floats, index_view, int_view, ints, spend
from ftb_opt.support.compiled.containers import IntList
from ftb_opt.support.sets import Sets

# Lengths and sums of prices are computed another way elsewhere, so each errs on the side of a lower reduced cost.
_SHORTER = cython.declare(cython.double, 1 - 1e-7)
_DEARER = cython.declare(cython.double, 1 + 1e-11)
_NEVER = cython.declare(cython.double, math.inf)


def _whole_boxes(sides: Sets, width: int) -> Sets:
    """For each box, the sides that hold all of it but not all of the box above."""
    keys, found = np.sort(sides.owners * 2 * width + width + sides.members), []
    while len(keys):
        firsts = np.flatnonzero((keys[: len(keys) - 1] & 1 == 0) & (keys[1:] == keys[: len(keys) - 1] + 1))
        found.append(np.delete(keys, join([firsts, firsts + 1])))
        keys = keys[firsts] - keys[firsts] % (2 * width) // 2
    owners, boxes = np.divmod(np.sort(join(found)), 2 * width)
    return Sets(len(sides), owners, boxes).inverted(2 * width)


def _highest_in_boxes(values: Floats, width: int) -> Floats:
    highest = np.full((2 * width, *values.shape[1:]), -np.inf)
    highest[width : width + len(values)] = values
    while width := width // 2:
        highest[width : 2 * width] = np.maximum(
            highest[2 * width : 4 * width : 2], highest[2 * width + 1 : 4 * width : 2]
        )
    return highest.ravel()


@cython.final
@cython.cclass
class PairSearch:
    """Over the pairs that are not among the listed links `tails` and `heads`. Lengths are divided by `unit`."""

    count: Int
    width: Int
    lows: FloatView  # Three for each box.
    highs: FloatView
    norm: Int  # 0 stands for infinity.
    is_sphere: cython.bint
    is_whole: cython.bint
    stretch: float
    error: float
    rounding: float
    unit: float
    prices: FloatView
    own_starts: IntView  # The sides of each point, and of each box.
    own_sides: IntView
    box_starts: IntView
    box_sides: IntView
    most_paid: FloatView  # By box, the highest sum of prices that one of its points has.
    shared: FloatView  # By side, its price if it holds the present point.
    starts: IntView
    neighbours: IntView
    barred_for: IntView
    boxes: IntView  # The stack of the search, with the prices that each box shares with the point, and its bound.
    box_shared: FloatView
    box_bound: FloatView
    found: IntList

    def __init__(self, metric: Metric, unit: float, sides: Sets, prices: Floats, tails: Ints, heads: Ints) -> None:
        count, dimension = metric.places.shape
        width = 1 << (count - 1).bit_length()
        self.count, self.width, self.unit = count, width, unit
        places = np.pad(metric.places, ((0, 0), (0, 3 - dimension)))
        self.lows = float_view(-_highest_in_boxes(-places, width), 6 * self.width)
        self.highs = float_view(_highest_in_boxes(places, width), 6 * self.width)
        self.norm, self.is_sphere = {1: 1, 2: 2, math.inf: 0}[metric.norm], metric.sphere
        self.stretch, self.error = metric.stretch, metric.error
        self.is_whole, self.rounding = metric.rounding is not None, metric.rounding or 0.0
        self.prices, self.shared = float_view(prices, len(sides)), floats(len(sides))
        own, whole = sides.inverted(count), _whole_boxes(sides, width)
        self.own_starts, self.own_sides = int_view(own.starts, self.count + 1), index_view(own.members, len(sides))
        self.box_starts = int_view(whole.starts, 2 * self.width + 1)
        self.box_sides = index_view(whole.members, len(sides))
        self.most_paid = float_view(_highest_in_boxes(own.totals(prices), width))
        starts, neighbours, _ = adjacency(count, tails, heads)
        self.starts, self.neighbours, self.barred_for = int_view(starts), int_view(neighbours), ints(self.count, -1)
        self.boxes, self.box_shared, self.box_bound, self.found = ints(128), floats(128), floats(128), IntList()

    def cheapest(self) -> tuple[Ints, Floats]:
        """For each point, the other end of its pair of lowest reduced cost and a bound on that; or else -1 and 0."""
        others, lowest = ints(self.count, -1), floats(self.count)
        for point in range(self.count):
            self.found.size = 0
            lowest[point] = self._search(point, 0.0, True)
            if self.found.size:
                others[point] = self.found.pop()
        return np.asarray(others, np.int64), np.asarray(lowest, np.float64)

    def below(self, limit: float, most: Int) -> tuple[Ints, Ints] | None:
        """All pairs whose reduced cost may be below the limit, from both ends. None if that makes more than `most`."""
        counts, self.found.size = ints(self.count), 0
        for point in range(self.count):
            before = self.found.size
            self._search(point, limit, False)
            counts[point] = self.found.size - before
            if self.found.size > most:
                return None
        return np.repeat(np.arange(self.count), counts), self.found.array()

    @cython.cfunc
    def _search(self, point: Int, limit: float, narrows: cython.bint) -> float:
        """Add the points below the limit to those `found`. If it `narrows`, each becomes the limit, which is given."""
        self.barred_for[point] = point
        for at in range(self.starts[point], self.starts[point + 1]):
            self.barred_for[self.neighbours[at]] = point
        for at in range(self.own_starts[point], self.own_starts[point + 1]):
            self.shared[self.own_sides[at]] = self.prices[self.own_sides[at]]
        self._put(0, point, 1, 0.0)
        size: Int = 1
        while size:
            size -= 1
            box, shared = self.boxes[size], self.box_shared[size]
            if self.box_bound[size] >= limit:
                continue
            if box < self.width:
                self._put(size, point, 2 * box, shared)
                self._put(size + 1, point, 2 * box + 1, shared)
                if self.box_bound[size] < self.box_bound[size + 1]:  # The more promising half goes on top.
                    self.boxes[size], self.boxes[size + 1] = 2 * box + 1, 2 * box
                    self.box_shared[size], self.box_shared[size + 1] = self.box_shared[size + 1], self.box_shared[size]
                    self.box_bound[size], self.box_bound[size + 1] = self.box_bound[size + 1], self.box_bound[size]
                size += 2
                spend(20)
            elif self.barred_for[box - self.width] != point:
                self.found.append(box - self.width)
                limit = self.box_bound[size] if narrows else limit
        for at in range(self.own_starts[point], self.own_starts[point + 1]):
            self.shared[self.own_sides[at]] = 0.0
        return limit

    @cython.cfunc
    def _put(self, place: Int, point: Int, box: Int, shared: float) -> None:
        for at in range(self.box_starts[box], self.box_starts[box + 1]):
            shared += self.shared[self.box_sides[at]]
        self.boxes[place], self.box_shared[place], self.box_bound[place] = box, shared, _NEVER
        if self.most_paid[box] >= 0:  # A box beyond the last point is empty.
            paid = _DEARER * (self.most_paid[self.width + point] + self.most_paid[box])
            self.box_bound[place] = self._least_length(self.width + point, box) / self.unit + 2 * shared - paid

    @cython.cfunc
    def _least_length(self, leaf: Int, box: Int) -> float:
        length: float = 0.0
        for axis in range(3):
            here = self.lows[3 * leaf + axis]
            gap = max(self.lows[3 * box + axis] - here, here - self.highs[3 * box + axis], 0.0)
            length = max(length, gap) if self.norm == 0 else length + (gap if self.norm == 1 else gap * gap)
        if self.norm == 2:
            length = sqrt(length)
        if self.is_sphere:
            length = 2 * asin(min(length / 2, 1.0))
        length = max(length * self.stretch * _SHORTER - self.error, 0.0)
        return floor(length + self.rounding) if self.is_whole else length
