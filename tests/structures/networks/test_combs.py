"""Partitions as the teeth of combs."""

import itertools

import networkx as nx
import numpy as np
import pytest

import ftb_opt as ftb
from ftb_opt.problem.oracle.interface import Point
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.structures.networks.rows import zero_half
from tests.reference import Question
from tests.rows import problem_of, satisfied, with_truth


def comb():
    """A point that meets all cuts and blossoms. Its handle is 0 to 3, with the teeth {0, 4}, {1, 5}, {2, 3, 6, 7}."""
    x = dict.fromkeys([(0, 4), (1, 5), (2, 3), (6, 7)], 1.0)
    x |= dict.fromkeys([(0, 1), (0, 2), (1, 3), (4, 5), (4, 6), (5, 7), (2, 6), (3, 7)], 0.5)
    graph = nx.Graph([*x, (0, 5), (2, 7), (1, 6)])
    return graph, np.array([x.get(tuple(sorted(edge)), 0) for edge in graph.edges])


@pytest.mark.parametrize("most_between", [0, 60])
def test_a_comb_is_found_only_with_partitions(most_between, monkeypatch):
    monkeypatch.setattr(zero_half, "_MOST_BETWEEN", most_between)
    graph, x = comb()
    matroid, truth = with_truth(graph)
    question = Question(truth, 1)
    structure = Structure.of(problem_of(matroid, question))
    points = (Point(x, x, structure.first_rows(), np.random.default_rng(seed)) for seed in range(5))
    rows = [row for point in points for row in structure.families()[-1](point)]
    assert any(row.violation(x) > 0.1 for row in rows) == bool(most_between)
    assert satisfied(truth.points[question.feasible()], rows).all()


@pytest.mark.parametrize("need", [2, 3, 4])
def test_a_partition_has_the_parts_and_the_edges_that_it_says(need):
    rng, size, finer = np.random.default_rng(need), 14, 0
    graph = ftb.GraphicMatroid(nx.complete_graph(size))
    sets = zero_half.TightSets(graph, np.ones(len(graph), dtype=int), need, True)
    steps = (graph.heads - graph.tails) % size
    for _ in range(10):
        x = np.isin(steps, [1, 2, size - 1, size - 2]) * rng.uniform(0.1, 0.3, len(graph)) * need
        found = sets(np.minimum(x, 1), rng)
        starts, edges = sets.incidence.edges_between(found)
        spans = itertools.pairwise(starts)
        for first, middle, last, count, (start, end) in zip(*found[2:], spans, strict=True):
            part = np.full(size, -1)
            part[found.nodes[first:middle]], part[found.nodes[middle:last]] = first, found.leaders[middle:last]
            assert len(set(part)) == count
            assert sorted(edges[start:end]) == np.flatnonzero(part[graph.tails] != part[graph.heads]).tolist()
            finer += count > 2
    assert finer > 20
