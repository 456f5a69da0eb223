"""What of ours is loaded before a clock starts. `tests/test_benchmarks.py` checks it against what solves do load."""

import importlib
import pkgutil
from collections.abc import Iterable

import ftb_opt as ftb

_FOR_ANY_SOLVE = ("ftb_opt.api.solving", "numpy.random")
_FOR_NETWORKS = ("ftb_opt.methods.mip.backends.native",)
_FOR_OTHER_SOLVES = (*_FOR_NETWORKS, "ftb_opt.methods.mip.backends.scip", "ftb_opt.methods.fpt.branching", "numpy.ma")
_FOR_GRIDS = "ftb_opt.methods.mip.rounds.scip_rounds"


def load(modules: Iterable[str]) -> None:
    for module in modules:
        importlib.import_module(module)


def load_for(matroid: ftb.Matroid, *modules: str) -> None:
    """These, and what a matroid's own routines use."""
    from ftb_opt.matroids.devices import base_of
    from ftb_opt.structures import structure_of

    structure_of(matroid)
    load([*modules, *["flint"] * hasattr(base_of(matroid), "field")])


def load_for_solve(matroid: ftb.Matroid) -> None:
    """For a solve without options."""
    load([_FOR_GRIDS] if isinstance(matroid, ftb.Devices) else [])
    load_for(matroid, *_FOR_ANY_SOLVE, *_FOR_NETWORKS if isinstance(matroid, ftb.GraphicMatroid) else _FOR_OTHER_SOLVES)


def load_our_libraries() -> None:
    """All that any question may need, where whole processes are not compared."""
    load([*_FOR_ANY_SOLVE, *_FOR_OTHER_SOLVES, _FOR_GRIDS, "flint"])
    for package in (ftb.api, ftb.matroids, ftb.structures):
        load(module.name for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."))
