"""One round's model on PySCIPOpt. It is complete as it stands, so all of SCIP's reductions apply."""

from typing import Any

import numpy as np
import pyscipopt

from ftb_opt.methods.mip.backends.scip_model import add_program, new_model, optimize
from ftb_opt.methods.mip.formulation import Formulation
from ftb_opt.methods.mip.rounds.bracket import Bracket
from ftb_opt.support.arrays import Floats
from ftb_opt.support.deadline import Deadline, Limit, Stopped
from ftb_opt.support.errors import SolverError

_SETTINGS = {"limits/gap": 0.0, "limits/absgap": 0.0, "misc/usesymmetry": 0}


def close_by_scip(bracket: Bracket, formulation: Formulation) -> None:
    """If a limit stops it, the bracket has what it found until then."""
    context = formulation.context
    context.deadline.check()
    context.credit("scip")
    with new_model(_SETTINGS, context.seed) as model:
        if not formulation.own_model:  # Measured on covering problems that are already reduced.
            model.setPresolve(pyscipopt.SCIP_PARAMSETTING.FAST)
            model.setHeuristics(pyscipopt.SCIP_PARAMSETTING.FAST)
        model.includeEventhdlr(_Polling(context.deadline), "ftb", "lets Ctrl-C through")
        variables = add_program(model, bracket.program)
        if bracket.x is not None:
            start = model.createSol()
            for at in np.flatnonzero(bracket.x).tolist():
                start[variables[at]] = 1
            model.addSol(start)
        status = optimize(model, context.deadline.remaining + 0.01)
        context.stats.nodes += model.getNTotalNodes()
        if status not in ("optimal", "infeasible", "timelimit", "userinterrupt"):
            raise SolverError(f"SCIP ended with status {status!r}")
        if model.getNSols():
            x = _best_point(model, variables)
            bracket.offer(x if formulation.has_extras else np.rint(x))
        if status in ("timelimit", "userinterrupt"):
            bracket.raise_bound(model.getDualbound())
            raise Stopped(Limit.INTERRUPT if context.deadline.interrupted else Limit.TIME)
        bracket.close()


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
