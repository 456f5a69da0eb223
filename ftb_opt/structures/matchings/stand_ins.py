"""Who moves where when some workers are absent."""

from collections.abc import Collection

from ftb_opt.matroids.transversal import TransversalMatroid
from ftb_opt.support.arrays import Ints

RESERVE = -1


class Standing:
    """The post of each worker of a set while nobody is absent. Posts go by their slots."""

    def __init__(self, team: TransversalMatroid, selection: Ints) -> None:
        self.post_of = dict.fromkeys(selection.tolist(), RESERVE)
        for slot, holders in enumerate(team.matching_at(selection).holders):
            self.post_of.update((worker, slot) for worker, _ in holders)
        self.able: list[list[int]] = [[] for _ in team.posts]
        for worker in self.post_of:
            for slot in team.choices[worker]:
                self.able[slot].append(worker)

    def moves(self, absent: Collection[int]) -> dict[int, int]:
        """The new post of each worker who moves. Each open place in turn is filled by the fewest moves, if any do."""
        moved: dict[int, int] = {}
        for gone in absent:
            if self.post_of[gone] != RESERVE:
                moved |= self._chain(self.post_of[gone], absent, moved)
        return {worker: slot for worker, slot in moved.items() if slot != self.post_of[worker]}

    def _chain(self, vacancy: int, absent: Collection[int], moved: dict[int, int]) -> dict[int, int]:
        """Someone takes the open place, someone takes theirs, and so on until one comes from the reserve."""
        chains, queue = {vacancy: dict[int, int]()}, [vacancy]
        for slot in queue:
            for worker in self.able[slot]:
                if worker not in absent and (own := moved.get(worker, self.post_of[worker])) not in chains:
                    if own == RESERVE:
                        return chains[slot] | {worker: slot}
                    chains[own] = chains[slot] | {worker: slot}
                    queue.append(own)
        return {}
