"""What each kind of job knows, a folder each. A folder lists its classes in `STRUCTURES`, and needs no other entry."""

import functools
import importlib
import pkgutil
from collections.abc import Mapping
from typing import Any, cast

from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.devices import Devices
from ftb_opt.problem.jobs import WHOLE_SPAN, Keeping
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.problem.words.presenter import Presenter
from ftb_opt.support.errors import InputError

_ONLY_FOR = {
    "codes": {"LinearMatroid"},
    "devices": {"Devices"},
    "grids": {"Devices", "Unknowns"},
    "matchings": {"Gammoid", "TransversalMatroid"},
    "networks": {"GraphicMatroid"},
    "partitions": {"PartitionMatroid", "Truncation"},
    "rotas": {"Rota", "ShiftTeam"},
    "targets": {"Devices"},
    "vectors": {"LinearMatroid"},
}
"""The classes for whose matroids a folder is loaded. One that is not listed is loaded for all."""


@functools.cache
def _folder_names() -> list[str]:
    return [folder.name for folder in pkgutil.iter_modules(__path__)]


@functools.cache
def _most_special_first(matroid_class: type) -> list[type[Structure]]:
    classes = {each.__name__ for each in matroid_class.__mro__}
    names = [name for name in _folder_names() if classes & _ONLY_FOR.get(name, classes)]
    folders = [importlib.import_module(f"{__name__}.{name}") for name in names]
    return sorted((kind for folder in folders for kind in folder.STRUCTURES), key=lambda kind: -len(kind.__mro__))


def structure_of(matroid: Matroid) -> type[Structure]:
    """The structure that claims the matroid. A subclass comes before the class that it refines."""
    return next(kind for kind in _most_special_first(matroid.__class__) if kind.claims(matroid))


def presenter_of(matroid: Matroid) -> Presenter:
    return structure_of(matroid).presenter(matroid, presenter_of)


def keeping(matroid: Matroid, question: Mapping[str, Any], group_count: int) -> Keeping:
    """What must be kept, from users' keywords. Nodes are numbered as risks after so many groups."""
    terminals, node_failures, targets = question["terminals"], question["node_failures"], question["targets"]
    if asked := [name for name in ("sources", "survive", "demand") if question[name] is not None]:
        if targets is not None:
            raise InputError(f"targets do not go with {asked[0]}; name the terminals instead")
        from ftb_opt.structures.networks.supply.stating import keeping_supplied

        return keeping_supplied(matroid, question, group_count)
    if terminals is not None or node_failures is not False:
        if targets is not None:
            raise InputError("targets do not go with terminals or node failures; name the terminals instead")
        from ftb_opt.structures.networks.job import keeping_connected

        return keeping_connected(matroid, terminals, node_failures, group_count)
    if targets is None and not isinstance(matroid, Devices):
        return Keeping(matroid, WHOLE_SPAN)
    from ftb_opt.structures.devices.job import DeviceSpan, keeping_targets

    if targets is not None:
        return keeping_targets(matroid, targets)
    return Keeping(matroid, DeviceSpan(), variants=cast(Devices, matroid).variants)
