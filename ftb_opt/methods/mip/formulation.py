"""The 0/1 program that a back end is given, and the calls through which it reports."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.reasons import Reason
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.problem.solve.program import Program
from ftb_opt.support.arrays import Floats, Ints

RowsAt = Callable[[Floats], list[Row]]
RowsFrom = Callable[[Floats, list[Row]], list[Row]]


@dataclass(kw_only=True)
class LazyRows:
    """Rows that a solver asks for as it goes: all that are `needed`, and `stronger` ones that only help.

    The solver calls `found` with each feasible point it meets, and `bounded` as its bound tightens. In a user's own
    model, it also calls `valued` with the objective of its best solution. `completed` takes values of all variables
    and their costs, and sets more of them to 1 until no rows are needed.
    """

    context: SolveContext
    needed: RowsAt
    stronger: RowsAt = lambda x: []
    found: Callable[[Floats], None] = lambda x: None
    bounded: Callable[[float], None] = lambda bound: None
    valued: Callable[[float], None] = lambda objective: None
    completed: Callable[[Floats, Floats], Floats] = lambda v, costs: v


@dataclass(kw_only=True)
class Formulation(LazyRows):
    """Minimise costs @ x over binary x >= lower, subject to `rows` and the lazy ones.

    Only values below `cutoff` matter. A back end that returns has reported the optimum, or the cutoff, as its
    bound. `start` is the best set so far, which the rows may rule out. `rounded` tries to turn a fractional point
    into a better feasible one; if it `has_local_search`, a solver's own heuristics add nothing. The sum of each of
    the `branching_sums` is worth branching on. If it `prefers_rounds`, it is best solved anew after each round of rows,
    until it `is_done`. If it `follows_root`, a solver's own presolving and cuts add little.

    The first `counted_rows` have all coefficients 1. A solver that knows which rows are tight in its LP asks for those
    `derived` from them, in place of the stronger ones. One that knows why it has `fixed` columns at its root says so.

    `beside` is as `rounded`, but leaves the search to idle workers. `elsewhere` can be pickled, and gives them a copy
    with the counted rows alone, which has a `best` set of its own.

    An `own_model` adds a user's rows, and has the costs, bounds and kinds of all variables. If it `has_extras`, some
    are no elements. Only SCIP takes one.
    """

    costs: Floats
    lower: Floats
    rows: Sequence[Row]
    cutoff: float = math.inf
    start: Floats | None = None
    own_model: Program | None = None
    counted_rows: int = 0
    has_whole_costs: bool = False
    derived: RowsFrom = lambda x, known: []
    has_extras: bool = False
    has_local_search: bool = False
    follows_root: bool = False
    prefers_rounds: bool = False
    branching_sums: list[Ints] = field(default_factory=list)
    fixed: Callable[[Ints, tuple[object, ...], list[Reason]], None] = lambda columns, data, parts: None
    is_done: Callable[[], bool] = lambda: False
    rounded: Callable[[Floats], Floats | None] = lambda x: None
    beside: Callable[[Floats], Floats | None] = lambda x: None
    best: Callable[[], Floats] = lambda: np.zeros(0)
    elsewhere: Callable[[SolveContext], "Formulation"] | None = None

    @property
    def program(self) -> Program:
        """The variables, and the rows of the model."""
        return self.own_model or replace(Program.of_binaries(self.costs), lower=self.lower)

    def broken_by(self, x: Floats) -> list[Row]:
        """The written rows that a whole point violates, which a solver may have dropped from its LP."""
        return [row for row in self.rows if row.violation(x) > 0.5]

    def whole(self, x: Floats) -> Floats:
        """The part of a point that has to be whole."""
        return x[self.own_model.is_integer] if self.own_model else x
