"""Problems over a field small enough to write out every hyperplane."""

import numpy as np

from ftb_opt.matroids.linear import LinearMatroid
from ftb_opt.problem.oracle.rows import Row, flat_row
from ftb_opt.problem.problem import Problem
from ftb_opt.structures.codes.codewords import Codewords, field_of
from ftb_opt.support.arrays import Mask

_MAX_ROWS = 128
_MAX_TABLE = 2_000_000


def is_whole_geometry(problem: Problem, vectors: LinearMatroid) -> bool:
    """Whether the elements are all points of a projective space, equally often and at one cost."""
    if (problem.costs != problem.costs[0]).any():
        return False
    field, ids = field_of(vectors), vectors.parallel_ids()
    copies = np.unique(ids[ids >= 0], return_counts=True)[1]
    return len(copies) * (field.order - 1) == field.order**problem.rank - 1 and copies.min() == copies.max()


def cocircuit_table(problem: Problem, vectors: LinearMatroid) -> Mask | None:
    """The support of every nonzero codeword, which includes every cocircuit; None if there are too many."""
    field = field_of(vectors)
    if field.order**problem.rank * len(vectors) * field.degree > _MAX_TABLE:
        return None
    words = Codewords(vectors, problem.elements, problem.rank)
    return np.unique(words.supports(np.arange(1, words.count), problem.elements), axis=0)


def every_codeword_row(problem: Problem, vectors: LinearMatroid) -> list[Row] | None:
    """The whole formulation of a small code, with which a solver needs no separation at all."""
    table = cocircuit_table(problem, vectors)
    if table is None or len(table) > _MAX_ROWS:
        return None
    return [flat_row(problem, problem.outages[0], np.flatnonzero(support)) for support in table]
