"""Transversal matroids."""

from collections.abc import Mapping
from typing import Any

from ftb_opt.checks import collection
from ftb_opt.errors import InputError
from ftb_opt.matroids.ground import Label
from ftb_opt.matroids.matching import MatchingMatroid


class TransversalMatroid(MatchingMatroid):
    """Workers, independent when they can hold distinct posts. `positions` maps each to the posts it can hold.

    Workers and posts have separate names, so one of each may be called the same. A DataFrame of zeros and
    ones, with a row for each worker and a column for each post, is accepted too.

    >>> TransversalMatroid({"ann": ["desk"], "bo": ["desk"], "cy": ["desk", "gate"]}).rank(["ann", "bo"])
    1
    """

    def __init__(self, positions: Any) -> None:
        if hasattr(positions, "columns") and hasattr(positions, "to_numpy"):
            workers, options = list(positions.index), _marked_columns(positions)
        elif isinstance(positions, Mapping):
            workers, options = list(positions), list(positions.values())
        else:
            raise InputError(f"expected a mapping from elements to their positions, not {type(positions).__name__}")
        slot_of: dict[Label, int] = {}
        choices: list[Any] = []
        for worker, posts in zip(workers, options, strict=True):
            name = f"the positions of {worker!r}"
            try:
                choices.append(sorted({slot_of.setdefault(post, len(slot_of)) for post in collection(posts, name)}))
            except TypeError as error:
                raise InputError(f"{name} must be hashable: {error}") from None
        super().__init__(workers, choices, [None] * len(slot_of))
        self.posts = tuple(slot_of)


def _marked_columns(frame: Any) -> list[Any]:
    posts, marked = list(frame.columns), []
    for worker, row in zip(frame.index, frame.to_numpy().tolist(), strict=True):
        for post, mark in zip(posts, row, strict=True):
            if not isinstance(mark, int | float) or mark not in (0, 1):
                raise InputError(f"row {worker!r}, column {post!r}: expected 0 or 1, not {mark!r}")
        marked.append([post for post, mark in zip(posts, row, strict=True) if mark])
    return marked
