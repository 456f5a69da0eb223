"""Rows that keep one of each group of equivalent sets. Solvers cannot find these, since rows arrive lazily."""

import numpy as np

from ftb_opt.methods.reductions import twin_ids
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.support.arrays import Ints, as_ints, groups_of


def symmetry_rows(problem: Problem, columns: Ints) -> list[Row]:
    """Rows over `columns` that some optimal set satisfies, if `columns` hold every optimal set."""
    core = problem.restrict(columns)
    # Twins are bought cheapest first, which also makes a class of equal twins act as one integer variable.
    order = columns.argsort()[np.argsort(core.costs[columns.argsort()], kind="stable")]
    classes = [order[places] for places in groups_of(twin_ids(core)[order])]
    pairs = (twins[at : at + 2] for twins in classes for at in range(len(twins) - 1))
    rows = [Row(pair, as_ints([1, -1]), 0, Reason(Rule.TWIN_ORDER, pair, core.origin)) for pair in pairs]
    return rows + Structure.of(core).symmetry_rows(order) if len(columns) == problem.size else rows
