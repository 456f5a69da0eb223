"""Deletion and contraction of any matroid."""

import numpy as np

from ftb_opt.matroids.base import GreedyMatroid, Matroid
from ftb_opt.support.arrays import Ints, Mask, join


class Minor(GreedyMatroid):
    """The elements `kept` of `base`, after those `contracted` are contracted and the rest deleted."""

    def __init__(self, base: Matroid, kept: Ints, contracted: Ints) -> None:
        super().__init__(base.ground.take(kept))
        self.base = base
        self.kept = kept
        self.contracted = base.basis_at(contracted)
        self._local = np.full(len(base), -1)
        self._local[kept] = np.arange(len(kept))

    def _in_base(self, positions: Ints) -> Ints:
        return join([self.contracted, self.kept[positions]])

    def basis_at(self, order: Ints, limit: int | None = None) -> Ints:
        given = len(self.contracted)
        return self._local[self.base.basis_at(self._in_base(order), None if limit is None else limit + given)[given:]]

    def spanned_at(self, subset: Ints, candidates: Ints) -> Mask:
        return self.base.spanned_at(self._in_base(subset), self.kept[candidates])

    def cocircuits_at(self, order: Ints) -> tuple[Ints, Mask]:
        given = len(self.contracted)
        basis, cocircuits = self.base.cocircuits_at(self._in_base(order))
        return self._local[basis[given:]], cocircuits[given:, given:]

    def restrict_at(self, positions: Ints) -> Matroid:
        return Minor(self.base, self.kept[positions], self.contracted)
