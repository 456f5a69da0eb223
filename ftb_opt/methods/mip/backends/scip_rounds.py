"""Cut and re-solve on PySCIPOpt. Each round's model is complete as it stands, so all of SCIP's reductions apply."""

from typing import Any

import numpy as np
import pyscipopt

from ftb_opt.methods.mip.backends.scip_model import add_variables
from ftb_opt.methods.mip.formulation import Formulation
from ftb_opt.support.deadline import Deadline
from ftb_opt.support.errors import SolverError

_SETTINGS = {"limits/gap": 0.0, "limits/absgap": 0.0, "misc/catchctrlc": False}


def solve_in_rounds(formulation: Formulation) -> None:
    """Each round solves a relaxation, so its optimum is a bound, and the first that needs no row is the answer."""
    context, rows = formulation.context, formulation.rows
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParams({**_SETTINGS, "randomization/randomseedshift": context.seed % 2**30})
    model.includeEventhdlr(_Polling(context.deadline), "ftb", "lets Ctrl-C through")
    try:
        variables = add_variables(model, formulation)
        while True:
            for row in rows:
                terms = zip(row.elements.tolist(), row.coefficients.tolist(), strict=True)
                model.addCons(pyscipopt.quicksum(factor * variables[at] for at, factor in terms) >= row.rhs)
            if not _optimize(model, formulation):
                return
            solution = model.getBestSol()
            x = np.array([solution[variable] for variable in variables])
            x = x if formulation.has_extras else np.rint(x)
            rows = formulation.needed(x)
            (formulation.rounded if rows else formulation.found)(x)
            formulation.bounded(model.getDualbound())
            if not rows:
                return
            context.stats.cuts += len(rows)
            model.freeTransform()
    finally:
        model.free()


def _optimize(model: Any, formulation: Formulation) -> bool:
    """False if nothing is below the cutoff."""
    deadline = formulation.context.deadline
    deadline.check()
    model.setParam("limits/time", min(deadline.remaining + 0.01, 1e20))
    try:
        model.optimize()
    except Exception as error:  # PySCIPOpt turns every return code into a bare Exception.
        raise SolverError(f"SCIP failed: {error}") from None
    formulation.context.stats.nodes += model.getNTotalNodes()
    status = model.getStatus()
    if status == "infeasible" or (status == "optimal" and model.getDualbound() >= formulation.cutoff):
        formulation.bounded(formulation.cutoff)
        return False
    if status in ("timelimit", "userinterrupt"):
        formulation.bounded(model.getDualbound())
        deadline.check()
    if status != "optimal":
        raise SolverError(f"SCIP ended with status {status!r}")
    return True


class _Polling(pyscipopt.Eventhdlr):
    """Python handles a signal only while it runs."""

    def __init__(self, deadline: Deadline) -> None:
        self.deadline = deadline

    def eventinit(self) -> None:
        self.model.catchEvent(pyscipopt.SCIP_EVENTTYPE.LPEVENT, self)

    def eventexec(self, event: Any) -> None:
        if self.deadline.interrupted:
            self.model.interruptSolve()
