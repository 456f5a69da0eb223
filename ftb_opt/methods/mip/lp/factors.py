"""A sparse basis as a product of elementary matrices: Markowitz's elimination, and one more for each pivot since."""

import cython
import numpy as np

from ftb_opt.support.arrays import Floats, Ints
from ftb_opt.support.compiled.base import FloatView, Int, IntView, float_view, floats, index_view, ints, spend
from ftb_opt.support.compiled.containers import IntList

_ZERO = cython.declare(cython.double, 1e-11)
_LEAST_PIVOT = cython.declare(cython.double, 1e-8)
_THRESHOLD = cython.declare(cython.double, 0.05)  # A pivot is at least this share of the largest in its column.
_COLUMNS_SEARCHED = cython.declare(cython.longlong, 3)


@cython.final
@cython.cclass
class _Entries:
    """Pairs of an index and a value, in arrays that grow."""

    indices: IntView
    values: FloatView
    size: Int
    room: Int

    def __init__(self) -> None:
        self.indices, self.values, self.size, self.room = ints(1024), floats(1024), 0, 1024

    @cython.cfunc
    @cython.inline
    def reserve(self, more: Int) -> None:
        if self.size + more > self.room:
            self._grow(4 * (self.size + more))

    @cython.cfunc
    def _grow(self, room: Int) -> None:
        indices, values = ints(room), floats(room)
        indices[: self.size], values[: self.size] = self.indices[: self.size], self.values[: self.size]
        self.indices, self.values, self.room = indices, values, room

    @cython.cfunc
    @cython.inline
    def put(self, index: Int, value: float) -> Int:
        """Into room that was reserved. Gives the place."""
        self.indices[self.size], self.values[self.size] = index, value
        self.size += 1
        return self.size - 1


@cython.final
@cython.cclass
class _Steps:
    """Step s scales one value of a vector, and takes multiples of it from others: its entries, from starts[s] on."""

    count: Int
    pivots: IntView
    scales: FloatView
    starts: IntView
    entries: _Entries

    def __init__(self, most: Int) -> None:
        self.pivots, self.scales, self.starts, self.entries = ints(most), floats(most), ints(most + 1), _Entries()
        self.count = 0

    @cython.cfunc
    def keep(self, count: Int) -> None:
        self.count, self.entries.size = count, self.starts[count]

    @cython.cfunc
    def close(self, pivot: Int, scale: float) -> None:
        """Make a step of the entries put since the last."""
        self.pivots[self.count], self.scales[self.count] = pivot, scale
        self.count += 1
        self.starts[self.count] = self.entries.size

    @cython.cfunc
    def apply(self, x: FloatView) -> None:
        pivots, starts, indices, values = self.pivots, self.starts, self.entries.indices, self.entries.values
        for step in range(self.count):
            value = x[pivots[step]]
            if abs(value) > _ZERO:
                value *= self.scales[step]
                x[pivots[step]] = value
                for at in range(starts[step], starts[step + 1]):
                    x[indices[at]] -= value * values[at]

    @cython.cfunc
    def apply_to_both(self, x: FloatView, y: FloatView) -> None:
        """One pass takes little longer than for either alone, since most of it is reading the steps."""
        pivots, starts, indices, values = self.pivots, self.starts, self.entries.indices, self.entries.values
        for step in range(self.count):
            one, two = x[pivots[step]], y[pivots[step]]
            if abs(one) + abs(two) > _ZERO:
                one, two = one * self.scales[step], two * self.scales[step]
                x[pivots[step]], y[pivots[step]] = one, two
                for at in range(starts[step], starts[step + 1]):
                    index, value = indices[at], values[at]
                    x[index] -= one * value
                    y[index] -= two * value

    @cython.cfunc
    def apply_transposed(self, x: FloatView) -> None:
        pivots, starts, indices, values = self.pivots, self.starts, self.entries.indices, self.entries.values
        for step in range(self.count - 1, -1, -1):
            first, last = starts[step], starts[step + 1]
            even, odd = 0.0, 0.0  # Two sums, so that neither addition waits for the other.
            while first + 1 < last:
                even += x[indices[first]] * values[first]
                odd += x[indices[first + 1]] * values[first + 1]
                first += 2
            if first < last:
                even += x[indices[first]] * values[first]
            x[pivots[step]] = (x[pivots[step]] - even - odd) * self.scales[step]


