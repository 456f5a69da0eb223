"""Where nodes stand on a map."""

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

import ftb_opt as ftb
from ftb_opt.structures import presenter_of
from tests.data import DATA, needs_data


def plane_of(instance):
    return presenter_of(instance.matroid).map(instance, np.arange(len(instance.matroid)))


def test_nodes_at_one_place_stand_apart_and_their_links_follow():
    graph = ftb.GraphicMatroid({"ab": ("a", "b"), "bc": ("b", "c"), "cd": ("c", "d"), "de": ("d", "e")})
    coordinates = {"a": (0, 0), "b": (0, 0), "c": (0, 0), "d": (3, 0), "e": (100, 0)}
    course = np.array([(3, 0), (2, 1), (0, 0)])
    plane = plane_of(ftb.Instance(graph, coordinates=coordinates, paths={"cd": course}))
    assert plane.is_spread
    assert pdist(plane.points).min() > 1
    assert np.linalg.norm(plane.points[:3], axis=1) == pytest.approx([1, 1, 1])
    assert plane.points[3:].tolist() == [[3, 0], [100, 0]]
    assert plane.lines(np.array([2]))[0].tolist() == [[3, 0], [2, 1], plane.points[2].tolist()]


@pytest.mark.parametrize("count", [1, 2, 5])
def test_all_nodes_may_share_one_place(count):
    graph = ftb.GraphicMatroid(nx.path_graph(count + 1))
    plane = plane_of(ftb.Instance(graph, coordinates=dict.fromkeys(range(count), (7, 7))))
    assert 0 < pdist(plane.points).min() <= pdist(plane.points).max() < 1


def assert_all_are_near_and_apart(plane):
    placed, free = plane.points[plane.placed], plane.points[~plane.placed]
    span = np.ptp(placed, axis=0).max()
    assert cdist(free, placed).min(axis=1).max() < span / 5
    assert pdist(free).min() > span / 200


def test_nodes_without_coordinates_stay_near_their_neighbours():
    graph = nx.grid_2d_graph(10, 10)
    coordinates = {node: node for node in graph}
    nx.add_star(graph, [(0, 0), *range(12)])
    nx.add_path(graph, [(9, 9), "a", "b", "c"])
    assert_all_are_near_and_apart(plane_of(ftb.Instance(ftb.GraphicMatroid(graph), coordinates=coordinates)))


@needs_data
@pytest.mark.parametrize("name", ["Cogentco", "Pern"])
def test_real_networks_with_such_nodes(name):
    plane = plane_of(ftb.read(DATA / f"topology-zoo/{name}.gml"))
    assert_all_are_near_and_apart(plane)
    assert pdist(plane.points).min() > 0
