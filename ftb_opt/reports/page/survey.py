"""What the coordinates of a map mean on the ground, as far as the input shows it."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ftb_opt.formats.points.geometry import EARTH_RADIUS_KM, path_length
from ftb_opt.formats.text.words import AXES, named
from ftb_opt.formats.utilities.scale import could_be_degrees, is_about_one
from ftb_opt.problem.instance import LONGITUDE_LATITUDE
from ftb_opt.problem.words.maps import Map
from ftb_opt.reports.page.subject import Subject
from ftb_opt.support.arrays import Floats

_MOST_MEASURED = 1000
_FEWEST_MEASURED = 3


class Scale(NamedTuple):
    """One step of the map's coordinates is so long, in this unit. On the globe, that holds from north to south."""

    length: float
    unit: str
    is_on_globe: bool = False


_OF_A_DEGREE = Scale(1000 * math.radians(EARTH_RADIUS_KM), "m", is_on_globe=True)


def surveyed(subject: Subject, plane: Map) -> tuple[Map, Scale | None]:
    """The map in its true proportions, and its scale. With fewer than two places, it has none."""
    instance, places = subject.instance, plane.points[plane.placed]
    if len(set(instance.coordinates.values())) < 2 or not len(places):
        return plane, None
    if instance.crs == LONGITUDE_LATITUDE:
        return plane, _OF_A_DEGREE
    if instance.crs and (metres := _metres_in_system(instance.crs, places.mean(axis=0))):
        return plane, Scale(metres, "m")
    if could_be_degrees([places]) and _are_degrees(subject, plane):
        stretch = np.array([math.cos(math.radians(places[:, 1].mean())), 1])
        paths = {link: path * stretch for link, path in plane.paths.items()}
        return replace(plane, points=plane.points * stretch, paths=paths), _OF_A_DEGREE
    ratio, unit = _stated_per_drawn(subject, plane, "euclidean")
    return plane, Scale(ratio, unit) if ratio and unit else Scale(1, "units of the coordinates")


def _metres_in_system(system: str, centre: Floats) -> float | None:
    """Measured at the map's centre, since some projections stretch a great deal."""
    import pyproj

    try:
        to_globe = pyproj.Transformer.from_crs(system, LONGITUDE_LATITUDE, always_xy=True)
    except pyproj.exceptions.ProjError:
        return None
    step = np.array([to_globe.transform(*centre), to_globe.transform(centre[0] + 1, centre[1])])
    return 1000 * path_length(step, "great-circle") if np.isfinite(step).all() else None


def _are_degrees(subject: Subject, plane: Map) -> bool:
    """The nodes' attributes may say so, or the links' lengths may be their kilometres or metres on the globe."""
    columns = [name for block in subject.instance.node_columns.blocks for name in block.cells]
    if any(named(columns, [across]) and named(columns, [up]) for across, up in AXES if across != "x"):
        return True
    ratio, _ = _stated_per_drawn(subject, plane, "great-circle")
    return is_about_one(ratio) or is_about_one(ratio and ratio / 1000)


def _stated_per_drawn(subject: Subject, plane: Map, metric: str) -> tuple[float | None, str]:
    """The ratio of the links' lengths to those of their lines, if most agree on one, and the unit of the lengths."""
    links = subject.chosen
    if plane.sites or not len(links := links[plane.placed[plane.tails[links]] & plane.placed[plane.heads[links]]]):
        return None, ""
    links = links[:: len(links) // _MOST_MEASURED + 1]
    stated = subject.posed.ruler.measure(links, subject.posed.installed)
    drawn = np.array([path_length(line, metric) for line in plane.lines(links)])
    ratios = stated.values[drawn > 0] / drawn[drawn > 0]
    if stated.measure != "length" or len(ratios) < _FEWEST_MEASURED:
        return None, ""
    low, middle, high = np.quantile(ratios, [0.25, 0.5, 0.75]).tolist()
    return middle if low and is_about_one(high / low) else None, stated.unit
