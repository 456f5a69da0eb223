"""Uniform matroids."""

import numpy as np

from ftb_opt.matroids.ground import Ground
from ftb_opt.matroids.partition import PartitionMatroid
from ftb_opt.support.arrays import as_ints
from ftb_opt.support.checks import whole_number
from ftb_opt.support.errors import InputError


class UniformMatroid(PartitionMatroid):
    """The elements 0..size-1, any `rank` of which are a basis: a partition matroid with one block.

    >>> UniformMatroid(2, 5).rank([0, 1, 4])
    2
    """

    def __init__(self, rank: int, size: int) -> None:
        rank, size = whole_number(rank, "rank"), whole_number(size, "size")
        if rank > size:
            raise InputError(f"a uniform matroid's rank ({rank}) cannot exceed its size ({size})")
        self.ground = Ground(range(size))
        self.block_names = [0]
        self.block_of = np.zeros(size, dtype=np.int64)
        self.capacities = as_ints([rank])
