"""Gauss-Jordan elimination modulo one word-sized prime, which skips zeros."""

import cython
import numpy as np

from ftb_opt.support.arrays import Ints
from ftb_opt.support.compiled.base import Int, index_view, ints, spend

PRIME = 2**31 - 1


@cython.cfunc
def _residue(value: Int) -> Int:
    """`value % PRIME` for 0 <= value < PRIME**2, without a division: 2**31 is 1 modulo PRIME."""
    folded = (value & 0x7FFFFFFF) + (value >> 31)
    return folded - 0x7FFFFFFF if folded >= 0x7FFFFFFF else folded


@cython.cfunc
def _inverse(value: Int) -> Int:
    inverse: Int = 1
    exponent: Int = PRIME - 2
    while exponent:
        if exponent & 1:
            inverse = _residue(inverse * value)
        value, exponent = _residue(value * value), exponent >> 1
    return inverse


def eliminate(matrix: Ints) -> tuple[Ints, Ints, Ints]:
    """The pivots' columns and rows, and the reduced matrix. The entries must be residues."""
    height: Int = matrix.shape[0]
    width: Int = matrix.shape[1]
    prime: Int = PRIME
    table = index_view(matrix.flatten(), prime, height * width)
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
        inverse, count = _inverse(table[row * width + column]), 0
        for j in range(column, width):
            if table[row * width + j]:
                nonzero[count] = j
                count += 1
        steps = width + height
        for other in range(height):
            if other != row and table[other * width + column]:
                factor = prime - _residue(table[other * width + column] * inverse)
                for at in range(count):
                    j = nonzero[at]
                    table[other * width + j] = _residue(table[other * width + j] + factor * table[row * width + j])
                steps += count
        spend(steps)
    reduced = np.asarray(table, np.int64).reshape(height, width)
    return np.asarray(pivot_columns, np.int64)[:rank], np.asarray(pivot_rows, np.int64)[:rank], reduced
