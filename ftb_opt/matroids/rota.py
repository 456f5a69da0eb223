"""Workers whose posts belong to shifts."""

import copy
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ftb_opt.matroids.devices import Devices
from ftb_opt.matroids.ground import Ground
from ftb_opt.matroids.transversal import TransversalMatroid
from ftb_opt.support.arrays import Ints, Mask, as_ints, groups_of
from ftb_opt.support.errors import InputError
from ftb_opt.support.sets import Sets
from ftb_opt.support.text import exact_label_text


class ShiftTeam(TransversalMatroid):
    """Each post is a pair of a shift and a post, and each worker fills one in all. `headcounts` gives their order."""

    def __init__(self, positions: Mapping[Any, Iterable[Any]], headcounts: Mapping[Any, int] | None) -> None:
        super().__init__(positions, headcounts=headcounts)
        if others := [post for post in self.posts if not (isinstance(post, tuple) and len(post) == 2)]:
            raise InputError(f"each post of a rota is a shift and a post, which {others[0]!r} is not")
        numbers: dict[Any, int] = {}
        self.shift_of = as_ints([numbers.setdefault(shift, len(numbers)) for shift, _ in self.posts])
        self.shifts = tuple(numbers)

    def _with_defaults(self, headcounts: dict[Any, int], posts: Iterable[Any]) -> dict[Any, int]:
        return headcounts | dict.fromkeys(posts, 1) | headcounts

    def _scarcity(self, able: int, needed: int, posts: str) -> str:
        """One worker may fill several, each in another shift."""
        return f"only {able:,} of the {needed:,} places at {posts} can be filled"

    def post_name(self, slot: int) -> str:
        shift, post = map(exact_label_text, self.posts[slot])
        return f"{post} ({shift})"


class Shift(NamedTuple):
    """The `workers` who can fill a post in one shift, and their `team` there, with its incidence."""

    number: int
    workers: Ints
    team: ShiftTeam
    serves: Mask
    needs: Ints


class Rota(Devices):
    """The workers of a `team`, who each fill one post in every shift that they list, and are hired and absent as one.

    So a worker is a device, with a part in each of those shifts.
    """

    base: ShiftTeam

    def __init__(self, team: ShiftTeam) -> None:
        self.team, shift_of = team, team.shift_of.tolist()
        by_part: dict[tuple[int, int], list[int]] = {}
        for worker, slots in enumerate(team.choices):
            for slot in slots:
                by_part.setdefault((worker, shift_of[slot]), []).append(slot)
        workers, self.shift_of_part = np.array(list(by_part), np.int64).reshape(-1, 2).T.copy()
        parts, labels = copy.copy(team), list(team.ground)
        parts.ground = Ground([(labels[worker], team.shifts[shift]) for worker, shift in by_part])
        parts.choices = list(by_part.values())
        self._assign(team.ground, parts, Sets(len(team), workers, np.arange(len(workers))))

    @cached_property
    def shifts(self) -> list[Shift]:
        """Those that somebody can work."""
        teams = ((parts, self.base.restrict_at(parts)) for parts in groups_of(self.shift_of_part))
        return [
            Shift(self.shift_of_part.item(parts[0]), self.members.owners[parts], team, *team.incidence())
            for parts, team in teams
        ]

    def restrict_at(self, positions: Ints) -> "Rota":
        """A worker who comes twice is two people."""
        return Rota(self.team.restrict_at(positions))

    def parallel_ids(self) -> Ints:
        """Two workers who can fill the same posts are not parallel, since together they fill more."""
        return np.where(np.diff(self.members.starts) > 0, np.arange(len(self)), -1)
