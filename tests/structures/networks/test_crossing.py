"""Crossing two sets of a network."""

import networkx as nx
import numpy as np

import ftb_opt as ftb
from ftb_opt.api.pipeline.posing import pose
from ftb_opt.structures.networks.search.crossing import crossed

GRAPH = ftb.GraphicMatroid(nx.complete_graph(8))


def ring(*nodes):
    return np.sort([GRAPH.ground.index(tuple(sorted(link))) for link in nx.utils.pairwise(nodes, cyclic=True)])


def cross(found, best, cheapest):
    costs = np.full(28, 2.0)
    costs[cheapest] = 1
    return crossed(pose(GRAPH, 1, {}).problem, GRAPH, costs, found, best).tolist()


def test_each_set_mends_the_detour_of_the_other():
    cheapest = ring(*range(8))
    assert cross(ring(0, 2, 1, 3, 4, 5, 6, 7), ring(0, 1, 2, 3, 4, 6, 5, 7), cheapest) == cheapest.tolist()


def test_a_saving_that_splits_the_network_is_not_taken():
    # Either of the two exchanges between these rings, alone, makes two rings of them.
    found, best = ring(*range(8)), ring(0, 5, 6, 3, 4, 1, 2, 7)
    assert cross(found, best, np.union1d(ring(0, 5, 6, 7), ring(1, 2, 3, 4))) == found.tolist()


def test_a_best_set_that_has_lost_links_is_not_returned():
    found = ring(*range(8))
    assert cross(found, found[:5], found) == found.tolist()
