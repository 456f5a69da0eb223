"""Lengths of links between points."""

import functools

import numpy as np

from ftb_opt.formats.text.limits import within_limit
from ftb_opt.matroids.point_pairs import Metric
from ftb_opt.support.arrays import Floats, Ints, as_ints
from ftb_opt.support.errors import InputError

EARTH_RADIUS_KM = 6371.0088


def all_pairs(count: int) -> tuple[Ints, Ints]:
    within_limit(count * (count - 1) // 2, "elements")
    tails, heads = np.triu_indices(count, 1)
    return as_ints(tails), as_ints(heads)


def unlisted_metric(points: Floats, metric: str) -> Metric:
    """As `distances`, for the links that will be asked for."""
    lengths = functools.partial(distances, points, metric=metric)
    if metric == "euclidean":
        return Metric(lengths, points)
    _check_degrees(points)
    return Metric(lengths, on_sphere(*np.radians(points[:, :2]).T), sphere=True, stretch=EARTH_RADIUS_KM, error=1e-10)


def on_sphere(longitude: Floats, latitude: Floats) -> Floats:
    """Unit vectors, from radians."""
    across = np.cos(latitude)
    return np.stack([across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)], axis=1)


def distances(points: Floats, tails: Ints, heads: Ints, metric: str) -> Floats:
    """Euclidean lengths, or kilometres on a sphere between points (longitude, latitude) in degrees."""
    if metric == "euclidean":
        return np.sqrt(sum((axis[tails] - axis[heads]) ** 2 for axis in points.T))
    _check_degrees(points)
    longitude, latitude = np.radians(points[:, :2]).T
    across = np.sin((latitude[tails] - latitude[heads]) / 2) ** 2
    along = np.cos(latitude[tails]) * np.cos(latitude[heads]) * np.sin((longitude[tails] - longitude[heads]) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(across + along, 1)))


def path_length(points: Floats, metric: str) -> float:
    steps = np.arange(len(points) - 1)
    return float(distances(points, steps, steps + 1, metric).sum())


def _check_degrees(points: Floats) -> None:
    outside = (np.abs(points[:, :2]) > [360, 90]).any(axis=1)
    if outside.any():
        raise InputError(
            f"point {int(np.argmax(outside)) + 1}, {points[outside][0].tolist()}, is not a longitude and a latitude"
        )
