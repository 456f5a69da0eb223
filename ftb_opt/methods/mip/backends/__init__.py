"""Our own branch-and-cut and a thin adapter for each solver, imported when first used."""

import contextlib
import functools
import importlib
from collections.abc import Callable

from ftb_opt.methods.mip.formulation import Formulation
from ftb_opt.methods.mip.simplex.program import SimplexFailed
from ftb_opt.support.kernels import IS_COMPILED

BACKENDS = ("scip", "ortools", "pulp")
DEFAULT_PULP_SOLVER = "SCIP_PY"


def load_backend(name: str, solver: object = None) -> Callable[[Formulation], None]:
    """`solver` is for the pulp back end. A root that closes the gap alone never imports any of them."""
    return functools.partial(_solve, name, {} if solver is None else {"solver": solver})


def _solve(name: str, options: dict[str, object], formulation: Formulation) -> None:
    """The default is our own tree, with SCIP's for what that cannot take, does more slowly, or fails on."""
    if name == "scip" and IS_COMPILED and not (formulation.side or formulation.prefers_rounds):
        with contextlib.suppress(SimplexFailed):
            importlib.import_module(f"{__name__}.native").solve(formulation)
            return
    importlib.import_module(f"{__name__}.{name}").solve(formulation, **options)
