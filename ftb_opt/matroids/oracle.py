"""Matroids given by a function."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.ground import Label
from ftb_opt.support.arrays import Ints
from ftb_opt.support.deadline import oracle_call
from ftb_opt.support.errors import InputError, NotAMatroidError


class OracleMatroid(Matroid):
    """The matroid on `ground` in which a frozenset of labels is independent when the oracle says so.

    Answers are not cached. Use `check_axioms` to test an oracle that you are unsure of.

    >>> OracleMatroid("a b c".split(), lambda chosen: len(chosen) <= 2).rank()
    2
    """

    def __init__(self, ground: Iterable[Label], is_independent: Callable[[frozenset[Any]], bool]) -> None:
        super().__init__(ground)
        if not callable(is_independent):
            raise InputError(f"is_independent must be a function of a frozenset, not {is_independent!r}")
        self.oracle = is_independent
        self._labels = tuple(self.ground)

    def is_independent(self, elements: Iterable[Label]) -> bool:
        return self._ask(self.ground.positions(elements).tolist())

    def rank_at(self, positions: Ints) -> int:
        return len(self.basis_at(positions))

    def extends_at(self, independent: list[int], element: int) -> bool:
        return self._ask([*independent, element])

    def _ask(self, positions: list[int]) -> bool:
        oracle_call()
        labels = frozenset([self._labels[position] for position in positions])
        answer = self.oracle(labels)
        if answer is True or answer is False or (isinstance(answer, np.bool_ | int) and answer in (0, 1)):
            return bool(answer)
        raise NotAMatroidError(f"the oracle answered {answer!r} for {set(labels)}; it must say True or False")


def as_matroid(candidate: Any) -> Matroid:
    """A `Matroid` as it is, or a view of any object with Sage's `groundset()` and `rank(subset)`."""
    if isinstance(candidate, Matroid):
        return candidate
    if callable(getattr(candidate, "groundset", None)) and callable(getattr(candidate, "rank", None)):
        return OracleMatroid(candidate.groundset(), partial(_has_full_rank, candidate))
    cure = "wrap a graph in GraphicMatroid or vectors in LinearMatroid, or read() a file"
    if hasattr(candidate, "matroid"):
        cure = "this is about the matroid alone, so pass its .matroid"
    raise InputError(f"expected a matroid, not {type(candidate).__name__}; {cure}")


def _has_full_rank(matroid: Any, labels: frozenset[Any]) -> bool:
    return bool(matroid.rank(labels) == len(labels))
