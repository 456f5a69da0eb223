"""The lengths of links on a map."""

import numpy as np

from ftb_opt.formats.points.geometry import path_length
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem.instance import LONGITUDE_LATITUDE, Instance
from ftb_opt.support.arrays import Floats, Ints


def drawn_lengths(instance: Instance, links: Ints) -> tuple[Floats, str] | None:
    """Along each link's course, or else from end to end, with their unit. None if an end has no place."""
    graph, metric = instance.matroid, "great-circle" if instance.crs == LONGITUDE_LATITUDE else "euclidean"
    assert isinstance(graph, GraphicMatroid)
    lengths = []
    for link in links.tolist():
        course = instance.paths.get(graph.ground[link]) if instance.paths else None
        ends = list(map(instance.coordinates.get, graph.ends(link)))
        if course is None and None in ends:
            return None
        lengths.append(path_length(np.array(ends) if course is None else course, metric))
    return np.array(lengths), "km" if metric == "great-circle" else ""
