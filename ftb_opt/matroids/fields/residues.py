"""Elimination modulo one word-sized prime, which skips zeros: the fast sketch of a large integer matrix."""

import numpy as np

from ftb_opt.matroids.fields.exact import FiniteField
from ftb_opt.support.arrays import Array, Ints, Mask
from ftb_opt.support.compiled import ints, kernel

PRIME = 2**31 - 1


class Residues(FiniteField):
    def __init__(self) -> None:
        super().__init__(PRIME)

    def pivots(self, rows: Array) -> Ints:
        return self.reduce(rows)[0]

    def reduce(self, rows: Array) -> tuple[Ints, Mask]:
        count, _, dimension = rows.shape
        pivots, pivot_rows, reduced = eliminate(rows[:, 0].T.ravel(), dimension, count)
        return pivots, (reduced.reshape(dimension, count) != 0)[pivot_rows]


@kernel
def eliminate(entries: Ints, height: int, width: int) -> tuple[Ints, Ints, Ints]:
    """Gauss-Jordan elimination of a row-major matrix: the pivots' columns and rows, and the reduced matrix."""
    table = entries.copy()
    pivot_columns, pivot_rows, used, nonzero = ints(height), ints(height), ints(height), ints(width)
    rank = 0
    for column in range(width):
        row = 0
        while row < height and (used[row] or not table[row * width + column]):
            row += 1
        if row == height:
            continue
        used[row], pivot_columns[rank], pivot_rows[rank] = 1, column, row
        rank += 1
        inverse, power, exponent = 1, table[row * width + column], PRIME - 2
        while exponent:
            if exponent & 1:
                inverse = inverse * power % PRIME
            power, exponent = power * power % PRIME, exponent >> 1
        count = 0
        for j in range(column, width):
            if table[row * width + j]:
                nonzero[count] = j
                count += 1
        for other in range(height):
            if other != row and table[other * width + column]:
                factor = PRIME - table[other * width + column] * inverse % PRIME
                for j in nonzero[:count]:
                    table[other * width + j] = (table[other * width + j] + factor * table[row * width + j]) % PRIME
    return (
        np.asarray(pivot_columns[:rank], dtype=np.int64),
        np.asarray(pivot_rows[:rank], dtype=np.int64),
        np.asarray(table, dtype=np.int64),
    )
