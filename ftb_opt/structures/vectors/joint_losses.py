"""Whether exact vectors still span after a loss, read off one elimination for all losses."""

import numpy as np

from ftb_opt.matroids.linear import LinearMatroid
from ftb_opt.problem.problem import Problem
from ftb_opt.structures.default.risks import QuickTest
from ftb_opt.structures.vectors.alphabets import alphabets
from ftb_opt.support.arrays import Ints, mask_of


def rank_test(problem: Problem, vectors: LinearMatroid, selection: Ints) -> QuickTest | None:
    """The rank is kept if the vectors that are left have full rank in the rows of the lost part of a basis.

    A prime can only lower a rank. Floats have no such test, and it does not vouch for further failures.
    """
    if not (alphabet := next(alphabets(vectors), None)):
        return None
    field = alphabet.arithmetic
    columns = alphabet.columns(vectors.rows[selection] % alphabet.modulus)
    basis, table = field.systematic(columns, np.arange(len(selection)))

    def survives(lost: Ints, k: int) -> bool:
        if k:
            return False
        is_lost = mask_of(lost, problem.size)[selection]
        (rows,) = is_lost[basis].nonzero()
        return len(field.systematic(table[rows], (~is_lost).nonzero()[0])[0]) == len(rows)

    return survives if len(basis) == problem.rank else None
