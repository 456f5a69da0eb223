"""The weights of all q^r words of a code at once, by one Fourier transform, however long the code is.

A message u gives the word whose entry at the vector v is u·v. Summed over the q multiples of v, the character of u
is q where that entry is zero, and 0 elsewhere. So the transform of the vectors' multiples counts each word's zeros.
"""

import math
from collections.abc import Iterator
from typing import cast

import numpy as np

from ftb_opt.matroids.fields.exact import FiniteField
from ftb_opt.matroids.linear import LinearMatroid
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.protection import Owed
from ftb_opt.structures.vectors.light_words import branchings
from ftb_opt.support.arrays import Floats, Ints, Mask
from ftb_opt.support.deadline import checkpoint

_MAX_WORDS = 2**22  # They take 64 MB as complex numbers.
_STEPS_PER_NODE = 2000  # A node of the branching search takes as long as so many words do.
_WORD_COST = 20  # In the rough nanoseconds of the other searches for light words.
_DIGITS_PER_CHUNK = 2**20
_BITS_PER_PASS = 5


def field_of(vectors: LinearMatroid) -> FiniteField:
    return cast(FiniteField, vectors.arithmetic)


class Codewords:
    """The code of some vectors that `spanning` spans. Messages are numbers, whose digits are in the prime field."""

    def __init__(self, vectors: LinearMatroid, spanning: Ints, rank: int) -> None:
        self.field, self.rows = field_of(vectors), vectors.rows
        self.digits = np.arange(self.rows.shape[2])
        if len(self.digits) > rank * self.field.degree:  # The other coordinates follow from some independent ones.
            basis = self.rows[vectors.basis_at(spanning, rank)].reshape(-1, len(self.digits))
            self.digits = FiniteField(self.field.modulus).pivots(basis.T[:, None, :])
        self.count = self.field.order**rank

    def weights(self, positions: Ints) -> Ints:
        """For each message, at how many of these vectors its word is not zero."""
        p, q = self.field.modulus, self.field.order
        scalars, places = _digits(np.arange(1, q), p, self.field.degree), p ** np.arange(len(self.digits))
        counts, step = np.zeros(self.count), _DIGITS_PER_CHUNK // (q * len(places)) + 1
        for start in range(0, len(positions), step):
            checkpoint()
            multiples = scalars @ self.rows[positions[start : start + step]][:, :, self.digits] % p
            np.add.at(counts, (multiples @ places).ravel(), 1.0)
        sums = _transform(counts, p, len(places))
        return len(positions) - (np.rint(sums).astype(np.int64) + len(positions)) // q

    def supports(self, messages: Ints, positions: Ints) -> Mask:
        """For each message, at which of these vectors its word is not zero."""
        p, rows = self.field.modulus, self.rows[positions][:, :, self.digits]
        return (np.tensordot(_digits(messages, p, len(self.digits)), rows, axes=(1, 2)) % p).max(axis=2) > 0


def listing_cost(problem: Problem, vectors: LinearMatroid, length: int) -> int:
    q = field_of(vectors).order
    return _WORD_COST * (q**problem.rank + (q - 1) * length * problem.rank)


def is_worth_listing(problem: Problem, vectors: LinearMatroid, length: int) -> bool:
    """Whether all words cost less than branching on failures might."""
    if problem.rank * math.log(field_of(vectors).order) > math.log(_MAX_WORDS):
        return False
    return listing_cost(problem, vectors, length) <= _WORD_COST * _STEPS_PER_NODE * branchings(problem)


def light_words(problem: Problem, vectors: LinearMatroid, selection: Ints, owed: Owed) -> Iterator[Ints]:
    """The failures of a set, smallest first: the supports of its words with at most k entries, none of them safe.

    What is left lies where the word is zero, so it does not span an owed vector at which the word is not.
    """
    words, is_safe = Codewords(vectors, selection, problem.rank), problem.safe[selection]
    weights = words.weights(selection)
    light = np.flatnonzero(weights <= problem.k)[1:]
    if len(light) and is_safe.any():
        light = light[words.weights(selection[is_safe])[light] == 0]
    if len(light) and not owed.is_everything:
        light = light[words.weights(owed.elements)[light] > 0]
    seen = set()
    for message in light[np.argsort(weights[light], kind="stable"), None]:
        checkpoint()
        failure = selection[words.supports(message, selection)[0]]
        if failure.tobytes() not in seen:  # A word's multiples have its support.
            seen.add(failure.tobytes())
            yield failure


def _digits(numbers: Ints, base: int, count: int) -> Ints:
    return numbers[:, None] // base ** np.arange(count) % base


def _transform(counts: Floats, p: int, digits: int) -> Floats:
    """Its values are whole, since the counts are alike on all multiples, and far too small for rounding to hide."""
    if p > 2:
        return np.fft.fftn(counts.reshape((p,) * digits)).real.ravel()
    for done in range(0, digits, _BITS_PER_PASS):  # Twenty times as fast as numpy's transform on axes of length 2.
        bits = min(_BITS_PER_PASS, digits - done)
        table = _digits(np.arange(2**bits), 2, bits)
        counts = ((1.0 - 2 * (table @ table.T % 2)) @ counts.reshape(-1, 2**bits).T).ravel()
    return counts
