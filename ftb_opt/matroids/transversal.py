"""Transversal matroids."""

import itertools
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from ftb_opt.matroids.matching import MatchingMatroid
from ftb_opt.support.arrays import Ints, Mask, as_ints
from ftb_opt.support.checks import listed_labels, whole_number
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import counted, quoted


class TransversalMatroid(MatchingMatroid):
    """Workers, independent when they can hold distinct posts. `positions` maps each to the posts it can hold.

    Workers and posts have separate names, so one of each may be called the same. A DataFrame of zeros and
    ones, with a row for each worker and a column for each post, is accepted too. `headcounts` maps a post to
    the number of people that it needs, which is 1 by default.

    >>> team = {"ann": ["desk"], "bo": ["desk"], "cy": ["desk", "gate"]}
    >>> TransversalMatroid(team).rank(), TransversalMatroid(team, headcounts={"desk": 2}).rank()
    (2, 3)
    """

    def __init__(self, positions: Any, *, headcounts: Any = None) -> None:
        listed: list[Any] = []
        if hasattr(positions, "columns") and hasattr(positions, "to_numpy"):
            workers, options, listed = list(positions.index), _marked_columns(positions), list(positions.columns)
        elif isinstance(positions, Mapping):
            workers, options = list(positions), list(positions.values())
        else:
            raise InputError(f"expected a mapping from elements to their positions, not {type(positions).__name__}")
        held = [_posts_of(worker, posts) for worker, posts in zip(workers, options, strict=True)]
        self.headcounts: dict[Any, int] = self._with_defaults(_checked(headcounts), itertools.chain(*held, listed))
        self.posts = tuple(self.headcounts)
        slots = {post: slot for slot, post in enumerate(self.posts) if self.headcounts[post]}
        choices: list[Any] = [sorted(slots[post] for post in posts if post in slots) for posts in held]
        super().__init__(workers, choices, [None] * len(self.posts), list(self.headcounts.values()))

    def _with_defaults(self, headcounts: dict[Any, int], posts: Iterable[Any]) -> dict[Any, int]:
        return dict.fromkeys(posts, 1) | headcounts

    def post_name(self, slot: int) -> Any:
        """As messages call it."""
        return self.posts[slot]

    def incidence(self, workers: Ints | None = None) -> tuple[Mask, Ints]:
        """Which of these workers, by default all, serve which posts, and how many each needs. The places that one
        maximum matching fills are enough: they present the same matroid.
        """
        choices = self.choices if workers is None else [self.choices[worker] for worker in workers.tolist()]
        table = np.zeros((len(self.posts), len(choices)), dtype=bool)
        columns = np.repeat(np.arange(len(choices)), as_ints([len(posts) for posts in choices]))
        table[as_ints([post for posts in choices for post in posts]), columns] = True
        return table[self._filled > 0], self._filled[self._filled > 0]

    @cached_property
    def _filled(self) -> Ints:
        return as_ints([len(holders) for holders in self.matching_at(np.arange(len(self))).holders])

    def __getstate__(self) -> dict[str, Any]:
        """A copy may be given other workers."""
        return {name: value for name, value in vars(self).items() if name != "_filled"}

    def parallel_ids(self) -> Ints:
        # Two workers are parallel only if one place is all that is open to either.
        ids = [
            slots[0] if len(slots) == 1 and self.room[slots[0]] == 1 else len(self.posts) + at if slots else -1
            for at, slots in enumerate(self.choices)
        ]
        return as_ints(ids)

    def shortfall(self) -> str | None:
        matching = self.matching_at(np.arange(len(self)))
        if not (short := matching.short_slots()):
            return None
        held = set(itertools.chain(*self.choices))
        nobody, scarce = [slot for slot in short if slot not in held], [slot for slot in short if slot in held]
        causes = [f"nobody can fill {quoted(map(self.post_name, nobody))}"] * bool(nobody)
        if scarce:
            able, needed = sum(len(matching.holders[slot]) for slot in scarce), sum(self.room[slot] for slot in scarce)
            names = quoted(map(self.post_name, scarce))
            causes.append(self._scarcity(able, needed, names))
        return f"{', and '.join(causes)}; as many posts are filled as can be"

    def _scarcity(self, able: int, needed: int, posts: str) -> str:
        return f"only {counted(able, 'worker')} can fill the {needed} places at {posts}"


def _posts_of(worker: Any, posts: Any) -> list[Any]:
    name = f"the positions of {worker!r}"
    try:
        return list(dict.fromkeys(listed_labels(posts, name)))
    except TypeError as error:
        raise InputError(f"{name} must be hashable: {error}") from None


def _checked(headcounts: Any) -> dict[Any, int]:
    if headcounts is None:
        return {}
    if not hasattr(headcounts, "items"):
        raise InputError(f"headcounts must map posts to numbers of people, not be a {type(headcounts).__name__}")
    return {post: whole_number(count, f"the headcount of {post!r}") for post, count in headcounts.items()}


def _marked_columns(frame: Any) -> list[Any]:
    posts, marked = list(frame.columns), []
    for worker, row in zip(frame.index, frame.to_numpy().tolist(), strict=True):
        for post, mark in zip(posts, row, strict=True):
            if not isinstance(mark, int | float) or mark not in (0, 1):
                raise InputError(f"row {worker!r}, column {post!r}: expected 0 or 1, not {mark!r}")
        marked.append([post for post, mark in zip(posts, row, strict=True) if mark])
    return marked
