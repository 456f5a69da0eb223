"""Transversal matroids."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from ftb_opt.arrays import offsets
from ftb_opt.checks import collection, whole_number
from ftb_opt.errors import InputError
from ftb_opt.matroids.matching import MatchingMatroid
from ftb_opt.text import counted, quoted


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
        able = Counter(post for posts in held for post in posts)
        self.headcounts: dict[Any, int] = dict.fromkeys([*able, *listed], 1) | _checked(headcounts)
        self.posts = tuple(self.headcounts)
        # A post is a slot for each head. Slots beyond the people who can hold it would change no rank.
        sizes = [min(count, able[post]) for post, count in self.headcounts.items()]
        starts = offsets(sizes).tolist()
        slots = {post: range(starts[at], starts[at + 1]) for at, post in enumerate(self.posts)}
        self.slot_posts = [post for post in self.posts for _ in slots[post]]
        choices: list[Any] = [sorted(slot for post in posts for slot in slots[post]) for posts in held]
        super().__init__(workers, choices, [None] * len(self.slot_posts))

    def posts_at(self, position: int) -> list[Any]:
        return list(dict.fromkeys(self.slot_posts[slot] for slot in self.choices[position]))

    def shortfall(self) -> str | None:
        matching = self.matching_at(np.arange(len(self)))
        filled = Counter(post for post, holder in zip(self.slot_posts, matching.holder, strict=True) if holder >= 0)
        short = {post for post, count in self.headcounts.items() if filled[post] < count}
        if not short:
            return None
        # The posts whose holders could move to a short one share its shortage: these break Hall's condition.
        slots = range(len(self.slot_posts))
        reach = matching.reach({slot: 1 for slot in slots if self.slot_posts[slot] in short}, slots)
        short |= {self.slot_posts[slot] for slot in slots if reach[slot]}
        held = {self.slot_posts[slot] for slots in self.choices for slot in slots}
        nobody = [post for post in self.posts if post in short and post not in held]
        scarce = [post for post in self.posts if post in short and post in held]
        causes = [f"nobody can fill {quoted(nobody)}"] * bool(nobody)
        if scarce:
            needed, able = (sum(counts[post] for post in scarce) for counts in (self.headcounts, filled))
            causes.append(f"only {counted(able, 'worker')} can fill the {needed} places at {quoted(scarce)}")
        return f"{', and '.join(causes)}; as many posts are filled as can be"


def _posts_of(worker: Any, posts: Any) -> list[Any]:
    name = f"the positions of {worker!r}"
    try:
        return list(dict.fromkeys(collection(posts, name)))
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
