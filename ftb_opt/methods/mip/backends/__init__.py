"""Our own branch-and-cut and a thin adapter for each solver, imported when first used."""

import functools
import importlib
from collections.abc import Callable
from types import ModuleType
from typing import Literal, get_args

from ftb_opt.methods.mip.formulation import Formulation
from ftb_opt.methods.mip.lp.program import SimplexFailed
from ftb_opt.support.compiled.base import IS_COMPILED
from ftb_opt.support.errors import SolverError
from ftb_opt.support.fallbacks import note_fallback

BackendName = Literal["auto", "native", "scip", "ortools", "pulp"]
BACKENDS = get_args(BackendName)
TREES = BACKENDS[1:]
DEFAULT_PULP_SOLVER = "SCIP_PY"

Backend = Callable[[Formulation], None]


def load_backend(name: str, solver: object = None) -> Backend:
    """`solver` is for the pulp back end. A root that closes the gap alone never imports any of them."""
    if name == "auto":
        return _solve_in_the_faster_tree
    return functools.partial(_solve_in_named_tree, name, {} if solver is None else {"solver": solver})


def import_tree(name: str) -> ModuleType:
    return importlib.import_module(f"{__name__}.{name}")


def faster_tree(prefers_rounds: bool) -> str:
    """Our own, unless its hot loops are interpreted or the model is best solved in rounds."""
    return "native" if IS_COMPILED and not prefers_rounds else "scip"


def _solve_in_the_faster_tree(formulation: Formulation) -> None:
    try:
        _solve(faster_tree(formulation.prefers_rounds), {}, formulation)
    except SimplexFailed:
        note_fallback("the simplex failed in the native tree, so SCIP's tree took over")
        _solve("scip", {}, formulation)


def _solve_in_named_tree(name: str, options: dict[str, object], formulation: Formulation) -> None:
    try:
        _solve(name, options, formulation)
    except SimplexFailed:
        raise SolverError("the simplex failed in the native tree; back end 'auto' lets SCIP take over then") from None


def _solve(name: str, options: dict[str, object], formulation: Formulation) -> None:
    if name == "scip" and formulation.prefers_rounds:  # Most rounds end without SCIP, which is credited if it runs.
        from ftb_opt.methods.mip.rounds import solve_in_rounds

        solve_in_rounds(formulation)
        return
    formulation.context.credit(name)
    import_tree(name).solve(formulation, **options)
