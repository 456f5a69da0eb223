"""Arithmetic modulo one word-sized prime: the fast sketch of a large integer matrix."""

from ftb_opt.matroids.fields.elimination import PRIME, eliminate
from ftb_opt.matroids.fields.exact import FiniteField
from ftb_opt.support.arrays import Array, Ints, Mask


class Residues(FiniteField):
    def __init__(self) -> None:
        super().__init__(PRIME)

    def pivots(self, rows: Array) -> Ints:
        return self.reduce(rows)[0]

    def reduce(self, rows: Array) -> tuple[Ints, Mask]:
        pivots, pivot_rows, reduced = eliminate(rows[:, 0].T)
        return pivots, (reduced != 0)[pivot_rows]
