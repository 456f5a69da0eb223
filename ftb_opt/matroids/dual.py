"""The dual of any matroid."""

import numpy as np

from ftb_opt.matroids.base import GreedyMatroid, Matroid
from ftb_opt.support.arrays import Ints, Mask, join, mask_of, without


class Dual(GreedyMatroid):
    """The matroid whose bases are the complements of the bases of `base`."""

    def __init__(self, base: Matroid) -> None:
        super().__init__(base.ground)
        self.base = base

    def dual(self) -> Matroid:
        return self.base

    def _mirror(self, order: Ints) -> Ints:
        # The greedy basis of the dual is what the base's greedy basis leaves when it meets `order` last.
        return join([without(np.arange(len(self)), order), order[::-1]])

    def basis_at(self, order: Ints, limit: int | None = None) -> Ints:
        return without(order, self.base.basis_at(self._mirror(order)))[:limit]

    def spanned_at(self, subset: Ints, candidates: Ints) -> Mask:
        # An element is spanned in the dual when it is a coloop of the base without `subset`.
        basis, cocircuits = self.base.cocircuits_at(without(np.arange(len(self)), subset))
        return mask_of(join([subset, basis[cocircuits.sum(axis=1) == 1]]), len(self))[candidates]

    def cocircuits_at(self, order: Ints) -> tuple[Ints, Mask]:
        # Fundamental cocircuits of the dual are fundamental circuits of the base: the transposed table.
        cobasis, table = self.base.cocircuits_at(self._mirror(order))
        in_basis = ~mask_of(cobasis, len(self))[order]
        circuits = np.zeros((in_basis.sum(), len(self)), dtype=bool)
        circuits[:, cobasis] = table[:, ::-1][:, : len(order)][:, in_basis].T
        circuits[np.arange(len(circuits)), order[in_basis]] = True
        return order[in_basis], circuits[:, order]
