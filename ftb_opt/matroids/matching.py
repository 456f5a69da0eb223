"""Matroids of bipartite matchings: the engine behind transversal matroids and gammoids."""

import copy
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ftb_opt.arrays import Ints, Mask, as_ints
from ftb_opt.deadline import checkpoint, oracle_call
from ftb_opt.matroids.base import GreedyMatroid, Matroid
from ftb_opt.matroids.ground import Label


class MatchingMatroid(GreedyMatroid):
    """A set is independent when its elements can take distinct slots from their `choices`.

    A slot may have a resident, who must stay matched but may move: `residents[slot]` lists the slots open
    to it, and is None where the slot starts free.
    """

    def __init__(
        self, ground: Iterable[Label], choices: list[Sequence[int]], residents: list[Sequence[int] | None]
    ) -> None:
        super().__init__(ground)
        self.choices = choices
        self.residents = residents

    def matching_at(self, order: Ints, limit: int | None = None) -> "Matching":
        """The matching of the greedy basis of `order`."""
        oracle_call()
        matching = Matching(self.residents)
        most = min(self.residents.count(None), len(order) if limit is None else limit)
        for element in order.tolist():
            if len(matching.elements) == most:
                break
            matching.add(element, self.choices[element])
        return matching

    def basis_at(self, order: Ints, limit: int | None = None) -> Ints:
        return as_ints(self.matching_at(order, limit).elements)

    def spanned_at(self, subset: Ints, candidates: Ints) -> Mask:
        matching = self.matching_at(subset)
        free = {slot: 1 for slot, moves in enumerate(matching.moves) if moves is None}
        can_be_freed = matching.reach(free, self._slots_of(candidates))
        members = set(matching.elements)
        return np.array(
            [e in members or not any(can_be_freed[slot] for slot in self.choices[e]) for e in candidates.tolist()],
            dtype=bool,
        )

    def cocircuits_at(self, order: Ints) -> tuple[Ints, Mask]:
        # An element can replace those basis elements whose slots an alternating path leads it to.
        matching = self.matching_at(order)
        bit = {element: 1 << i for i, element in enumerate(matching.elements)}
        reach = matching.reach(
            {slot: bit[e] for slot, e in enumerate(matching.holder) if e >= 0}, self._slots_of(order)
        )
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

    def restrict_at(self, positions: Ints) -> Matroid:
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

    def __init__(self, residents: list[Sequence[int] | None]) -> None:
        self.moves = list(residents)  # The slots open to whoever holds each slot.
        self.holder = [-1] * len(residents)
        self.elements: list[int] = []
        self._stuck: set[int] = set()  # A failed search's slots can never lead to a free one again.

    def add(self, element: int, choices: Sequence[int]) -> None:
        """Match one more element, if an augmenting path exists."""
        came_from = {slot: -1 for slot in choices if slot not in self._stuck}
        queue = list(came_from)
        for slot in queue:
            moves = self.moves[slot]
            if moves is None:
                while (before := came_from[slot]) >= 0:
                    self.moves[slot], self.holder[slot] = self.moves[before], self.holder[before]
                    slot = before
                self.moves[slot], self.holder[slot] = choices, element
                self.elements.append(element)
                checkpoint()
                return
            for other in moves:
                if other not in came_from and other not in self._stuck:
                    came_from[other] = slot
                    queue.append(other)
        self._stuck.update(queue)

    def reach(self, marks: dict[int, int], starts: Iterable[int]) -> list[int]:
        """For each slot of `starts`, the union of the bit marks on all slots that alternating paths from it visit.

        One depth-first search does it, since the slots of a strongly connected component share their answer.
        """
        reach, low, finished = [0] * len(self.moves), [0] * len(self.moves), len(self.moves) + 1
        open_slots: list[int] = []
        path: list[tuple[int, int, Iterator[int]]] = []

        def enter(slot: int) -> None:
            open_slots.append(slot)
            reach[slot], low[slot] = marks.get(slot, 0), len(open_slots)
            path.append((slot, len(open_slots), iter(self.moves[slot] or ())))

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
