"""What a pool remembers of its rows."""

import numpy as np

from ftb_opt.problem.solve.pool import Pool
from ftb_opt.support.arrays import as_ints
from tests.rows import row_of


def rows(*columns):
    return [row_of(as_ints([column]), as_ints([1]), 1) for column in columns]


def test_ages_and_numbers_follow_their_rows():
    pool = Pool(rows(0, 1))
    pool.next_round()
    assert pool.add(rows(2, 3)).tolist() == [2, 3]
    pool.next_round()
    pool.use(as_ints([1]))
    assert pool.ages.tolist() == [2, 0, 1, 1]
    assert pool.find(rows(3, 7)).tolist() == [3, -1]
    pool.keep(as_ints([3, 0]))
    assert (pool.ages.tolist(), pool.find(rows(0, 1, 3)).tolist()) == ([1, 2], [1, -1, 0])
    pool.rewrite(rows(5, 6))
    assert (pool.ages.tolist(), pool.find(rows(0, 6)).tolist()) == ([1, 2], [-1, 1])
    assert pool.at(np.arange(1)) == pool.rows[:1]


def test_a_packed_row_is_the_same_row_in_half_the_memory():
    row = row_of(as_ints([0, 2, 3_000_000]), as_ints([1, 70_000, -2]), 5)
    packed = row.packed()
    assert packed.elements.tolist() == [0, 2, 3_000_000]
    assert (packed.coefficients.tolist(), packed.rhs, packed.reason) == ([1, 70_000, -2], 5, row.reason)
    assert 2 * (packed.elements.nbytes + packed.coefficients.nbytes) == row.elements.nbytes + row.coefficients.nbytes
    assert Pool([packed]).find([row]).tolist() == [0]
    assert packed.packed().elements is packed.elements


def test_packing_keeps_a_coefficient_that_needs_the_room():
    assert row_of(as_ints([0]), as_ints([2**31]), 1).packed().coefficients.tolist() == [2**31]
