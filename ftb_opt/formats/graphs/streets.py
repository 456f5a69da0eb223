"""What OSMnx writes beside a street's length: its shape and its name."""

import re
from collections.abc import Container, Mapping, Sequence
from typing import Any

import numpy as np

from ftb_opt.support.arrays import Floats

SHAPE, NAME = "geometry", "name"
_LINE = r"\s*LINESTRING\s*Z?\s*\(([^()]*)\)\s*"
_QUOTED = r"'([^']*)'|\"([^\"]*)\""
_LARGEST = 1e15


def is_street(attributes: Container[Any]) -> bool:
    return "osmid" in attributes and "oneway" in attributes


def shape_of(attributes: Mapping[Any, Any]) -> Floats | None:
    """The points of a line in well-known text, such as LINESTRING (0 0, 1 2). None for anything else."""
    text = attributes.get(SHAPE)
    if not (line := isinstance(text, str) and re.fullmatch(_LINE, text, re.IGNORECASE)):
        return None
    try:
        points = np.array([[float(word) for word in point.split()[:2]] for point in line[1].split(",")])
    except ValueError:
        return None
    is_usable = len(points) > 1 and points.shape[1] == 2 and (np.abs(points) < _LARGEST).all()
    return points if is_usable else None


def name_of(attributes: Mapping[Any, Any]) -> str | None:
    """A link that runs along several streets has their names as the text of a Python list."""
    if not isinstance(name := attributes.get(NAME), str):
        return None
    parts = ["".join(part) for part in re.findall(_QUOTED, name)] if re.fullmatch(r"\[.*\]", name) else []
    return " / ".join(parts) or name


def corners_of(arcs: Sequence[tuple[Any, Any]], shapes: Sequence[Floats | None]) -> dict[Any, tuple[float, float]]:
    """The shape of an arc runs from its tail to its head, and so places both."""
    corners = {}
    for (tail, head), shape in zip(arcs, shapes, strict=True):
        if shape is not None:
            corners[tail], corners[head] = tuple(shape[0].tolist()), tuple(shape[-1].tolist())
    return corners
