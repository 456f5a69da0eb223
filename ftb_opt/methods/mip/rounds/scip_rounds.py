"""Cut and re-solve on PySCIPOpt. Each round's model is complete as it stands, so all of SCIP's reductions apply."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyscipopt

from ftb_opt.methods.mip.backends.scip_model import add_program, new_model, optimize
from ftb_opt.methods.mip.formulation import Formulation
from ftb_opt.methods.mip.rounds.pieces import Piece, Pieces
from ftb_opt.problem.solve.program import Program
from ftb_opt.support.arrays import Floats
from ftb_opt.support.deadline import Deadline, Limit, Stopped
from ftb_opt.support.errors import SolverError

_SETTINGS = {"limits/gap": 0.0, "limits/absgap": 0.0, "misc/usesymmetry": 0}
_ROUNDING_PERIOD = 4  # A rounding costs as much as a round, and matters only to a solve that is stopped.
_BATCH = 200  # Small pieces are solved together up to so many variables, since each model has a fixed cost.


class _Unfinished(Stopped):
    """A limit has ended a round, which has a point `x` so far."""

    def __init__(self, limit: Limit, x: Floats) -> None:
        super().__init__(limit)
        self.x = x


def solve_in_rounds(formulation: Formulation) -> None:
    """Each round solves a relaxation, so its optimum is a bound, and the first that needs no row is the answer."""
    program, rows = formulation.program, formulation.rows
    solved: dict[bytes, Floats] = {}
    for number in itertools.count():
        program = program.with_rows([(row.elements, row.coefficients, row.rhs, math.inf) for row in rows])
        is_covering = not (formulation.own_model or formulation.lower.any() or (program.values <= 0).any())
        try:
            x = _by_pieces(program, formulation, solved) if is_covering else _optimum(program, formulation)
        except _Unfinished as stop:
            with formulation.context.deadline.overtime():
                formulation.rounded(stop.x)
            raise Stopped(stop.limit) from None
        if x is None or (value := math.fsum(program.costs * x)) >= formulation.cutoff:
            formulation.bounded(formulation.cutoff)
            return
        rows = formulation.needed(x)
        if not rows:
            formulation.found(x)
        elif number % _ROUNDING_PERIOD == 0:
            formulation.rounded(x)
        formulation.bounded(value)
        if not rows or formulation.is_done():
            return
        formulation.context.stats.cuts += len(rows)


def _by_pieces(program: Program, formulation: Formulation, solved: dict[bytes, Floats]) -> Floats | None:
    """As `_optimum`. The pieces that no new row has touched are not solved again, and so keep their answers too."""
    split = Pieces(program)
    if not split.is_feasible:
        return None
    x = split.settled
    for piece in split.pieces:
        x[piece.variables] = solved.get(piece.key, 0)
    for batch in _batches([piece for piece in split.pieces if piece.key not in solved]):
        part = split.joined(batch)
        try:
            x[part.kept] = _optimum(part.problem, formulation, elsewhere=float(program.costs @ x))
        except _Unfinished as stop:
            x[part.kept] = stop.x
            raise _Unfinished(stop.limit, x) from None
        solved.update((piece.key, x[piece.variables]) for piece in batch)
    return x


def _batches(pieces: list[Piece]) -> Iterator[list[Piece]]:
    batch: list[Piece] = []
    for piece in sorted(pieces, key=lambda piece: len(piece.variables)):
        if batch and sum(len(each.variables) for each in (*batch, piece)) > _BATCH:
            yield batch
            batch = []
        batch.append(piece)
    if batch:
        yield batch


def _optimum(program: Program, formulation: Formulation, elsewhere: float = 0) -> Floats | None:
    """None if there is no solution. When it is stopped, it reports its bound plus what is spent `elsewhere`."""
    context = formulation.context
    context.deadline.check()
    with new_model(_SETTINGS, context.seed) as model:
        if not formulation.own_model:  # Measured on covering problems that are already reduced.
            model.setPresolve(pyscipopt.SCIP_PARAMSETTING.FAST)
            model.setHeuristics(pyscipopt.SCIP_PARAMSETTING.FAST)
        model.includeEventhdlr(_Polling(context.deadline), "ftb", "lets Ctrl-C through")
        variables = add_program(model, program)
        status = optimize(model, context.deadline.remaining + 0.01)
        context.stats.nodes += model.getNTotalNodes()
        if status == "infeasible":
            return None
        if status in ("timelimit", "userinterrupt"):
            formulation.bounded(elsewhere + model.getDualbound())
            if model.getNSols() and not formulation.own_model:
                limit = Limit.INTERRUPT if context.deadline.interrupted else Limit.TIME
                raise _Unfinished(limit, np.rint(_best_point(model, variables)))
            context.deadline.check()
        if status != "optimal":
            raise SolverError(f"SCIP ended with status {status!r}")
        x = _best_point(model, variables)
        return x if formulation.has_extras else np.rint(x)


def _best_point(model: Any, variables: list[Any]) -> Floats:
    solution = model.getBestSol()
    return np.array([solution[variable] for variable in variables])


class _Polling(pyscipopt.Eventhdlr):
    """Python handles a signal only while it runs."""

    def __init__(self, deadline: Deadline) -> None:
        self.deadline = deadline

    def eventinit(self) -> None:
        self.model.catchEvent(pyscipopt.SCIP_EVENTTYPE.LPEVENT, self)

    def eventexec(self, event: Any) -> None:
        if self.deadline.interrupted:
            self.model.interruptSolve()
