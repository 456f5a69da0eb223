"""The kernel of Theorem 1 in Bentert, Fomin, Golovach and Morelle, with the paper's names and thresholds."""

import itertools
from collections import Counter

import numpy as np

from ftb_opt.matroids.base import Matroid
from ftb_opt.support.arrays import Ints, as_ints, growing_chunks, join, without
from ftb_opt.support.deadline import checkpoint


def non_loops(matroid: Matroid) -> Ints:
    everything = np.arange(len(matroid))
    return everything[~matroid.spanned_at(as_ints(), everything)]


def threshold(h: int, r: int, k: int) -> int:
    """Lemma 1: an h-uniform set of this size can stand in for its whole closure."""
    return (h - 1) * ((k + 1) * r) ** (r - 1) + (k + 1) * r


def grow_uniform(matroid: Matroid, x: Ints, flat: Ints, size: int) -> Ints:
    """Extend the independent set X within its closure to an h-uniform set Z: of `size` elements, or maximal.

    An element may join when no h - 1 elements of Z span it.
    """
    h, z = len(x), x.tolist()
    for chunk in growing_chunks(without(flat, x), 32):
        tested = 0
        while len(chunk) and len(z) < size:
            for last in range(tested, len(z)) if h > 1 else ():
                for others in itertools.combinations(z[:last], h - 2):
                    if len(chunk):
                        checkpoint()
                        chunk = chunk[~matroid.spanned_at(as_ints([*others, z[last]]), chunk)]
            tested = len(z)
            z, chunk = z + chunk[:1].tolist(), chunk[1:]
    return as_ints(z)


class Important:
    """The procedure of Lemma 2. `branches` counts how each call ended."""

    def __init__(self, matroid: Matroid, r: int, k: int) -> None:
        self.matroid, self.r, self.k = matroid, r, k
        self.solved: dict[bytes, Ints] = {}
        self.branches: Counter[str] = Counter()

    def __call__(self, x: Ints, within: Ints) -> Ints:
        """A subset Y of cl(X) that can replace all of cl(X) in some optimum. `within` holds cl(X), and no loop."""
        flat = within[self.matroid.spanned_at(x, within)]
        if flat.tobytes() not in self.solved:
            self.solved[flat.tobytes()] = self._solve(x, flat)
        return self.solved[flat.tobytes()]

    def _solve(self, x: Ints, flat: Ints) -> Ints:
        h = len(x)
        size = threshold(h, self.r, self.k)
        if len(flat) <= size:
            self.branches["small flat"] += 1
            return flat
        z = grow_uniform(self.matroid, x, flat, size)  # For h = 1, any (k + 1) r elements.
        if len(z) == size:
            self.branches["threshold"] += 1
            return z
        # Z is maximal, so the closures of its (h - 1)-subsets cover the flat.
        self.branches["recursion"] += 1
        return np.unique(join(self(as_ints(s), flat) for s in itertools.combinations(z.tolist(), h - 1)))


def important_elements(matroid: Matroid, k: int) -> Ints:
    """The set W, which holds a k-fault-tolerant basis if there is one."""
    elements = non_loops(matroid)
    basis = matroid.basis_at(elements)
    return np.sort(Important(matroid, len(basis), k)(basis, elements)) if len(basis) else basis
