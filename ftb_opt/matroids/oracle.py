"""Matroids given by a function."""

import numbers
from array import array
from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any

import numpy as np

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.ground import Label
from ftb_opt.support.arrays import Ints
from ftb_opt.support.deadline import checkpoint, oracle_call
from ftb_opt.support.errors import InputError, NotAMatroidError

_MOST_BYTES = 64 * 2**20
_BYTES_PER_ANSWER = 200  # What Python spends on an entry, beside the members of its set.


class _Answers:
    """What oracles have said of sets. Once they take too much memory, those that were not used for longest go."""

    def __init__(self) -> None:
        self._known: OrderedDict[tuple[object, bytes], int] = OrderedDict()
        self._size = 0

    def get(self, oracle: object, positions: list[int], ask: Callable[[list[int]], int]) -> int:
        key = oracle, array("I", sorted(positions)).tobytes()
        if (answer := self._known.get(key)) is not None:
            checkpoint()
            self._known.move_to_end(key)
            return answer
        answer = self._known[key] = ask(positions)
        self._size += _BYTES_PER_ANSWER + len(key[1])
        while self._size > _MOST_BYTES:
            (_, members), _ = self._known.popitem(last=False)
            self._size -= _BYTES_PER_ANSWER + len(members)
        return answer


_answers: ContextVar[_Answers | None] = ContextVar("answers", default=None)


@contextmanager
def remembering_answers() -> Iterator[None]:
    """No set is asked twice in this block. Nothing is kept beyond it, since a function may change between two calls."""
    token = _answers.set(_Answers())
    try:
        yield
    finally:
        _answers.reset(token)


class OracleMatroid(Matroid):
    """The matroid on `ground` that a function of a frozenset of labels defines: `is_independent`, or else `rank`.

    One call, such as a solve, asks about no set twice, as long as the answers fit into 64 MiB. Use `check_axioms` to
    test an oracle that you are unsure of.

    >>> OracleMatroid("a b c".split(), lambda chosen: len(chosen) <= 2).rank()
    2
    >>> OracleMatroid("a b c".split(), rank=lambda chosen: min(len(chosen), 2)).is_independent("a b c".split())
    False
    """

    def __init__(
        self,
        ground: Iterable[Label],
        is_independent: Callable[[frozenset[Any]], bool] | None = None,
        *,
        rank: Callable[[frozenset[Any]], int] | None = None,
    ) -> None:
        super().__init__(ground)
        if is_independent is not None and rank is not None:
            raise InputError("pass is_independent or rank, not both")
        name, oracle = ("is_independent", is_independent) if rank is None else ("rank", rank)
        if not callable(oracle):
            raise InputError(f"{name} must be a function of a frozenset, not {oracle!r}")
        self.oracle: Callable[[frozenset[Any]], Any] = oracle
        self._gives_ranks = rank is not None
        self._labels = tuple(self.ground)

    def is_independent(self, elements: Iterable[Label]) -> bool:
        return self._is_independent(self.ground.positions(elements).tolist())

    def rank_at(self, positions: Ints) -> int:
        return self._answer(positions.tolist()) if self._gives_ranks else len(self.basis_at(positions))

    def extends_at(self, independent: list[int], element: int) -> bool:
        return self._is_independent([*independent, element])

    def _is_independent(self, positions: list[int]) -> bool:
        return self._answer(positions) == (len(positions) if self._gives_ranks else True)

    def _answer(self, positions: list[int]) -> int:
        answers = _answers.get()
        return answers.get(self, positions, self._ask) if answers else self._ask(positions)

    def _ask(self, positions: list[int]) -> int:
        oracle_call()
        labels = frozenset([self._labels[position] for position in positions])
        answer = self.oracle(labels)
        if self._gives_ranks:
            if isinstance(answer, numbers.Real) and not isinstance(answer, bool) and answer in range(len(labels) + 1):
                return int(float(answer))
            wanted = f"a rank must be a whole number from 0 to {len(labels)}"
        elif isinstance(answer, np.bool_ | int) and answer in (0, 1):
            return bool(answer)
        else:
            wanted = "it must say True or False" + "; pass a rank function as rank=" * isinstance(answer, numbers.Real)
        raise NotAMatroidError(f"the oracle answered {answer!r} for {set(labels)}; {wanted}")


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
