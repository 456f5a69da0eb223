"""Problems over a field small enough to write out every hyperplane."""

import numpy as np

from ftb_opt.matroids.linear import LinearMatroid
from ftb_opt.problem.oracle.rows import Row, flat_row
from ftb_opt.problem.problem import Problem
from ftb_opt.structures.codes.codewords import Codewords, field_of
from ftb_opt.support.arrays import Ints, Mask, lengths
from ftb_opt.support.sets import Sets

_MAX_ROWS = 128
_MAX_TABLE = 2_000_000


def copies_by_point(vectors: LinearMatroid) -> Sets:
    """The classes of parallel vectors."""
    ids = vectors.parallel_ids()
    elements = np.flatnonzero(ids >= 0)
    points, numbers = np.unique(ids[elements], return_inverse=True)
    return Sets.from_pairs(len(points), numbers, elements)


def first_copies(copies: Sets, counts: Ints) -> Ints:
    """So many elements of each point."""
    sizes = lengths(copies.starts)
    return copies.members[np.arange(len(copies.members)) < np.repeat(copies.starts[:-1] + counts, sizes)]


def is_whole_geometry(problem: Problem, vectors: LinearMatroid) -> bool:
    """Whether the elements are all points of a projective space, equally often and at one cost."""
    if (problem.costs != problem.costs[0]).any():
        return False
    field, copies = field_of(vectors), lengths(copies_by_point(vectors).starts)
    return len(copies) * (field.order - 1) == field.order**problem.rank - 1 and copies.min() == copies.max()


def cocircuit_table(problem: Problem, vectors: LinearMatroid, columns: Ints) -> Mask | None:
    """The support in some columns of each nonzero codeword, which includes each cocircuit; None if too many."""
    field = field_of(vectors)
    if field.order**problem.rank * len(columns) * field.degree > _MAX_TABLE:
        return None
    words = Codewords(vectors, problem.elements, problem.rank)
    supports = words.supports(np.arange(1, words.count), columns)
    return np.array(list({support.tobytes(): support for support in supports}.values()))


def every_codeword_row(problem: Problem, vectors: LinearMatroid) -> list[Row] | None:
    """The whole formulation of a small code, with which a solver needs no separation at all."""
    table = cocircuit_table(problem, vectors, problem.elements)
    if table is None or len(table) > _MAX_ROWS:
        return None
    return [flat_row(problem, problem.outages[0], np.flatnonzero(support)) for support in table]
