"""The search for blind spots, by matching unknowns to equations."""

from typing import NamedTuple

import cython
import numpy as np

from ftb_opt.matroids.fields.field_loops import Field
from ftb_opt.matroids.fields.gaussian import SMALL_PRIME
from ftb_opt.support.arrays import NOTHING, Floats, Ints, Mask, distinct
from ftb_opt.support.compiled.base import FloatView, Int, IntView, float_view, index_view, int_view, ints, spend
from ftb_opt.support.compiled.containers import IntList
from ftb_opt.support.sets import NO_SETS, Sets

_CLEAR = cython.declare(cython.longlong, 0)
_BLIND = cython.declare(cython.longlong, 1)
_UNSURE = cython.declare(cython.longlong, 2)
_ANY_SUPPLY = cython.declare(cython.double, 1e-9)
_LARGEST_SQUARE = cython.declare(cython.longlong, 400)


class Changes(NamedTuple):
    """For each variant of a system, the values that it touches, and what it does to those.

    It takes some `sights`, and gives some `entries` of the equations other `residues`. Both go by their places among
    all members of their sets.
    """

    touched: Sets = NO_SETS
    sights: Sets = NO_SETS
    entries: Sets = NO_SETS
    residues: Ints = NOTHING


@cython.final
@cython.cclass
class Lookout:
    """A value is unknown while no device with some `supply` sees it. A blind spot is a set of values that stays
    undetermined once its devices, which supply less than `need`, are lost.

    A determinant that is not zero modulo a prime is not zero in truth. Where one is, the verdict is left open.
    An entry whose residue is -1 is not there at present.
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
    column_entries: IntView  # Where each stands among the equations' entries,
    seer_entries: IntView  # and among the sights.
    is_cut: IntView  # By sight.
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
    touched_starts: IntView  # The `Changes`,
    touched: IntView
    cut_starts: IntView
    cut_sights: IntView
    change_starts: IntView
    changed_entries: IntView
    other_residues: IntView
    variant_starts: IntView  # and the variants that touch each value.
    variants: IntView
    owners: IntView  # By sight, its device.
    region: IntList  # Values that one walk has reached. They carry its number.
    walk: Int
    reached: IntView

    def __init__(self, count: Int, sights: Sets, equations: Sets, residues: Ints, supply: Floats, need: float) -> None:
        self.need, self.supply = need, float_view(supply, len(sights))
        self.field, self.scratch = Field(SMALL_PRIME, NOTHING), IntList()
        self.sights, self.sight_starts = index_view(sights.members, count), int_view(sights.starts, len(sights) + 1)
        self.row_values = index_view(equations.members, count)
        self.row_starts = int_view(equations.starts, len(equations) + 1)
        self.residues = _residue_view(residues, len(equations.members))
        seers, columns = sights.inverted(count), equations.inverted(count)
        self.seers, self.seer_starts = int_view(seers.members), int_view(seers.starts)
        self.column_rows, self.column_starts = int_view(columns.members), int_view(columns.starts)
        self.seer_entries = int_view(sights.by_member)
        self.column_entries = int_view(equations.by_member)
        self.is_cut, self.region, self.walk, self.reached = ints(len(sights.members)), IntList(), 0, ints(count)
        self.touched_starts = ints(1)
        self.is_working, self.watchers = int_view(supply > 0), int_view(seers.totals(supply > 0))
        self.lost, self.border, self.tied, self.members = IntList(), IntList(), IntList(), IntList()
        self.spared, self.stamp, self.is_tied, self.row_stamp = ints(count), 0, ints(count), ints(len(equations))
        self.solves, self.solved_by = ints(len(equations)), ints(count)
        self.search, self.met, self.via, self.place, self.square = 0, ints(count), ints(count), ints(count), ints(64)

    def expect(self, changes: Changes) -> None:
        """Let the system have these variants."""
        touched, count, by_value = changes.touched, len(changes.touched), changes.touched.inverted(len(self.met))
        self.touched, self.touched_starts = index_view(touched.members, len(self.met)), int_view(touched.starts)
        self.cut_sights = index_view(changes.sights.members, len(self.sights))
        self.cut_starts = int_view(changes.sights.starts, count + 1)
        self.changed_entries = index_view(changes.entries.members, len(self.residues))
        self.change_starts = int_view(changes.entries.starts, count + 1)
        self.other_residues = _residue_view(changes.residues, len(self.changed_entries))
        self.variants, self.variant_starts = int_view(by_value.members), int_view(by_value.starts)
        self.owners = int_view(np.repeat(np.arange(len(self.supply)), np.diff(np.asarray(self.sight_starts))))

    def blind_spots(self, starts: Ints, most_steps: Int) -> tuple[Ints, Ints, Ints]:
        """A blind spot through each start that has one, as pairs of a number and a value; and the starts left open."""
        origins = index_view(distinct(starts), len(self.met))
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

    def blind_spots_in_variants(self, is_owed: Mask, is_missed: Mask, most_steps: Int) -> tuple[Ints, Ints, Ints, Ints]:
        """As `blind_spots`, and the variant of each; then the variants left open.

        A blind spot that only a variant has holds a value that it touches. It counts if it also holds a value that
        `is_owed`, or that a device sees which `is_missed`.
        """
        owed, missed = int_view(is_owed, len(self.met)), int_view(is_missed, len(self.supply))
        numbers: IntList = IntList()
        values: IntList = IntList()
        variants: IntList = IntList()
        unsure: IntList = IntList()
        for variant in range(len(self.touched_starts) - 1):
            self._vary(variant, 1)
            for at in range(self.touched_starts[variant], self.touched_starts[variant + 1]):
                verdict = self._lose_near(self.touched[at], owed, missed, most_steps)
                if verdict == _BLIND:
                    for member in range(self.members.size):
                        numbers.append(variants.size)
                        values.append(self.members.items[member])
                    variants.append(variant)
                elif verdict == _UNSURE:
                    unsure.append(variant)
            self._vary(variant, -1)
        return numbers.array(), values.array(), variants.array(), unsure.array()

    def shed(self, devices: Ints) -> Ints:
        """Drop each of these in turn if all that it sees stays clear, as any new blind spot would hold some of that."""
        order = index_view(devices, len(self.supply))
        for at in range(len(order)):
            device, self.steps_left = order[at], -1
            if self.is_working[device]:
                self._switch(device, -1)
                if not (self._stays_clear(device) and self._stays_clear_in_variants(device)):
                    self._switch(device, 1)
        return np.flatnonzero(np.asarray(self.is_working))

    @cython.cfunc
    def _stays_clear(self, device: Int) -> cython.bint:
        for entry in range(self.sight_starts[device], self.sight_starts[device + 1]):
            if not self.is_cut[entry] and self._lose(self.sights[entry], self.sights[entry], 0.0) != _CLEAR:
                return False
        return True

    @cython.cfunc
    def _stays_clear_in_variants(self, device: Int) -> cython.bint:
        """No device fails in a variant, and only one that touches the region around this one's sights can matter."""
        if len(self.touched_starts) == 1:
            return True
        self._begin_walk()
        for entry in range(self.sight_starts[device], self.sight_starts[device + 1]):
            self._reach(self.sights[entry])
        is_clear, need, head = True, self.need, 0
        self.need = _ANY_SUPPLY
        while is_clear and head < self.region.size:
            value = self.region.items[head]
            head += 1
            self._walk_on(value)
            for at in range(self.variant_starts[value], self.variant_starts[value + 1]):
                self._vary(self.variants[at], 1)
                is_clear = is_clear and self._stays_clear(device)
                self._vary(self.variants[at], -1)
        self.need = need
        return is_clear

    @cython.cfunc
    def _lose_near(self, start: Int, owed: IntView, missed: IntView, most_steps: Int) -> Int:
        """The verdict on a value; or if it is blind and does not count, on the nearest that is blind and does."""
        self._begin_walk()
        self._reach(start)
        head = 0
        while head < self.region.size:
            value = self.region.items[head]
            head += 1
            counts: cython.bint = owed[value] != 0
            for entry in range(self.seer_starts[value], self.seer_starts[value + 1]):
                counts = counts or (missed[self.seers[entry]] != 0 and not self.is_cut[self.seer_entries[entry]])
            self.steps_left = most_steps
            verdict = self._lose(value, value, 0.0) if counts or value == start else _BLIND
            if verdict != _CLEAR and counts:
                return verdict
            if verdict != _CLEAR:
                self._walk_on(value)
        return _CLEAR

    @cython.cfunc
    def _begin_walk(self) -> None:
        self.walk += 1
        self.region.size = 0

    @cython.cfunc
    def _reach(self, value: Int) -> None:
        if self.reached[value] != self.walk:
            self.reached[value] = self.walk
            self.region.append(value)

    @cython.cfunc
    def _walk_on(self, value: Int) -> None:
        """From an unknown to all values that share an equation with it, in any variant."""
        if self.watchers[value]:
            return
        for column in range(self.column_starts[value], self.column_starts[value + 1]):
            row = self.column_rows[column]
            spend(5)
            for entry in range(self.row_starts[row], self.row_starts[row + 1]):
                self._reach(self.row_values[entry])

    @cython.cfunc
    def _vary(self, variant: Int, change: Int) -> None:
        """Make its changes; or with a `change` of -1, undo them."""
        spend(4)
        for at in range(self.cut_starts[variant], self.cut_starts[variant + 1]):
            sight = self.cut_sights[at]
            self.is_cut[sight] += change
            self.watchers[self.sights[sight]] -= change * self.is_working[self.owners[sight]]
        for at in range(self.change_starts[variant], self.change_starts[variant + 1]):
            entry = self.changed_entries[at]
            self.residues[entry], self.other_residues[at] = self.other_residues[at], self.residues[entry]

    @cython.cfunc
    def _sees(self, entry: Int) -> cython.bint:
        """Whether one of a value's seers works, and has its sight."""
        return self.is_working[self.seers[entry]] != 0 and not self.is_cut[self.seer_entries[entry]]

    @cython.cfunc
    def _is_in_row(self, entry: Int) -> cython.bint:
        """For one of a value's equations."""
        return self.residues[self.column_entries[entry]] >= 0

    @cython.cfunc
    def _pin(self, value: Int, change: Int) -> None:
        self.watchers[value] += change
        self.spared[value] += change

    @cython.cfunc
    def _switch(self, device: Int, change: Int) -> None:
        self.is_working[device] += change
        for entry in range(self.sight_starts[device], self.sight_starts[device + 1]):
            if not self.is_cut[entry]:
                self.watchers[self.sights[entry]] += change

    @cython.cfunc
    def _lose(self, value: Int, start: Int, weight: float) -> Int:
        """Lose the devices that see a value. If the start is still determined, a blind spot through it also holds
        one of the known values that determine it, so go on with each of those.
        """
        spend(4)
        for entry in range(self.seer_starts[value], self.seer_starts[value + 1]):
            weight += self.supply[self.seers[entry]] * self._sees(entry)
        if weight >= self.need or not self.steps_left:
            return _CLEAR
        self.steps_left -= 1
        lost_before, first = self.lost.size, self.border.size
        for entry in range(self.seer_starts[value], self.seer_starts[value + 1]):
            if self._sees(entry):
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
                is_new: cython.bint = self.row_stamp[row] != self.stamp and self._is_in_row(entry)
                if is_new and self._tie(row) == 1 and value == start:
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
            if not self.watchers[value] and self.residues[entry] >= 0:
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
                if not self._is_in_row(entry):
                    continue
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
                if self.met[value] != self.search and self.residues[entry] >= 0:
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
                        self.square[line * size + self.place[value]] = max(self.residues[entry], 0)
        rank = 0
        while rank < size and self.field.eliminate(self.square, size, size, rank, rank, rank, self.scratch):
            rank += 1
        return rank == size


def _residue_view(residues: Ints, size: Int) -> IntView:
    """A copy, since variants swap theirs in."""
    index_view(residues + 1, SMALL_PRIME + 1)
    return int_view(residues.copy(), size)