@cython.final
@cython.cclass
class _Elimination:
    """What is left of the matrix, by column. A row lists the columns that have had an entry in it."""

    size: Int
    width: Int
    cells: _Entries
    first: IntView  # By column: its cells, the room for them, its pivot's row and value, and its neighbours by length.
    length: IntView
    room: IntView
    place: IntView
    pivot: FloatView
    before: IntView
    after: IntView
    of_length: IntView
    row_length: IntView  # By row. Negative once it has a pivot.
    row_link: IntView
    links: IntList  # A column, and the next link.
    singles: IntList  # Rows that have had one entry.
    multiplier: FloatView
    seen: IntView
    order: IntList
    done: _Entries  # The upper factor: rows and values, beside their columns.
    done_columns: IntList

    def __init__(self, room: Int) -> None:
        self.first, self.length, self.room, self.place = ints(room), ints(room), ints(room), ints(room)
        self.before, self.after, self.of_length, self.pivot = ints(room), ints(room), ints(room + 1), floats(room)
        self.row_length, self.row_link, self.multiplier, self.seen = ints(room), ints(room), floats(room), ints(room)
        self.cells, self.done = _Entries(), _Entries()
        self.links, self.singles, self.order, self.done_columns = IntList(), IntList(), IntList(), IntList()

    @cython.cfunc
    def load(self, size: Int, column_starts: Ints, entry_rows: Ints, entry_values: Floats) -> None:
        starts, values = index_view(column_starts, len(entry_rows) + 1), float_view(entry_values, len(entry_rows))
        rows, cells = index_view(entry_rows + size, 2 * size), self.cells
        self.size, self.width = size, len(starts) - 1
        cells.size = self.done.size = self.links.size = self.singles.size = self.order.size = self.done_columns.size = 0
        for row in range(size):
            self.row_length[row], self.row_link[row], self.of_length[row + 1], self.seen[row] = 0, -1, -1, -1
            self.multiplier[row] = 0.0
        self.of_length[0] = -1
        for column in range(self.width):
            count = starts[column + 1] - starts[column]
            if not 0 <= count <= size:
                raise ValueError(f"a column of {size} rows cannot have {count} entries")
            cells.reserve(count)
            self.done.reserve(count)
            self.first[column], self.place[column] = cells.size, -1
            for at in range(starts[column], starts[column + 1]):
                row = rows[at] - size
                if row < 0:
                    self.done.put(~row, values[at])
                    self.done_columns.append(column)
                else:
                    cells.put(row, values[at])
                    self._note(row, column)
            self.length[column] = self.room[column] = cells.size - self.first[column]
            self._file(column)
        for row in range(size):
            if self.row_length[row] == 1:
                self.singles.append(row)

    @cython.cfunc
    def _note(self, row: Int, column: Int) -> None:
        self.links.append(column)
        self.links.append(self.row_link[row])
        self.row_link[row] = self.links.size - 2
        self.row_length[row] += 1

    @cython.cfunc
    def _file(self, column: Int) -> None:
        head = self.of_length[min(self.length[column], self.size)]
        self.before[column], self.after[column], self.of_length[min(self.length[column], self.size)] = -1, head, column
        if head >= 0:
            self.before[head] = column

    @cython.cfunc
    def _unfile(self, column: Int) -> None:
        before, after = self.before[column], self.after[column]
        if before >= 0:
            self.after[before] = after
        else:
            self.of_length[min(self.length[column], self.size)] = after
        if after >= 0:
            self.before[after] = before

    @cython.cfunc
    def eliminate(self, lower: _Steps) -> None:
        while self._pivot_on_single_row(lower) or self._pivot_on_short_column(lower):
            pass
        spend(10 * self.cells.size)

    @cython.cfunc
    def _pivot_on_single_row(self, lower: _Steps) -> cython.bint:
        while self.singles.size and self.of_length[1] < 0:
            row = self.singles.pop()
            link = self.row_link[row] if self.row_length[row] == 1 else -1
            while link >= 0:
                column, link = self.links.items[link], self.links.items[link + 1]
                cell = self._cell(row, column)
                if cell >= 0 and abs(self.cells.values[cell]) >= self._least_pivot(column):
                    self._pivot(column, cell, lower)
                    return True
        return False

    @cython.cfunc
    def _pivot_on_short_column(self, lower: _Steps) -> cython.bint:
        """Among a few of the shortest columns, the entry that can fill in least."""
        best_column, best_cell, least_fill = -1, -1, 0
        searched: Int = 0
        for length in range(1, self.size + 1):
            column = self.of_length[length]
            while column >= 0 and searched < _COLUMNS_SEARCHED and (least_fill or best_cell < 0):
                least = self._least_pivot(column)
                for cell in range(self.first[column], self.first[column] + length):
                    fill = (length - 1) * (self.row_length[self.cells.indices[cell]] - 1)
                    if abs(self.cells.values[cell]) >= least and (best_cell < 0 or fill < least_fill):
                        best_column, best_cell, least_fill = column, cell, fill
                column, searched = self.after[column], searched + (best_cell >= 0)
            if best_cell >= 0:
                self._pivot(best_column, best_cell, lower)
                return True
        return False

    @cython.cfunc
    def _least_pivot(self, column: Int) -> float:
        largest: float = 0.0
        for cell in range(self.first[column], self.first[column] + self.length[column]):
            largest = max(largest, abs(self.cells.values[cell]))
        return max(_THRESHOLD * largest, _LEAST_PIVOT)

    @cython.cfunc
    def _cell(self, row: Int, column: Int) -> Int:
        for cell in range(self.first[column], self.first[column] + self.length[column]):
            if self.cells.indices[cell] == row:
                return cell
        return -1

    @cython.cfunc
    def _remove(self, column: Int, cell: Int) -> None:
        row, cells = self.cells.indices[cell], self.cells
        self.length[column] -= 1
        last = self.first[column] + self.length[column]
        cells.indices[cell], cells.values[cell] = cells.indices[last], cells.values[last]
        self.row_length[row] -= 1
        if self.row_length[row] == 1:
            self.singles.append(row)

    @cython.cfunc
    def _pivot(self, column: Int, cell: Int, lower: _Steps) -> None:
        cells, below = self.cells, lower.entries
        row, pivot, begin = cells.indices[cell], cells.values[cell], below.size
        self._unfile(column)
        self.place[column], self.pivot[column], self.row_length[row] = row, pivot, -1
        self.order.append(column)
        self._remove(column, cell)
        below.reserve(self.length[column])
        while self.length[column]:
            cell = self.first[column] + self.length[column] - 1
            self.multiplier[cells.indices[cell]] = cells.values[cell] / pivot
            below.put(cells.indices[cell], cells.values[cell] / pivot)
            self._remove(column, cell)
        link = self.row_link[row]
        while link >= 0:
            other, link = self.links.items[link], self.links.items[link + 1]
            cell = self._cell(row, other)
            if cell >= 0:
                value = cells.values[cell]
                self.done.reserve(1)
                self.done.put(row, value)
                self.done_columns.append(other)
                self._unfile(other)
                self._remove(other, cell)
                if below.size > begin:
                    self._subtract(other, value, below, begin)
                self._file(other)
        for at in range(begin, below.size):
            self.multiplier[below.indices[at]] = 0.0
        if below.size > begin:
            lower.close(row, 1.0)

    @cython.cfunc
    def _subtract(self, column: Int, times: float, below: _Entries, begin: Int) -> None:
        """Take so many times the multipliers, which are `below` from `begin` on, from a column."""
        cells, stamp, missing = self.cells, self.done.size, below.size - begin
        for cell in range(self.first[column] + self.length[column] - 1, self.first[column] - 1, -1):
            row = cells.indices[cell]
            if self.multiplier[row] != 0:
                cells.values[cell] -= times * self.multiplier[row]
                self.seen[row], missing = stamp, missing - 1
                if abs(cells.values[cell]) < _ZERO:
                    self._remove(column, cell)
        if self.length[column] + missing > self.room[column]:
            self.room[column] = 2 * (self.length[column] + missing)
            cells.reserve(self.room[column])
            for at in range(self.length[column]):
                cell = self.first[column] + at
                cells.indices[cells.size + at], cells.values[cells.size + at] = cells.indices[cell], cells.values[cell]
            self.first[column] = cells.size
            cells.size += self.room[column]
        for at in range(begin, below.size):
            row = below.indices[at]
            if self.seen[row] != stamp and self.length[column] < self.room[column]:
                cell = self.first[column] + self.length[column]
                cells.indices[cell], cells.values[cell] = row, -times * below.values[at]
                self.length[column] += 1
                self._note(row, column)

    @cython.cfunc
    def write_upper(self, by_column: _Steps, by_row: _Steps) -> None:
        """By column, the last pivot comes first. By row it comes last, after the rows of the unit vectors."""
        done, columns, count = self.done, self.done_columns.items, self.order.size
        in_column, in_row = self.first, self.row_link  # Both have served their purpose.
        for at in range(max(self.size, self.width)):
            in_column[at] = in_row[at] = 0
        for at in range(done.size):
            if self.place[columns[at]] >= 0:
                in_column[columns[at]] += 1
                in_row[done.indices[at]] += 1
        by_column.keep(0)
        by_row.keep(0)
        by_column.entries.reserve(done.size)
        by_row.entries.reserve(done.size)
        for row in range(self.size):
            if self.row_length[row] >= 0 and in_row[row]:
                in_row[row] = _open(by_row, row, 1.0, in_row[row])
        for at in range(count):
            early, late = self.order.items[at], self.order.items[count - 1 - at]
            row = self.place[early]
            in_row[row] = _open(by_row, row, 1 / self.pivot[early], in_row[row])
            in_column[late] = _open(by_column, self.place[late], 1 / self.pivot[late], in_column[late])
        for at in range(done.size):
            row, column = done.indices[at], columns[at]
            if self.place[column] >= 0:
                by_column.entries.indices[in_column[column]] = row
                by_row.entries.indices[in_row[row]] = self.place[column]
                by_column.entries.values[in_column[column]] = by_row.entries.values[in_row[row]] = done.values[at]
                in_column[column] += 1
                in_row[row] += 1


