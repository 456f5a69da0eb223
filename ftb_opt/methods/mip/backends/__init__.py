"""Our own branch-and-cut and a thin adapter for each solver, imported when first used."""

import functools
import importlib
from collections.abc import Callable

from ftb_opt.methods.mip.formulation import Formulation

BACKENDS = ("auto", "native", "scip", "ortools", "pulp")
DEFAULT_PULP_SOLVER = "SCIP_PY"


def load_backend(name: str, solver: object = None) -> Callable[[Formulation], None]:
    """`solver` is for the pulp back end. A root that closes the gap alone never imports any of them."""
    options = {} if solver is None else {"solver": solver}
    return functools.partial(_solve, name, options)


def _solve(name: str, options: dict[str, object], formulation: Formulation) -> None:
    importlib.import_module(f"{__name__}.{name}").solve(formulation, **options)
