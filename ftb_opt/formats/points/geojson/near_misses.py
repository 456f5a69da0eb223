"""Lines that end on another, or almost, and so look joined on a map."""

from typing import NamedTuple

import numpy as np

from ftb_opt.formats.points.geojson.features import Path, Point
from ftb_opt.formats.points.geojson.systems import GLOBE, PLANE
from ftb_opt.formats.points.geometry import EARTH_RADIUS_KM
from ftb_opt.formats.text.limits import within_limit
from ftb_opt.support.arrays import Floats, Ints, as_ints, distinct, offsets, ranges

_KM_PER_DEGREE = EARTH_RADIUS_KM * np.pi / 180
_NEAR = {GLOBE: 1e-3, PLANE: 1.0}  # About a metre,
_SHARE_OF_A_LINE = 0.01  # or this much of a typical line, if that is less.
_NARROWEST_DEGREE = 0.01  # Of longitude, as a share of one at the equator. Only a pole's surroundings are narrower.
_PAIRS_AT_ONCE = 500_000


class Contacts(NamedTuple):
    """Each of some places is at a distance from a path: from so large a share along the step from one of its points."""

    places: Ints
    paths: Ints
    steps: Ints
    shares: Floats
    distances: Floats


class Drawing:
    """Paths as straight steps. On the globe, distances are in km, and a step is straight on a map of degrees."""

    def __init__(self, paths: list[Path], metric: str) -> None:
        self.metric, self.points = metric, np.array([point for path in paths for point in path])
        self.starts = offsets(list(map(len, paths)))
        self.owners = np.repeat(np.arange(len(paths)), np.diff(self.starts))
        self.steps = np.diff(self.points, axis=0)
        jumps_date_line = (np.abs(self.steps[:, 0]) > 180) & (metric == GLOBE)
        (self.segments,) = np.nonzero((self.owners[1:] == self.owners[:-1]) & ~jumps_date_line)

    def _scales(self, places: Floats) -> Floats:
        """The length of one unit of each coordinate."""
        if self.metric == PLANE:
            return np.ones_like(places)
        across = np.maximum(np.cos(np.radians(places[:, 1])), _NARROWEST_DEGREE)
        return _KM_PER_DEGREE * np.stack([across, np.ones(len(places))], axis=1)

    @property
    def typical_length(self) -> float:
        steps = self.steps[self.segments] * self._scales(self.points[self.segments])
        lengths = np.bincount(self.owners[self.segments], np.hypot(*steps.T), len(self.starts) - 1)
        return float(np.sort(lengths)[len(lengths) // 2])

    def contacts(self, places: Floats, nodes: Ints, ends: Ints, near: float) -> Contacts:
        """Between the places of these `nodes` and the paths that do not end there. `ends` has each path's two nodes."""
        scales, found, count = self._scales(places), [], 0
        order, segments, first, counts = self._runs(places, near / scales.min())
        for chunk in np.array_split(np.arange(len(segments)), counts.sum() // _PAIRS_AT_ONCE + 1):
            place = order[ranges(first[chunk], counts[chunk])]
            segment = np.repeat(segments[chunk], counts[chunk])
            is_other = (ends[self.owners[segment]] != nodes[place, None]).all(axis=1)
            place, segment = place[is_other], segment[is_other]
            offset, step = (places[place] - self.points[segment]) * scales[place], self.steps[segment] * scales[place]
            squares = np.maximum(np.einsum("ij,ij->i", step, step), 1e-300)
            share = np.clip(np.einsum("ij,ij->i", offset, step), 0, squares) / squares
            distance = np.hypot(*(offset - share[:, None] * step).T)
            found.append([each[distance <= near] for each in (place, segment, share, distance)])
            count = within_limit(count + len(found[-1][0]), "elements")
        place, segment, share, distance = map(np.concatenate, zip(*found, strict=True))
        paths = self.owners[segment]
        return Contacts(place, paths, segment - self.starts[paths], share, distance)

    def _runs(self, places: Floats, margin: float) -> tuple[Ints, Ints, Ints, Ints]:
        """The places in an order by upright strips, and for each segment in each strip the run of those beside it."""
        tips = np.stack([self.points[self.segments], self.points[self.segments + 1]])
        low, high = tips.min(axis=0) - margin, tips.max(axis=0) + margin
        left, span = places[:, 0].min(), np.ptp(places[:, 0])
        width = max(float((high - low).mean()) if len(low) else 0, span / len(places), 1e-300)

        def strip(x: Floats) -> Ints:
            return as_ints(np.clip(x - left, 0, span) // width)

        heights = np.sort(places[:, 1])
        keys = strip(places[:, 0]) * len(places) + heights.searchsorted(places[:, 1])
        order, crossed = np.argsort(keys), strip(high[:, 0]) - strip(low[:, 0]) + 1
        strips, own = ranges(strip(low[:, 0]), crossed) * len(places), np.repeat(np.arange(len(low)), crossed)
        first = keys[order].searchsorted(strips + heights.searchsorted(low[own, 1]))
        last = keys[order].searchsorted(strips + heights.searchsorted(high[own, 1], "right"))
        return order, self.segments[own], first, last - first


def near_misses(nodes: list[Point], paths: list[Path], ends: list[list[int]], metric: str) -> Ints:
    """The nodes that are very near a path which does not end at them."""
    drawing = Drawing(paths, metric)
    near = min(_NEAR[metric], _SHARE_OF_A_LINE * drawing.typical_length)
    return distinct(drawing.contacts(np.array(nodes), np.arange(len(nodes)), as_ints(np.array(ends)), near).places)
