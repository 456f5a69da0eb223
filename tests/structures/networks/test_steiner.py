"""Steiner trees: the table, the reductions, the searches and the directed model, each against brute force."""

import functools
import itertools
import os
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
from ftb_opt.structures.networks.steiner import branching
from ftb_opt.structures.networks.steiner.ascent import Ascent
from ftb_opt.structures.networks.steiner.bottlenecks import bypassed_edges
from ftb_opt.structures.networks.steiner.junctions import JunctionSearch
from ftb_opt.structures.networks.steiner.part import Part
from ftb_opt.structures.networks.steiner.subsets import cheapest_tree
from tests.rows import satisfied

SEEDS = 60 if os.environ.get("FTB_OPT_FULL") else 6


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
        ends = np.stack([graph.tails, graph.heads], axis=1)
        ascent = Ascent(7, ends.ravel(), ends[:, ::-1].ravel(), np.repeat(costs, 2), terminals)
        bound, totals = ascent.bound(), trees @ np.repeat(costs, 2)
        assert (bound + np.where(trees, ascent.detours(), 0).max(axis=1) <= totals).all()
        tight += bound == totals.min()
    assert tight > 15


def test_the_bound_is_infinite_where_the_root_cannot_reach_a_terminal():
    assert Ascent(3, np.array([0, 2]), np.array([1, 1]), np.ones(2), np.array([0, 2])).bound() == np.inf


