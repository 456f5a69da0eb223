"""Truncation of any matroid."""

import numpy as np

from ftb_opt.matroids.base import GreedyMatroid, Matroid
from ftb_opt.support.arrays import Ints, Mask


class Truncation(GreedyMatroid):
    """The independent sets of `base` with at most `max_rank` elements."""

    def __init__(self, base: Matroid, max_rank: int) -> None:
        super().__init__(base.ground)
        if isinstance(base, Truncation):
            max_rank = min(max_rank, base.max_rank)
            base = base.base
        self.base: Matroid = base
        self.max_rank: int = min(max_rank, len(base))

    def basis_at(self, order: Ints, limit: int | None = None) -> Ints:
        return self.base.basis_at(order, self.max_rank if limit is None else min(limit, self.max_rank))

    def spanned_at(self, subset: Ints, candidates: Ints) -> Mask:
        basis = self.basis_at(subset)
        if len(basis) == self.max_rank:
            return np.ones(len(candidates), dtype=bool)
        return self.base.spanned_at(basis, candidates)

    def restrict_at(self, positions: Ints) -> Matroid:
        return Truncation(self.base.restrict_at(positions), self.max_rank)
