"""What each kind of job knows, a folder each. A folder lists its classes in `STRUCTURES`, and needs no other entry."""

import functools
import importlib
import pkgutil

from ftb_opt.matroids.base import Matroid
from ftb_opt.problem.presenter import Presenter
from ftb_opt.problem.structure import Structure


@functools.cache
def _most_special_first() -> list[type[Structure]]:
    folders = [importlib.import_module(f"{__name__}.{folder.name}") for folder in pkgutil.iter_modules(__path__)]
    return sorted((kind for folder in folders for kind in folder.STRUCTURES), key=lambda kind: -len(kind.__mro__))


def structure_of(matroid: Matroid) -> type[Structure]:
    """The structure that claims the matroid. A subclass comes before the class that it refines."""
    return next(kind for kind in _most_special_first() if kind.claims(matroid))


def presenter_of(matroid: Matroid) -> Presenter:
    return structure_of(matroid).presenter(matroid)