def test_some_cheapest_tree_has_no_bypassed_edge():
    dropped = 0
    for graph, drawn, terminals, trees in map(small, range(25)):
        for costs in (drawn, drawn // 3, np.ones(12)):  # Ties are the danger.
            is_bypassed = bypassed_edges(7, graph.tails, graph.heads, costs, terminals, 0)
            totals = trees @ np.repeat(costs, 2)
            assert totals[trees @ np.repeat(is_bypassed, 2) == 0].min() == totals.min()
            dropped += is_bypassed.sum()
    assert dropped > 250


def test_a_detour_that_only_rounding_makes_no_dearer_bypasses_nothing():
    """The path costs more than the direct edge, but not in floats."""
    graph = ftb.GraphicMatroid(nx.cycle_graph(3))
    for power in range(18, 24):
        weights = {(0, 1): 3**45, (0, 2): 3**45 + 7**power, (1, 2): 7**power + 1}
        problem = pose_weighted(graph, 0, {"terminals": [0, 2], "weights": weights}).problem
        assert 1 in whole_part(problem, np.array([0, 2])).without_bypassed_edges().edges


def test_every_move_among_junctions_gives_a_tree_that_is_no_dearer():
    rng, gains = np.random.default_rng(0), 0
    for graph, costs, terminals, trees in map(small, range(25)):
        search = JunctionSearch(7, graph.tails, graph.heads, costs, terminals)
        known = {tuple(np.flatnonzero(tree) // 2) for tree in trees}
        cost = first = search.grow(rng.random(24), terminals[0])
        for node in rng.integers(7, size=(20, 1)):
            before, cost = cost, search.walk(node)
            assert tuple(np.sort(search.edges())) in known
            assert costs[search.edges()].sum() == cost <= before
        gains += cost < first
    assert gains > 3


def whole_part(problem, start):
    incumbent = Incumbent(problem, SolveContext.of(None, 0), start)
    return Part(incumbent, incumbent.reduce(Rule.UNFIXED, problem.elements))


def covering(seed, unit):
    """Eight terminals, each with links to three of six other nodes, and the optimum over all sets of those nodes."""
    rng, graph = np.random.default_rng(seed), nx.cycle_graph(range(8, 14))
    graph.add_edges_from((terminal, 8 + int(hub)) for terminal in range(8) for hub in rng.permutation(6)[:3])
    matroid, steps = ftb.GraphicMatroid(graph), rng.integers(3, size=30).tolist()
    # The links of a terminal nearly tie. Huge costs have no common unit, or they would be made small.
    bases = [int(7 * unit * 2 ** (min(link[:2]) / 50)) for link in graph.edges]
    weights = [base + step * (2**-0.5 if unit == 1.1 else 1) for base, step in zip(bases, steps, strict=True)]
    problem = pose_weighted(matroid, 0, {"terminals": range(8), "weights": weights}).problem
    optimum = np.inf
    for is_used in itertools.product([False, True], repeat=6):
        is_inside = np.array([True] * 8 + list(is_used))[list(matroid.nodes)]
        order = problem.by_cost
        tree = matroid.basis_at(order[is_inside[matroid.tails[order]] & is_inside[matroid.heads[order]]])
        if len(tree) == is_inside.sum() - 1:
            optimum = min(optimum, problem.cost(tree))
    return problem, optimum


@pytest.mark.parametrize("has_search", [True, False])
@pytest.mark.parametrize("unit", [1, 1.1, 10**20])
def test_branching_on_nodes_finds_the_optimum(unit, has_search, monkeypatch):
    monkeypatch.setattr(branching, "_FIRST_DOUBLINGS", 20)
    if not has_search:  # Then only the cases in which every node is decided give trees.
        monkeypatch.setattr(Part, "search_along", lambda *_, **__: None)
    for seed in range(SEEDS):
        problem, optimum = covering(seed, unit)
        part = whole_part(problem, problem.elements)
        branching.branch_on_nodes(part, part.terminals, np.ones(60, dtype=bool))
        assert part.incumbent.is_proven
        assert part.is_exact == (unit == 1)
        assert part.incumbent.cost == (pytest.approx(optimum) if unit == 1.1 else optimum)


def test_branching_that_gives_up_leaves_a_true_bound(monkeypatch):
    monkeypatch.setattr(branching, "_DOUBLINGS_BY_JUNCTIONS", 1)
    monkeypatch.setattr(Part, "search_along", lambda *_, **__: None)
    for problem, optimum in (covering(seed, 1) for seed in range(6)):
        part = whole_part(problem, problem.elements)
        branching.branch_on_nodes(part, part.terminals, np.ones(60, dtype=bool))
        assert 0 < part.incumbent.bound <= optimum < part.incumbent.cost


def test_a_hypercube_needs_no_lp():
    graph = nx.hypercube_graph(5)
    result = ftb.solve(ftb.GraphicMatroid(graph), 0, terminals=[node for node in graph if sum(node) % 2])
    assert (result.status, result.cost, result.stats.cuts) == ("optimal", 20, 0)


def test_directed_rows_keep_every_tree():
    rng, count = np.random.default_rng(0), 0
    for graph, costs, terminals, trees in map(small, range(25)):
        posed = pose_weighted(graph, 0, {"terminals": terminals.tolist(), "weights": costs})
        part = whole_part(posed.problem, np.arange(12))
        problem = part.on_arcs(terminals, np.ones(24, dtype=bool)).problem
        origin = part.incumbent.context.deductions[-1].members
        cuts, rows = Cuts(problem, rng), Structure.of(problem).first_rows()
        for _ in range(5):
            x = rng.integers(3, size=problem.size) / 4
            rows += cuts.needed(x) + cuts.stronger(x, [])
        assert satisfied(trees[:, 2 * origin + (problem.matroid.tails != graph.tails[origin])], rows).all()
        count += len(rows)
    assert count > 300


@pytest.mark.parametrize("unit", [1, 0.1, Fraction(10**20 + 1, 3)])
def test_without_the_table_and_branching_the_optimum_is_the_same(backend, unit, monkeypatch):
    """A hypercube with every other corner as a terminal is the classic case in which the bounds are weak."""
    graph, cuts = nx.hypercube_graph(4), 0
    matroid, terminals = ftb.GraphicMatroid(graph), [node for node in graph if sum(node) % 2]
    for seed in range(6):
        weights = [unit * int(step) for step in np.random.default_rng(seed).integers(100, 111, 32)]
        by_table = ftb.solve(matroid, 0, weights=weights, terminals=terminals)
        with monkeypatch.context() as patch:
            patch.setattr(steiner, "_TABLE_STEPS", 0)
            patch.setattr(steiner, "branch_on_nodes", lambda *_: None)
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
