"""Steiner trees: the table, the dual ascent and the directed model, each against all subsets of edges."""

import functools
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import ftb_opt as ftb
from ftb_opt.api.pipeline.posing import pose, pose_weighted
from ftb_opt.methods.mip.cuts import Cuts
from ftb_opt.problem.reasons import Rule
from ftb_opt.problem.solve.context import SolveContext
from ftb_opt.problem.solve.incumbent import Incumbent
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.structures.networks import steiner
from ftb_opt.structures.networks.search.terminals import TerminalSearch
from ftb_opt.structures.networks.steiner.ascent import Ascent
from ftb_opt.structures.networks.steiner.subsets import cheapest_tree
from tests.rows import satisfied


@functools.cache
def small(seed):
    """A graph of 12 edges, its costs and terminals, and as 0/1 rows over arcs, all trees whose leaves are terminals."""
    rng = np.random.default_rng(seed)
    graph = nx.MultiGraph(nx.cycle_graph(7))
    graph.add_edges_from(rng.integers(7, size=(5, 2)).tolist())
    matroid, terminals, trees = ftb.GraphicMatroid(graph), rng.permutation(7)[: rng.integers(2, 6)], []
    for subset in range(1, 2**12):
        if len(edges := np.flatnonzero(subset >> np.arange(12) & 1)) > 6:
            continue
        tree = nx.MultiGraph([(matroid.tails[e], matroid.heads[e]) for e in edges])
        if {v for v in tree if tree.degree(v) == 1} <= set(terminals) <= set(tree) and nx.is_tree(tree):
            depth = nx.shortest_path_length(tree, terminals[0])
            arcs = [2 * e + (depth[matroid.tails[e]] > depth[matroid.heads[e]]) for e in edges]
            trees.append(np.bincount(arcs, minlength=24))
    return matroid, rng.choice([0, 1, 2, 2, 3, 3, 5, 9], 12), terminals, np.array(trees)


def test_the_table_finds_the_cheapest_tree():
    for graph, costs, terminals, trees in map(small, range(25)):
        tree = np.unique(cheapest_tree(7, graph.tails, graph.heads, costs, terminals))
        assert len(set(graph.roots_at(tree)[terminals])) == 1
        assert costs[tree].sum() == (trees @ np.repeat(costs, 2)).min()


def test_a_tree_costs_at_least_the_bound_and_the_detour_of_any_of_its_arcs():
    tight = 0
    for graph, costs, terminals, trees in map(small, range(25)):
        ascent = Ascent(7, graph.tails, graph.heads, np.repeat(costs, 2), terminals)
        bound, totals = ascent.bound(), trees @ np.repeat(costs, 2)
        assert (bound + (trees * ascent.detours()).max(axis=1) <= totals).all()
        tight += bound == totals.min()
    assert tight > 15


def test_directed_rows_keep_every_tree():
    rng, count = np.random.default_rng(0), 0
    for graph, costs, terminals, trees in map(small, range(25)):
        posed = pose_weighted(graph, 0, {"terminals": terminals.tolist(), "weights": costs})
        incumbent = Incumbent(posed.problem, SolveContext.of(None, 0), np.arange(12))
        part = steiner._Part(incumbent, incumbent.reduce(Rule.UNFIXED, np.arange(12)))
        problem = part.on_arcs(terminals, np.ones(24, dtype=bool)).problem
        origin = incumbent.context.deductions[-1].members
        cuts, rows = Cuts(problem, rng), Structure.of(problem).first_rows()
        for _ in range(5):
            x = rng.integers(3, size=problem.size) / 4
            rows += cuts.needed(x) + cuts.stronger(x, [])
        assert satisfied(trees[:, 2 * origin + (problem.matroid.tails != graph.tails[origin])], rows).all()
        count += len(rows)
    assert count > 300


@pytest.mark.parametrize("unit", [1, 0.1, Fraction(10**20 + 1, 3)])
def test_without_the_table_the_optimum_is_the_same(backend, unit, monkeypatch):
    """A hypercube with every other corner as a terminal is the classic case in which the bounds are weak."""
    graph, cuts = nx.hypercube_graph(4), 0
    matroid, terminals = ftb.GraphicMatroid(graph), [node for node in graph if sum(node) % 2]
    for seed in range(6):
        weights = [unit * int(step) for step in np.random.default_rng(seed).integers(100, 111, 32)]
        by_table = ftb.solve(matroid, 0, weights=weights, terminals=terminals)
        with monkeypatch.context() as patch:
            patch.setattr(steiner, "_TABLE_STEPS", 0)
            result = ftb.solve(matroid, 0, weights=weights, terminals=terminals, backend=backend)
        assert (result.status, result.cost) == ("optimal", pytest.approx(by_table.cost))
        cuts += result.stats.cuts
    assert cuts


@pytest.mark.parametrize("k", [0, 1, 2])
def test_every_move_of_the_search_keeps_a_set_feasible(k):
    rng, gains = np.random.default_rng(k), 0
    for seed in range(8):
        graph = ftb.GraphicMatroid(nx.random_regular_graph(4, 40, seed))
        options = {"terminals": range(8), "safe": graph.ground.labels(rng.permutation(80)[: 5 * seed])}
        problem, costs, x = pose(graph, k, options).problem, rng.integers(20, size=80), np.full(80, 0.5)
        search = TerminalSearch(problem, costs.astype(float), costs, costs)
        chosen = first = search.routed(x, rng)
        for _ in range(20):
            before, chosen = chosen, search.kicked(chosen, x, 2, rng)
            assert ftb.verify(graph, graph.ground.labels(chosen), k, **options)
            assert costs[chosen].sum() <= costs[before].sum()
        gains += costs[chosen].sum() < costs[first].sum()
    assert gains > 3
