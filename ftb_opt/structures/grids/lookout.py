"""The search for blind spots, by matching unknowns to equations."""

import cython
import numpy as np

from ftb_opt.matroids.fields.field_loops import Field
from ftb_opt.matroids.fields.gaussian import SMALL_PRIME
from ftb_opt.support.arrays import NOTHING, Floats, Ints
from ftb_opt.support.compiled.base import FloatView, Int, IntView, float_view, index_view, int_view, ints, spend
from ftb_opt.support.compiled.containers import IntList
from ftb_opt.support.sets import Sets

_CLEAR = cython.declare(cython.longlong, 0)
_BLIND = cython.declare(cython.longlong, 1)
_UNSURE = cython.declare(cython.longlong, 2)
_LARGEST_SQUARE = cython.declare(cython.longlong, 400)


@cython.final
@cython.cclass
class Lookout:
    """A value is unknown while no device with some `supply` sees it. A blind spot is a set of values that stays
    undetermined once its devices, which supply less than `need`, are lost.

    A determinant that is not zero modulo a prime is not zero in truth. Where one is, the verdict is left open.
    """

    need: float
    field: Field
    supply: FloatView
    sight_starts: IntView  # What each device sees,
    sights: IntView
    seer_starts: IntView  # and the devices that see each value.
    seers: IntView
    row_starts: IntView  # The values of each equation, with their coefficients,
    row_values: IntView
    residues: IntView
    column_starts: IntView  # and the equations of each value.
    column_rows: IntView
    is_working: IntView
    watchers: IntView  # By value, its working devices.
    lost: IntList
    border: IntList  # The known values still to try, for all depths of the search.
    spared: IntView
    steps_left: Int
    stamp: Int  # Marks the values and equations of the present matching.
    is_tied: IntView
    row_stamp: IntView
    tied: IntList
    solves: IntView  # By equation its value, and by value its equation, or -1.
    solved_by: IntView
    search: Int  # Marks what one search within the matching has met.
    met: IntView
    via: IntView
    place: IntView
    members: IntList  # The values that the last such search has met.
    square: IntView
    scratch: IntList

    def __init__(self, count: Int, sights: Sets, equations: Sets, residues: Ints, supply: Floats, need: float) -> None:
        self.need, self.supply = need, float_view(supply, len(sights))
        self.field, self.scratch = Field(SMALL_PRIME, NOTHING), IntList()
        self.sights, self.sight_starts = index_view(sights.members, count), int_view(sights.starts, len(sights) + 1)
        self.row_values = index_view(equations.members, count)
        self.row_starts = int_view(equations.starts, len(equations) + 1)
        self.residues = index_view(residues, SMALL_PRIME, len(equations.members))
        seers, columns = sights.inverted(count), equations.inverted(count)
        self.seers, self.seer_starts = int_view(seers.members), int_view(seers.starts)
        self.column_rows, self.column_starts = int_view(columns.members), int_view(columns.starts)
        self.is_working, self.watchers = int_view(supply > 0), int_view(seers.totals(supply > 0))
        self.lost, self.border, self.tied, self.members = IntList(), IntList(), IntList(), IntList()
        self.spared, self.stamp, self.is_tied, self.row_stamp = ints(count), 0, ints(count), ints(len(equations))
        self.solves, self.solved_by = ints(len(equations)), ints(count)
        self.search, self.met, self.via, self.place, self.square = 0, ints(count), ints(count), ints(count), ints(64)

    def blind_spots(self, starts: Ints, most_steps: Int) -> tuple[Ints, Ints, Ints]:
        """A blind spot through each start that has one, as pairs of a number and a value; and the starts left open."""
        origins = index_view(np.unique(starts), len(self.met))
        numbers: IntList = IntList()
        values: IntList = IntList()
        unsure: IntList = IntList()
        cleared: IntList = IntList()
        count = 0
        for at in range(len(origins)):
            self.steps_left = most_steps
            verdict = self._lose(origins[at], origins[at], 0.0)
            if verdict == _BLIND:
                for member in range(self.members.size):
                    numbers.append(count)
                    values.append(self.members.items[member])
                count += 1
            elif verdict == _UNSURE:
                unsure.append(origins[at])
            else:  # No blind spot holds it, so it may count as known for good, which unties its neighbours.
                cleared.append(origins[at])
                self._pin(origins[at], 1)
        while cleared.size:
            self._pin(cleared.pop(), -1)
        return numbers.array(), values.array(), unsure.array()

    def shed(self, devices: Ints) -> Ints:
        """Drop each of these in turn if all that it sees stays clear, as any new blind spot would hold some of that."""
        order = index_view(devices, len(self.supply))
        for at in range(len(order)):
            device, verdict, self.steps_left = order[at], _CLEAR, -1
            if self.is_working[device]:
                self._switch(device, -1)
                for entry in range(self.sight_starts[device], self.sight_starts[device + 1]):
                    if verdict == _CLEAR:
                        verdict = self._lose(self.sights[entry], self.sights[entry], 0.0)
                if verdict != _CLEAR:
                    self._switch(device, 1)
        return np.flatnonzero(np.asarray(self.is_working))

    @cython.cfunc
    def _pin(self, value: Int, change: Int) -> None:
        self.watchers[value] += change
        self.spared[value] += change

    @cython.cfunc
    def _switch(self, device: Int, change: Int) -> None:
        self.is_working[device] += change
        for entry in range(self.sight_starts[device], self.sight_starts[device + 1]):
            self.watchers[self.sights[entry]] += change

    @cython.cfunc
    def _lose(self, value: Int, start: Int, weight: float) -> Int:
        """Lose the devices that see a value. If the start is still determined, a blind spot through it also holds
        one of the known values that determine it, so go on with each of those.
        """
        spend(4)
        for entry in range(self.seer_starts[value], self.seer_starts[value + 1]):
            weight += self.supply[self.seers[entry]] * self.is_working[self.seers[entry]]
        if weight >= self.need or not self.steps_left:
            return _CLEAR
        self.steps_left -= 1
        lost_before, first = self.lost.size, self.border.size
        for entry in range(self.seer_starts[value], self.seer_starts[value + 1]):
            if self.is_working[self.seers[entry]]:
                self.lost.append(self.seers[entry])
                self._switch(self.seers[entry], -1)
        verdict = self._judge(start)
        for at in range(first, self.border.size):
            other = self.border.items[at]
            if verdict == _CLEAR and not self.spared[other]:
                verdict = self._lose(other, start, weight)
            self.spared[other] += 1
        while self.border.size > first:
            self.spared[self.border.pop()] -= 1
        while self.lost.size > lost_before:
            self._switch(self.lost.pop(), 1)
        return verdict

    @cython.cfunc
    def _judge(self, start: Int) -> Int:
        """Match the unknowns that equations tie to the start, nearest first, until one ends in a circuit with it."""
        self.stamp += 1
        self.tied.size, self.is_tied[start], head = 0, self.stamp, 0
        self.tied.append(start)
        while head < self.tied.size:
            value = self.tied.items[head]
            head += 1
            for entry in range(self.column_starts[value], self.column_starts[value + 1]):
                row = self.column_rows[entry]
                if self.row_stamp[row] != self.stamp and self._tie(row) == 1 and value == start:
                    self.solved_by[start] = row
                    return self._determined(start)
            if not self._match(value) and self.met[start] == self.search:
                # These have one equation fewer than they are. If the others' columns span those, they span the start's.
                self.solved_by[value], self.solved_by[start] = self.solved_by[start], -1
                return _BLIND if self._is_regular() else _UNSURE
        return self._determined(start)

    @cython.cfunc
    def _tie(self, row: Int) -> Int:
        """Take in an equation and its unknowns, and count those."""
        self.row_stamp[row], self.solves[row], count = self.stamp, -1, 0
        for entry in range(self.row_starts[row], self.row_starts[row + 1]):
            value = self.row_values[entry]
            if not self.watchers[value]:
                count += 1
                if self.is_tied[value] != self.stamp:
                    self.is_tied[value] = self.stamp
                    self.tied.append(value)
        spend(10)
        return count

    @cython.cfunc
    def _begin_search(self, value: Int) -> None:
        self.search += 1
        self.members.size, self.met[value] = 0, self.search
        self.members.append(value)

    @cython.cfunc
    def _match(self, new: Int) -> cython.bint:
        """Give an unknown an equation of its own, by an augmenting path."""
        self._begin_search(new)
        self.solved_by[new], head = -1, 0
        while head < self.members.size:
            value = self.members.items[head]
            head += 1
            spend(5)
            for entry in range(self.column_starts[value], self.column_starts[value + 1]):
                row = self.column_rows[entry]
                other = self.solves[row]
                if other < 0:
                    while row >= 0:
                        freed = self.solved_by[value]
                        self.solves[row], self.solved_by[value] = value, row
                        row, value = freed, self.via[value]
                    return True
                if self.met[other] != self.search:
                    self.met[other], self.via[other] = self.search, value
                    self.members.append(other)
        return False

    @cython.cfunc
    def _determined(self, start: Int) -> Int:
        """The start's equation, those of its other unknowns, and so on, are as many as their unknowns."""
        self._begin_search(start)
        head = 0
        while head < self.members.size:
            row = self.solved_by[self.members.items[head]]
            head += 1
            for entry in range(self.row_starts[row], self.row_starts[row + 1]):
                value = self.row_values[entry]
                if self.met[value] != self.search:
                    self.met[value] = self.search
                    if self.watchers[value]:
                        self.border.append(value)
                    else:
                        self.members.append(value)
        return _CLEAR if self._is_regular() else _UNSURE

    @cython.cfunc
    def _is_regular(self) -> cython.bint:
        """Whether the members that have an equation form a regular matrix with those."""
        size: Int = 0
        for at in range(self.members.size - 1, -1, -1):  # The last met come first, which causes little fill.
            value = self.members.items[at]
            self.place[value] = size if self.solved_by[value] >= 0 else -1
            size += self.solved_by[value] >= 0
        if size > _LARGEST_SQUARE:
            return False
        if size * size > len(self.square):
            self.square = ints(2 * size * size)
        for cell in range(size * size):
            self.square[cell] = 0
        for at in range(self.members.size):
            line, row = self.place[self.members.items[at]], self.solved_by[self.members.items[at]]
            if line >= 0:
                for entry in range(self.row_starts[row], self.row_starts[row + 1]):
                    value = self.row_values[entry]
                    if self.met[value] == self.search and not self.watchers[value] and self.place[value] >= 0:
                        self.square[line * size + self.place[value]] = self.residues[entry]
        rank = 0
        while rank < size and self.field.eliminate(self.square, size, size, rank, rank, rank, self.scratch):
            rank += 1
        return rank == size
