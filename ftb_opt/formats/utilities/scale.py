"""Whether a utility's coordinates are a map. Many are a sketch, on which a new link cannot be priced by its length."""

import statistics
from collections.abc import Sequence

import numpy as np

from ftb_opt.formats.points.geometry import path_length
from ftb_opt.support.arrays import Floats

_MOST_MEASURED = 1000


def stated_per_drawn(paths: Sequence[Floats | None], lengths: Sequence[float], metric: str) -> float | None:
    """The median ratio of a link's stated length to that of its course. None if no link has both."""
    step = len(paths) // _MOST_MEASURED + 1
    pairs = [(path, length) for path, length in zip(paths[::step], lengths[::step], strict=True) if path is not None]
    ratios = [float(length) / drawn for path, length in pairs if length and (drawn := path_length(path, metric))]
    return statistics.median(ratios) if ratios else None


def could_be_degrees(paths: Sequence[Floats]) -> bool:
    return all((np.abs(path) <= [360, 90]).all() for path in paths)


def is_about_one(ratio: float | None, factor: float = 1.25) -> bool:
    return ratio is not None and 1 / factor < ratio < factor
