"""Partition rows, against all feasible sets of K6."""

import itertools
import random

import numpy as np
import pytest

from ftb_opt.problem.oracle.interface import Point
from ftb_opt.structures.networks.rows.partitions import PartitionRows
from tests.reference import Question
from tests.rows import problem_of, satisfied


@pytest.mark.parametrize(("k", "safe", "scenarios"), [(0, 0, 0), (1, 5, 0), (2, 7, 0), (3, 7, 1), (1, 0, 3)])
def test_they_cut_off_points_and_no_feasible_set(k6, k, safe, scenarios):
    graph, truth = k6
    draw, rng, cutting = random.Random(k), np.random.default_rng(k), 0
    lost = [draw.sample(truth.ground, 3) for _ in range(scenarios)]
    question = Question(truth, k, safe=draw.sample(truth.ground, safe), scenarios=lost)
    family, feasible = PartitionRows(problem_of(graph, question), graph), truth.points[question.feasible()]
    for _ in range(40):
        x = rng.integers(3, size=15) / 4
        rows = list(family(Point(x, x, [], rng)))
        assert satisfied(feasible, rows).all()
        cutting += any(row.violation(x) > 0 for row in rows)
    assert cutting > 10


def test_for_spanning_trees_none_is_missed(k6):
    graph, truth = k6
    family, rng = PartitionRows(problem_of(graph, Question(truth, 0)), graph), np.random.default_rng(0)
    labels = np.array(list(itertools.product(*map(range, range(1, 7)))))
    crossing = labels[:, graph.tails] != labels[:, graph.heads]
    needed = np.array([len(set(each)) - 1 for each in labels.tolist()])
    verdicts = set()
    for _ in range(150):
        x = rng.integers(4, size=15) / 4
        verdicts.add(is_short := bool((crossing @ x < needed).any()))
        assert any(row.violation(x) > 0 for row in family(Point(x, x, [], rng))) == is_short
    assert verdicts == {False, True}
