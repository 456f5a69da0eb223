"""What the tests of rows share."""

from dataclasses import replace

import networkx as nx
import numpy as np

import ftb_opt as ftb
from ftb_opt.api.pipeline.posing import pose
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.reasons import Reason, Rule
from tests.reference import Definition


def problem_of(matroid, question):
    problem = pose(matroid, question.k, question.failures).problem
    return replace(problem, costs=np.array([question.cost([label]) for label in matroid.ground]))


def satisfied(points, rows):
    holds = np.ones(len(points), dtype=bool)
    for row in rows:
        holds &= points[:, row.elements] @ row.coefficients >= row.rhs
    return holds


def with_truth(graph):
    matroid = ftb.GraphicMatroid(graph)
    return matroid, Definition(
        matroid.ground, lambda edges: len(edges) < len(graph) and nx.is_forest(nx.Graph(list(edges)))
    )


def row_of(elements, coefficients, rhs):
    """A row of no problem, for code that does not ask why it holds."""
    return Row(elements, coefficients, rhs, Reason(Rule.TRIED))
