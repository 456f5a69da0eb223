"""One thin adapter for each solver, imported when first used."""

import functools
import importlib
from collections.abc import Callable

from ftb_opt.mip.formulation import Formulation

BACKENDS = ("scip", "ortools", "pulp")


def load_backend(name: str, solver: object = None) -> Callable[[Formulation], None]:
    def backend(formulation: Formulation) -> None:
        solve = importlib.import_module(f"{__name__}.{name}").solve
        (solve if solver is None else functools.partial(solve, solver=solver))(formulation)

    return backend