@cython.cfunc
def _open(steps: _Steps, pivot: Int, scale: float, length: Int) -> Int:
    """Add a step with room for so many entries, and give where they start."""
    steps.entries.size += length
    steps.close(pivot, scale)
    return steps.entries.size - length


@cython.final
@cython.cclass
class Factors:
    """Solves with a basis of up to `room` rows, in place. Each column of the basis has the place of its pivot row.

    The vectors are made here once, since handing one from loop to loop takes longer than a small solve.
    """

    column: FloatView
    other: FloatView
    row: FloatView
    size: Int
    lower: _Steps
    upper: _Steps
    upper_by_row: _Steps
    updates: _Steps
    active: _Elimination

    def __init__(self, room: Int, most_updates: Int) -> None:
        self.column, self.other, self.row, self.size = floats(room), floats(room), floats(room), 0
        self.lower, self.upper, self.upper_by_row = _Steps(room), _Steps(room), _Steps(room)
        self.updates, self.active = _Steps(most_updates), _Elimination(room)

    def vectors(self) -> list[FloatView]:
        return [self.column, self.other, self.row]

    def factor(self, size: Int, column_starts: Ints, entry_rows: Ints, entry_values: Floats) -> Ints:
        """Takes the basic columns that are no unit vectors. A negative row, ~i, is one whose unit vector is basic.

        Gives each column's place, or -1 if it depends on others. Unit vectors have all places that are left.
        """
        if not 0 <= size <= len(self.row) or len(column_starts) > len(self.row) + 1:
            raise ValueError(f"a basis of {size} rows or {len(column_starts) - 1} columns is too large")
        self.size, active = size, self.active
        self.lower.keep(0)
        self.updates.keep(0)
        active.load(size, column_starts, entry_rows, entry_values)
        active.eliminate(self.lower)
        active.write_upper(self.upper, self.upper_by_row)
        return np.array(active.place[: active.width], np.int64)

    def entry_count(self) -> Int:
        return self.lower.entries.size + self.upper.entries.size + self.size

    def solve_both(self) -> None:
        """The `column` and the `other`."""
        self.lower.apply_to_both(self.column, self.other)
        self.upper.apply_to_both(self.column, self.other)
        self.updates.apply_to_both(self.column, self.other)

    def solve_other(self) -> None:
        self.lower.apply(self.other)
        self.upper.apply(self.other)
        self.updates.apply(self.other)

    def solve_row(self) -> None:
        self.updates.apply_transposed(self.row)
        self.upper_by_row.apply(self.row)
        self.lower.apply_transposed(self.row)

    def update(self, place: Int) -> Int:
        """The solved `column` takes this place. Gives the number of entries in all updates."""
        entries, column = self.updates.entries, self.column
        if not 0 <= place < self.size or self.updates.count == len(self.updates.pivots):
            raise IndexError(f"there is no room for an update at {place}")
        entries.reserve(self.size + 1)
        indices, values, pivot = entries.indices, entries.values, column[place]
        size: Int = entries.size
        column[place] = 0.0
        for at in range(self.size):
            indices[size], values[size] = at, column[at]
            size += abs(column[at]) > _ZERO
        entries.size, column[place] = size, pivot
        self.updates.close(place, 1 / pivot)
        return size

    def keep_updates(self, count: Int) -> None:
        self.updates.keep(max(0, min(count, self.updates.count)))
