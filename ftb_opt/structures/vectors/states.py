"""Which coordinates some vectors no longer determine.

Where even all vectors leave some freedom, as angles without a reference do, a few coordinates are taken as known.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ftb_opt.matroids.fields.sparse import SparseElimination, Vector
from ftb_opt.matroids.linear import SKETCH_DIMENSION, LinearMatroid
from ftb_opt.structures.vectors.alphabets import own_alphabet
from ftb_opt.support.arrays import Array, Ints, Mask, as_ints, join, mask_of, without

_MOST_REFERENCES = 20


def axis_rows(vectors: LinearMatroid) -> Array:
    """The unit vectors, prepared as the vectors' own rows are."""
    units = np.eye(vectors.vectors.shape[1], dtype=np.int64)
    return units.astype(np.float64) if vectors.is_approximate else vectors.arithmetic.encode(units, range(len(units)))


def _reduced(words: list[Vector], may_pivot: Callable[[int], bool]) -> tuple[dict[int, Vector], list[Vector]]:
    """The words by their pivots, and those that are zero wherever a pivot may be."""
    elimination = SparseElimination(may_pivot)
    others = list(filter(None, map(elimination.add, sorted(words, key=len))))
    return elimination.pivots, others


class States:
    """For failures of a selection that spans all vectors."""

    def __init__(self, vectors: LinearMatroid, selection: Ints) -> None:
        self.vectors, self.selection, self.count = vectors, selection, vectors.vectors.shape[1]
        is_exact = not (vectors.field or vectors.is_approximate)
        is_sparse = (
            is_exact and self.count > SKETCH_DIMENSION and 4 * np.count_nonzero(vectors.rows) < vectors.rows.size
        )
        self._alphabet = own_alphabet(vectors)
        self._loose: Callable[[Ints, Ints], Mask] = (
            self._by_table if self._alphabet else self._by_words if is_sparse else self._by_elimination
        )

    def is_fatal(self, failure: Ints) -> bool:
        """Exactly. Sparse words answer faster than a rank does."""
        if self._loose == self._by_words and self.references is not None:
            return bool(self._by_words(failure, self.references).any())
        return self.vectors.rank_at(without(self.selection, failure)) < self._rank

    @cached_property
    def _rank(self) -> int:
        return self.vectors.rank_at(self.selection)

    def lost(self, failure: Ints) -> Ints | None:
        """The coordinates that a failure frees. None if so many are free in any case that naming some says nothing.

        If a reference is among the few that come loose together, another takes its place.
        """
        if self.references is None:
            return None
        lost = np.flatnonzero(self._loose(failure, self.references))
        if len(self.references) and 2 * len(lost) > self.count // len(self.references):
            others = self._references(join([lost, without(self._busiest, lost)]))
            lost = min(lost, np.flatnonzero(self._loose(failure, others)), key=len)
        return lost

    @cached_property
    def references(self) -> Ints | None:
        found = self._references(self._busiest)
        return None if len(found) > _MOST_REFERENCES else found

    @cached_property
    def _busiest(self) -> Ints:
        """The coordinates in which some vector is not zero, those of the most vectors first."""
        counts = np.count_nonzero(self.vectors.vectors[self.selection], axis=0)
        return np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]

    @cached_property
    def _unused(self) -> Ints:
        return without(np.arange(self.count), self._busiest)

    def _references(self, order: Ints) -> Ints:
        found = as_ints()
        while len(found) <= _MOST_REFERENCES and len(loose := order[self._loose(as_ints(), found)[order]]):
            found = join([found, loose[:1]])
        return found

    def _by_elimination(self, failure: Ints, known: Ints) -> Mask:
        vectors, left, known = self.vectors, without(self.selection, failure), join([known, self._unused])
        if len(left) > 4 * self.count + 8:
            left = vectors.basis_at(left)
        return ~vectors.arithmetic.spanned(np.concatenate([vectors.rows[left], self._axes[known]]), self._axes)

    @cached_property
    def _axes(self) -> Array:
        return axis_rows(self.vectors)

    @cached_property
    def _words(self) -> tuple[dict[int, Vector], list[Vector]]:
        """Changes of the state, each with what it does to every vector, and to the coordinate c under the key ~c.

        One for each element of a basis changes that alone of the basis. The others change no vector.
        """
        table = self.vectors.rows[self.selection, 0]
        words = [
            {**dict(zip(self.selection[at].tolist(), table[at, axis].tolist(), strict=True)), ~axis: 1}
            for axis in self._busiest.tolist()
            for at in [np.flatnonzero(table[:, axis])]
        ]
        return _reduced(words, lambda key: key >= 0)

    def _by_words(self, failure: Ints, known: Ints) -> Mask:
        """A change that only the failure would see is made of the words of its own basis elements."""
        (by_element, unseen), lost, fixed = self._words, set(failure.tolist()), set((~known).tolist())
        words = [by_element[element] for element in lost if element in by_element] + unseen
        _, free = _reduced(words, lambda key: key in fixed or (key >= 0 and key not in lost))
        return mask_of(as_ints([~key for word in free for key in word if key < 0]), self.count)

    @cached_property
    def _table(self) -> tuple[Ints, Ints]:
        """The words over a finite field: a basis, and rows with a column for each element and each coordinate."""
        assert self._alphabet
        table = np.hstack([self._alphabet.columns(self.vectors.rows[self.selection]), np.eye(self.count, dtype=int)])
        return self._alphabet.arithmetic.systematic(table[self._busiest], np.arange(len(self.selection)))

    def _by_table(self, failure: Ints, known: Ints) -> Mask:
        """As `_by_words`."""
        assert self._alphabet
        (pivots, table), is_lost = self._table, mask_of(failure, len(self.vectors))[self.selection]
        rows = join([is_lost[pivots].nonzero()[0], np.arange(len(pivots), len(table))])
        pivots, table = self._alphabet.arithmetic.systematic(
            table[rows], join([(~is_lost).nonzero()[0], len(is_lost) + known])
        )
        return table[len(pivots) :, len(is_lost) :].sum(axis=0) > 0
