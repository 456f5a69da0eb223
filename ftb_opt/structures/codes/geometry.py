"""Problems over a field small enough to write out every hyperplane."""

import numpy as np

from ftb_opt.matroids.fields.exact import FiniteField
from ftb_opt.matroids.linear import LinearMatroid
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.rows import Row, flat_row
from ftb_opt.support.arrays import Mask

_MAX_ROWS = 128
_MAX_TABLE = 2_000_000


def code_field(problem: Problem) -> FiniteField | None:
    """The field, if the feasible sets are exactly the codes of distance k + 1 among the vectors."""
    arithmetic = problem.matroid.arithmetic if isinstance(problem.matroid, LinearMatroid) else None
    is_code = isinstance(arithmetic, FiniteField) and problem.is_plain and not problem.safe.any()
    return arithmetic if is_code else None  # type: ignore[return-value]


def is_whole_geometry(problem: Problem) -> bool:
    """Whether the elements are all points of a projective space, equally often and at one cost."""
    field = code_field(problem)
    if field is None or (problem.costs != problem.costs[0]).any():
        return False
    ids = problem.matroid.parallel_ids()
    copies = np.unique(ids[ids >= 0], return_counts=True)[1]
    return len(copies) * (field.order - 1) == field.order**problem.rank - 1 and copies.min() == copies.max()


def cocircuit_table(problem: Problem, field: FiniteField) -> Mask | None:
    """The support of every nonzero codeword, which includes every cocircuit; None if there are too many."""
    assert isinstance(problem.matroid, LinearMatroid)
    rows, p = problem.matroid.rows, field.modulus
    digits = rows.shape[2]
    if p**digits * problem.size * field.degree > _MAX_TABLE:
        return None
    functionals = np.arange(1, p**digits)[:, None] // p ** np.arange(digits) % p
    supports = np.unique((np.tensordot(functionals, rows, axes=(1, 2)) % p).any(axis=2), axis=0)
    return supports[supports.any(axis=1)]


def every_codeword_row(problem: Problem) -> list[Row] | None:
    """The whole formulation of a small code, with which a solver needs no separation at all."""
    field = code_field(problem)
    table = cocircuit_table(problem, field) if field else None
    if table is None or len(table) > _MAX_ROWS:
        return None
    return [flat_row(problem, problem.threats[0], np.flatnonzero(support)) for support in table]
