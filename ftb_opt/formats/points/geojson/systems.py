"""What the coordinates mean, and which of them are one place."""

import math
import re
from typing import Any

from ftb_opt.formats.points.geojson.features import Feature, Point
from ftb_opt.formats.text.source import Source
from ftb_opt.support.errors import InputError

GLOBE, PLANE = "great-circle", "euclidean"

_STANDARD = re.compile(r"CRS[:/ ]?(84|83|27)|^WGS ?84$", re.IGNORECASE)
_CODE = re.compile(r"(EPSG|ESRI)\D+(?:[0-9.]+[:/])?([0-9]{4,6})/?(?:[a-z][a-z0-9]*/?)?$", re.IGNORECASE)
_DECIMALS = {GLOBE: 7, PLANE: 6}  # Seven are a centimetre on the globe.


def crs_of(document: dict[str, Any]) -> str | None:
    """The system that the file names, in any of the ways of GeoJSON before RFC 7946."""
    crs = document.get("crs")
    stated = crs.get("properties") if isinstance(crs, dict) else {"name": crs}
    if not isinstance(stated, dict):
        return None
    name = stated.get("name") or stated.get("href") or (stated.get("code") and f"EPSG:{stated['code']}")
    return str(name) if name else None


def metric_of(source: Source, name: str | None, features: list[Feature], is_measured: bool) -> str:
    """The standard has longitudes and latitudes, but many files are projected, and not all of those say so."""
    points = ((each, point) for each in features for part in each.parts for point in part)
    beyond = next((each for each, (x, y) in points if abs(x) > 360 or abs(y) > 90), None)
    metric = source.use("metric") if source.options.metric else PLANE if beyond else _metric_of_system(name)
    if metric is None and is_measured:
        raise InputError(
            f"its system {name!r} is not known as one of degrees or as a plane; pass --metric great-circle if the "
            "coordinates are degrees, or --metric euclidean if they are lengths"
        )
    if metric == GLOBE and beyond:
        raise InputError(f"{beyond.place}: the coordinates are projected, so --metric great-circle does not apply")
    taken = "longitudes and latitudes" if metric == GLOBE else "projected, in a plane"
    note = f"the coordinates are taken as {taken}" + f" (the file says {name})" * bool(name)
    if beyond and not source.options.metric and _could_be_swapped(features):
        note += "; if they are latitudes before longitudes, swap them"
    source.notes.append(note)
    source.metric = metric
    return metric or PLANE


def _could_be_swapped(features: list[Feature]) -> bool:
    return all(abs(x) <= 90 and abs(y) <= 180 for each in features for part in each.parts for x, y in part)


def _metric_of_system(name: str | None) -> str | None:
    """None for a system that is not known, or whose angles are no degrees."""
    if name is None or _STANDARD.search(name):
        return GLOBE
    import pyproj

    is_compound = len(re.findall("EPSG|ESRI", name.upper())) > 1  # Its last code is that of the heights.
    code = None if is_compound else _CODE.search(name)
    try:
        system = pyproj.CRS(f"{code[1].upper()}:{code[2]}" if code else name)
    except (pyproj.exceptions.CRSError, ValueError):
        return None
    if not system.is_geographic:
        return PLANE
    return GLOBE if math.isclose(system.axis_info[0].unit_conversion_factor, math.radians(1)) else None


def rounded(point: Point, metric: str) -> Point:
    return round(point[0], _DECIMALS[metric]), round(point[1], _DECIMALS[metric])


def spot_of(point: Point, metric: str) -> Point:
    """One value for all ways to write a place: longitude 180 is -180, 190 is -170, and at a pole any is 0."""
    x, y = rounded(point, metric)
    if metric == PLANE or (abs(x) < 180 and abs(y) < 90):
        return x, y
    return rounded(((x + 180) % 360 - 180 if abs(y) < 90 else 0, y), metric)
