"""Matroids of bipartite matchings: the engine behind transversal matroids and gammoids."""

import copy
from collections.abc import Iterable, Iterator, Sequence
from typing import Self, TypeAlias

import numpy as np

from ftb_opt.matroids.base import GreedyMatroid, Matroid
from ftb_opt.matroids.ground import Label
from ftb_opt.support.arrays import Ints, Mask, as_ints
from ftb_opt.support.deadline import checkpoint, oracle_call

_Holders: TypeAlias = tuple[tuple[int, Sequence[int]], ...]
"""The elements in a slot, or -1 for a resident, each with the slots open to it."""


class MatchingMatroid(GreedyMatroid):
    """A set is independent when its elements can take places in slots from their `choices`.

    A slot starts with `room` for some elements, or with a resident, who must stay matched but may move:
    `residents[slot]` lists the slots open to it, and is None where there is none.
    """

    def __init__(
        self,
        ground: Iterable[Label],
        choices: list[Sequence[int]],
        residents: list[Sequence[int] | None],
        room: list[int],
    ) -> None:
        super().__init__(ground)
        self.choices, self.residents, self.room = choices, residents, room
        self._first_holders: list[_Holders] = [() if moves is None else ((-1, moves),) for moves in residents]

    def matching_at(self, order: Ints, limit: int | None = None) -> "Matching":
        """The matching of the greedy basis of `order`."""
        oracle_call()
        matching = Matching(self._first_holders, self.room)
        most = min(sum(self.room), len(order) if limit is None else limit)
        for element in order.tolist():
            if len(matching.elements) == most:
                break
            matching.add(element, self.choices[element])
        return matching

    def basis_at(self, order: Ints, limit: int | None = None) -> Ints:
        return as_ints(self.matching_at(order, limit).elements)

    def spanned_at(self, subset: Ints, candidates: Ints) -> Mask:
        matching = self.matching_at(subset)
        can_be_freed = matching.reach(matching.room, self._slots_of(candidates))
        members = set(matching.elements)
        return np.array(
            [e in members or not any(can_be_freed[slot] for slot in self.choices[e]) for e in candidates.tolist()],
            dtype=bool,
        )

    def cocircuits_at(self, order: Ints) -> tuple[Ints, Mask]:
        # An element can replace those basis elements whose slots an alternating path leads it to.
        matching = self.matching_at(order)
        bit = {element: 1 << i for i, element in enumerate(matching.elements)}
        marks = [0] * len(self.room)
        for slot, holders in enumerate(matching.holders):
            for element, _ in holders:
                if element >= 0:
                    marks[slot] |= bit[element]
        reach = matching.reach(marks, self._slots_of(order))
        width = len(bit) // 8 + 1
        packed = bytearray()
        for element in order.tolist():
            replaced = bit.get(element, 0)
            if not replaced:
                for slot in self.choices[element]:
                    replaced |= reach[slot]
            packed += replaced.to_bytes(width, "little")
        table = np.frombuffer(packed, dtype=np.uint8).reshape(len(order), width)
        return as_ints(matching.elements), np.unpackbits(table, axis=1, count=len(bit), bitorder="little").T > 0

    def _slots_of(self, elements: Ints) -> Iterator[int]:
        return (slot for element in elements.tolist() for slot in self.choices[element])

    def restrict_at(self, positions: Ints) -> Self:
        part = copy.copy(self)
        part.ground, part.choices = self.ground.take(positions), [self.choices[e] for e in positions.tolist()]
        return part

    def parallel_ids(self) -> Ints:
        # Parallel elements replace the same basis elements, so only those need comparing.
        everything = np.arange(len(self))
        cocircuits = self.cocircuits_at(everything)[1]
        alike: dict[bytes, list[int]] = {}
        for element in np.flatnonzero(cocircuits.any(axis=0)).tolist():
            alike.setdefault(np.packbits(cocircuits[:, element]).tobytes(), []).append(element)
        ids = np.full(len(self), -1)
        for members in map(as_ints, alike.values()):
            ids[members] = members[Matroid.parallel_ids(self.restrict_at(members))] if len(members) > 1 else members
        return ids


class Matching:
    """A matching that grows by augmenting paths."""

    def __init__(self, holders: list[_Holders], room: list[int]) -> None:
        self.holders, self.room = list(holders), list(room)
        self.elements: list[int] = []
        self._stuck: set[int] = set()  # A failed search's slots can never lead to a free one again.

    def add(self, element: int, choices: Sequence[int]) -> None:
        """Match one more element, if an augmenting path exists."""
        came_from = {slot: -1 for slot in choices if slot not in self._stuck}
        queue, holders, room, stuck = list(came_from), self.holders, self.room, self._stuck
        for slot in queue:
            if room[slot]:
                room[slot] -= 1
                while (before := came_from[slot]) >= 0:
                    self._move_one(before, slot)
                    slot = before
                holders[slot] += ((element, choices),)
                self.elements.append(element)
                checkpoint()
                return
            for _, moves in holders[slot]:
                for other in moves:
                    if other not in came_from and other not in stuck:
                        came_from[other] = slot
                        queue.append(other)
        stuck.update(queue)

    def _move_one(self, origin: int, slot: int) -> None:
        there, at = self.holders[origin], 0
        while slot not in there[at][1]:
            at += 1
        self.holders[origin] = there[:at] + there[at + 1 :]
        self.holders[slot] += (there[at],)

    def short_slots(self) -> list[int]:
        """Those with room, and those whose holders could move to one and so share its shortage (Hall's condition)."""
        return [slot for slot, reach in enumerate(self.reach(self.room, range(len(self.room)))) if reach]

    def reach(self, marks: list[int], starts: Iterable[int]) -> list[int]:
        """For each slot of `starts`, the union of the bit marks on all slots that alternating paths from it visit.

        One depth-first search does it, since the slots of a strongly connected component share their answer.
        """
        reach, low, finished = [0] * len(marks), [0] * len(marks), len(marks) + 1
        open_slots: list[int] = []
        path: list[tuple[int, int, Iterator[int]]] = []

        def enter(slot: int) -> None:
            open_slots.append(slot)
            reach[slot], low[slot] = marks[slot], len(open_slots)
            holders = self.holders[slot]
            onward = holders[0][1] if len(holders) == 1 else {other for _, moves in holders for other in moves}
            path.append((slot, len(open_slots), iter(onward)))

        for start in starts:
            if not low[start]:
                enter(start)
            while path:
                slot, depth, moves = path[-1]
                for other in moves:
                    if not low[other]:
                        enter(other)
                        break
                    reach[slot] |= reach[other]
                    low[slot] = min(low[slot], low[other])
                else:
                    path.pop()
                    if path:
                        before = path[-1][0]
                        reach[before] |= reach[slot]
                        low[before] = min(low[before], low[slot])
                    while low[slot] == depth:
                        member = open_slots.pop()
                        reach[member], low[member] = reach[slot], finished
        return reach
