"""A covering problem, less what reductions settle, as independent pieces."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ftb_opt.matroids.graph_loops import grow_forest
from ftb_opt.methods.mip.rounds.covering import Covering
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.problem.reduction import Reduction
from ftb_opt.problem.solve.program import Program
from ftb_opt.support.arrays import Floats, Ints, groups_of
from ftb_opt.support.sets import Sets


class Piece(NamedTuple):
    """Some `variables`, and the `entries` of all rows that have them. An equal `key` means an equal piece."""

    variables: Ints
    entries: Ints
    key: bytes


class Pieces:
    """The variables of no piece are `settled`, for a `reason` that holds of this program and not of later ones.

    A program that only gains rows keeps most of its pieces.
    """

    def __init__(self, program: Program) -> None:
        rows = Sets(len(program.low), program.rows, program.columns)
        coefficients, sides = program.values.astype(np.int64), program.low.astype(np.int64)
        values, causes, lacking = Covering(program.costs, rows, coefficients, sides).reduced()
        self.program, self.lacking = program, lacking
        self.settled: Floats = np.maximum(values, 0).astype(np.float64)
        fixed = np.flatnonzero(values >= 0)
        self.reason = Reason(Rule.COVERING, fixed, range(len(program)), (values[fixed], causes[fixed]))
        entries = np.flatnonzero((lacking[program.rows] > 0) & (values[program.columns] < 0))
        owners, columns = program.rows[entries], program.columns[entries]
        self.is_feasible = bool((np.bincount(owners, program.values[entries], len(lacking)) >= lacking).all())
        firsts = columns[np.searchsorted(owners, owners)]
        roots = grow_forest(np.arange(len(program)), firsts, columns, len(program))[1]
        self.pieces: list[Piece] = []
        for at in groups_of(roots[columns]):
            key = np.stack([owners[at], columns[at], lacking[owners[at]]]).tobytes()
            self.pieces.append(Piece(np.unique(columns[at]), entries[at], key))

    def joined(self, pieces: list[Piece]) -> Reduction[Program]:
        """The program on the variables of these pieces."""
        entries = np.concatenate([piece.entries for piece in pieces])
        variables, columns = np.unique(self.program.columns[entries], return_inverse=True)
        kept, rows = np.unique(self.program.rows[entries], return_inverse=True)
        low, high = self.lacking[kept].astype(np.float64), np.full(len(kept), np.inf)
        program = Program.of_binaries(self.program.costs[variables])
        program = replace(program, low=low, high=high, rows=rows, columns=columns, values=self.program.values[entries])
        reason = Reason(Rule.COMPONENT, variables, range(len(self.program)), parts=[self.reason])
        return Reduction(program, variables, len(self.program), reason)
