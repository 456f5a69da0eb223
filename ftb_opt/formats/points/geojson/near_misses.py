"""Lines that end on another, or almost, and so look joined on a map."""

import numpy as np

from ftb_opt.formats.points.geojson.features import Path, Point
from ftb_opt.formats.points.geojson.systems import GLOBE, PLANE
from ftb_opt.support.arrays import Floats, Ints, as_ints, distinct, join, offsets

_NEAR = {GLOBE: 1e-5, PLANE: 1.0}  # About a metre,
_SHARE_OF_A_LINE = 0.01  # or this much of a typical line, if that is less.
_SWEEP = np.array([np.cos(1.0), np.sin(1.0)])  # No street grid runs across this direction.
_PAIRS_AT_ONCE = 500_000


def near_misses(nodes: list[Point], paths: list[Path], ends: list[list[int]], metric: str) -> Ints:
    """The nodes that are very near a path which does not end at them. `ends` has the two nodes of each path."""
    places, points = np.array(nodes), np.array([point for path in paths for point in path])
    owners = np.repeat(np.arange(len(paths)), list(map(len, paths)))
    steps = np.diff(points, axis=0)
    jumps_date_line = (np.abs(steps[:, 0]) > 180) & (metric == GLOBE)
    (segments,) = np.nonzero((owners[1:] == owners[:-1]) & ~jumps_date_line)
    lengths = np.bincount(owners[segments], np.hypot(*steps[segments].T), len(paths))
    near = min(_NEAR[metric], _SHARE_OF_A_LINE * float(np.sort(lengths)[len(paths) // 2]))

    # Along one direction, only a short run of the nodes lies beside each segment.
    order = np.argsort(places @ _SWEEP)
    along, reach = places[order] @ _SWEEP, np.sort([points[segments] @ _SWEEP, points[segments + 1] @ _SWEEP], axis=0)
    first = np.searchsorted(along, reach[0] - near)
    counts = np.searchsorted(along, reach[1] + near, "right") - first
    found, own_ends = [], as_ints(np.array(ends))
    for chunk in np.array_split(np.arange(len(segments)), counts.sum() // _PAIRS_AT_ONCE + 1):
        skipped = np.repeat(first[chunk] - offsets(counts[chunk])[:-1], counts[chunk])
        node, segment = order[np.arange(len(skipped)) + skipped], np.repeat(segments[chunk], counts[chunk])
        is_near = _distances(places[node] - points[segment], steps[segment]) <= near
        node, segment = node[is_near], segment[is_near]
        found.append(node[(own_ends[owners[segment]] != node[:, None]).all(axis=1)])
    return distinct(join(found))


def _distances(points: Floats, steps: Floats) -> Floats:
    """From each point to the segment between the origin and its step."""
    squares = np.maximum(np.einsum("ij,ij->i", steps, steps), 1e-300)
    share = np.clip(np.einsum("ij,ij->i", points, steps), 0, squares) / squares
    return np.hypot(*(points - share[:, None] * steps).T)
