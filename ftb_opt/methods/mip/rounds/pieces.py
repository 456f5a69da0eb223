"""A covering problem, less what reductions and tables settle, as independent pieces."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ftb_opt.matroids.graph_loops import grow_forest
from ftb_opt.methods.mip.rounds.covering import Covering
from ftb_opt.methods.mip.rounds.elimination import Elimination
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.problem.reduction import Reduction
from ftb_opt.problem.solve.program import Program
from ftb_opt.support.arrays import Floats, Ints, distinct, groups_of
from ftb_opt.support.sets import Sets

OPEN = -1
WIDTH = 8
"""A piece is narrow if tables over so many columns solve it. Wider tables take longer than an LP."""


class Piece(NamedTuple):
    """Some `variables`, and the `entries` of all rows that have them. An equal `key` means an equal piece."""

    variables: Ints
    entries: Ints
    key: bytes


class Pieces:
    """Each variable is `given` as 0, 1 or OPEN. Those of no wide piece are `settled`, as some optimum has them.

    A program that only gains rows keeps most of its pieces.
    """

    def __init__(self, program: Program, given: Ints | None = None, width: int = WIDTH) -> None:
        self.program = program
        self._values = np.full(len(program), OPEN) if given is None else given
        by_entry = self._values[program.columns]
        self._lacking = (program.low - program.by_row(program.values * (by_entry == 1))).astype(np.int64)
        self.is_feasible = bool((program.by_row(program.values * (by_entry == OPEN)) >= self._lacking).all())
        values, self._causes, self._lacking = Covering(*self._rest()).reduced()
        self._reduced = self._settle(values)
        if self.is_feasible and (self._values == OPEN).any():
            self._settle(Elimination(*self._rest()).solved(width))
        self.settled: Floats = (self._values == 1).astype(np.float64)
        self.is_settled = self.is_feasible and not (self._values == OPEN).any()

    def _open_entries(self) -> Ints:
        return np.flatnonzero((self._lacking[self.program.rows] > 0) & (self._values[self.program.columns] == OPEN))

    def _rest(self) -> tuple[Floats, Sets, Ints, Ints]:
        """The costs, and the rows on the open variables with their coefficients and what they lack."""
        program, entries = self.program, self._open_entries()
        rows = Sets(len(program.low), program.rows[entries], program.columns[entries])
        return program.costs, rows, program.values[entries].astype(np.int64), self._lacking

    def _settle(self, values: Ints) -> Ints:
        """Gives the variables that are open no longer."""
        closing = np.flatnonzero((self._values == OPEN) & (values != OPEN))
        self._values = np.where(self._values == OPEN, values, self._values)
        return closing

    @cached_property
    def reason(self) -> Reason:
        """That of the reductions. It holds of this program, and not of later ones."""
        data = self._values[self._reduced], self._causes[self._reduced]
        return Reason(Rule.COVERING, self._reduced, range(len(self.program)), data)

    @cached_property
    def pieces(self) -> list[Piece]:
        if self.is_settled:
            return []
        program, entries = self.program, self._open_entries()
        owners, columns = program.rows[entries], program.columns[entries]
        firsts = columns[np.searchsorted(owners, owners)]
        roots = grow_forest(np.arange(len(program)), firsts, columns, len(program))[1]
        pieces = []
        for at in groups_of(roots[columns]):
            key = np.stack([owners[at], columns[at], self._lacking[owners[at]]]).tobytes()
            pieces.append(Piece(distinct(columns[at]), entries[at], key))
        return pieces

    def on(self, piece: Piece) -> Reduction[Program]:
        """The program on the variables of a piece."""
        whole, (variables, entries, _) = self.program, piece
        kept = distinct(whole.rows[entries])
        program = replace(
            Program.of_binaries(whole.costs[variables]),
            low=self._lacking[kept].astype(np.float64),
            high=np.full(len(kept), np.inf),
            rows=np.searchsorted(kept, whole.rows[entries]),
            columns=np.searchsorted(variables, whole.columns[entries]),
            values=whole.values[entries],
        )
        reason = Reason(Rule.COMPONENT, variables, range(len(whole)), parts=[self.reason])
        return Reduction(program, variables, len(whole), reason)
