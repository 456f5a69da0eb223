"""From a matroid and its elements' attributes to an instance: the weight, and the question that they state."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from ftb_opt.formats.stating.attributes import as_devices, devices_of, marked, sets_of
from ftb_opt.formats.text.numbers import ParsedNumbers, to_number
from ftb_opt.formats.text.source import Source
from ftb_opt.formats.text.words import (
    COST_NAMES,
    DEVICE_NAMES,
    LENGTH_NAMES,
    MARK_NAMES,
    SET_NAMES,
    is_of_a_result,
    named,
    plain_name,
)
from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.ground import ByLabel, Ground
from ftb_opt.problem.columns import Block, Columns
from ftb_opt.problem.instance import Instance
from ftb_opt.problem.weights import check_weights
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import quoted

if TYPE_CHECKING:
    from ftb_opt.matroids.linear import LinearMatroid


def assemble(
    source: Source,
    matroid: Matroid,
    coordinates: Mapping[Any, tuple[float, float]] | None = None,
    own: Block | None = None,
) -> Instance:
    """`own` has the file's own columns, if it has any."""
    ground = matroid.ground
    name = weight_name(source, list(ground.attributes))
    marks: dict[str, Any] = {field: marked(source, ground, field) for field in MARK_NAMES}
    weights, devices = None, devices_of(source, ground)
    values: Any = None if name is None else ground.attributes[name]
    if isinstance(values, ParsedNumbers):
        weights = ByLabel(ground, values.array)
    elif name is not None:
        unpriced = ground.positions([*marks["installed"], *marks["forbidden"], *chain(*devices.values())])
        if not isinstance(values, np.ndarray):
            values = [None if value == "" else as_number(value) for value in values]
            source.unpriced = {ground[at] for at in unpriced.tolist() if values[at] is None}
        try:
            weights = ByLabel(ground, check_weights(values, ground, unpriced))
        except InputError as error:
            raise InputError(f"{error} (weight {name!r}; --unweighted counts elements instead)") from None
    lacks_weight = name is None and not source.options.unweighted
    if others := [str(other) for other in ground.attributes if lacks_weight and _is_numeric(ground, other)]:
        source.notes.append(
            f"nothing is called weight or cost, so elements are counted; --weight takes {', '.join(others)}"
        )
    sets: dict[str, Any] = {field: sets_of(source, ground, names) for field, names in SET_NAMES.items()}
    columns = Columns(ground, (own,) if own else ())
    instance = Instance(
        matroid, weights, weight_name=name, coordinates=coordinates or {}, own_columns=columns, **marks, **sets
    )
    return as_devices(source, instance, devices) if devices else instance


def weight_name(source: Source, names: list[Any], usual: Sequence[str] = COST_NAMES + LENGTH_NAMES) -> Any:
    """The name that the options ask for, or else the only one that sounds like a weight; None if there is none."""
    asked = source.options.weight
    if source.options.unweighted:
        return None
    if asked in names:
        return asked
    if asked is None and is_of_a_result(names):
        return "weight"
    found = named(names, usual if asked is None else [plain_name(asked)])
    if len(found) > 1:
        raise InputError(
            f"{' and '.join(map(repr, found))} could each be the weight; name one with --weight, or pass --unweighted"
        )
    if asked is not None and not found:
        raise InputError(f"has no weight called {asked!r}; it has {quoted(names, 20) or 'no attributes'}")
    return found[0] if found else None


def as_number(value: Any) -> Any:
    parsed = to_number(value.strip()) if isinstance(value, str) else None
    return value if parsed is None else parsed


def _is_numeric(ground: Ground, name: Any) -> bool:
    values = ground.attributes[name]
    if plain_name(name) in ("id", "key", *DEVICE_NAMES, *chain(*MARK_NAMES.values(), *SET_NAMES.values())):
        return False
    return isinstance(values, np.ndarray) or all(type(as_number(value)) in (int, float) for value in values)


def vectors_matroid(
    source: Source, vectors: Any, labels: Sequence[Any], axes: Iterable[Any], as_rows: bool
) -> "LinearMatroid":
    """`axes` name the coordinates. `as_rows` says that the file has a vector to a row."""
    from ftb_opt.matroids.fields.floating import TOLERANCE
    from ftb_opt.matroids.linear import LinearMatroid

    tolerance = TOLERANCE if source.options.tolerance is None else source.options.tolerance
    field, polynomial = source.use("field"), source.use("polynomial")
    matroid = LinearMatroid(vectors, field, labels, tolerance=tolerance, polynomial=polynomial)
    matroid.axes = tuple(map(str, axes))
    if matroid.is_approximate:
        source.use("tolerance")
    count, length = matroid.vectors.shape
    if as_rows and length > count:
        source.notes.append(
            f"there are more columns than rows, and each row is taken as an element: {count} vectors of length "
            f"{length}; if the elements are the columns, as in a generator matrix, pass --kind columns"
        )
    return matroid
