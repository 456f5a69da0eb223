"""Cuts to branch on.

Between two clusters lie many edges of nearly one length, so fixing any one of them barely moves the bound.
Fixing how many edges leave the cluster does.
"""

import numpy as np

from ftb_opt.arrays import Ints, as_ints
from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.problem import Problem
from ftb_opt.separation.graphic import edges_leaving

import os
_LEAST_ISOLATION = float(os.environ.get("ISO",1.5))


def cluster_cuts(problem: Problem) -> list[Ints]:
    """The cuts around the single-linkage clusters that lie well apart from the rest."""
    graph = problem.matroid
    if not isinstance(graph, GraphicMatroid):
        return []
    clusters = {node: ([node], 0) for node in range(len(graph.nodes))}
    shores = []
    for edge in graph.basis_at(problem.by_cost).tolist():
        length = problem.costs[edge]
        sides = clusters[graph.tails[edge]], clusters[graph.heads[edge]]
        shores += [nodes for nodes, width in sides if int(os.environ.get("MS",2)) <= len(nodes) < len(graph.nodes) - 1 and length >= _LEAST_ISOLATION * width]
        merged = sides[0][0] + sides[1][0], length
        clusters.update(dict.fromkeys(merged[0], merged))
    cuts = [edges_leaving(graph, as_ints(nodes)) for nodes in shores]
    return list({cut.tobytes(): cut for cut in cuts}.values())
