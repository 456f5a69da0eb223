"""Compiled loops refuse what would crash them, stop at the deadline, and answer as the interpreter does."""

import os
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

import ftb_opt as ftb
from ftb_opt.formats.grids.table_cells import cell_at, scanned
from ftb_opt.formats.tables.cells.scanning import Cells
from ftb_opt.matroids.fields.field_loops import Dependencies, Field, Sums
from ftb_opt.matroids.fields.merging import merged
from ftb_opt.matroids.fields.rotations import rotated_frame
from ftb_opt.matroids.graph_loops import adjacency, depth_first, first_covers, grow_forest, node_blocks
from ftb_opt.matroids.point_pairs import Metric
from ftb_opt.methods.mip.lp.dual import DualSimplex, Matrix
from ftb_opt.methods.mip.lp.factors import Factors
from ftb_opt.methods.mip.lp.program import PooledProgram
from ftb_opt.methods.mip.lp.sparse_rows import SparseRows
from ftb_opt.methods.mip.rounds.covering import Covering
from ftb_opt.methods.mip.rounds.elimination import Elimination
from ftb_opt.problem.oracle.rows import RowArrays
from ftb_opt.problem.oracle.sums.halving import RowTable, diverse
from ftb_opt.problem.oracle.sums.odd_sums import odd_sums
from ftb_opt.structures.codes.swaps import Swaps
from ftb_opt.structures.default.cover_walk import CoverWalk
from ftb_opt.structures.default.surplus import Staffing, short_post_sets
from ftb_opt.structures.grids.lookout import Changes, Lookout
from ftb_opt.structures.networks.cuts.flows import light_sides
from ftb_opt.structures.networks.cuts.separators import Separators
from ftb_opt.structures.networks.display.distances import Distances
from ftb_opt.structures.networks.large.pair_search import PairSearch
from ftb_opt.structures.networks.rows.growth import Growth, Incidence, Partitions
from ftb_opt.structures.networks.rows.pair_sums import PairSums
from ftb_opt.structures.networks.rows.pebbles import Pebbles
from ftb_opt.structures.networks.search.exchange import Blows, Exchanges, Network
from ftb_opt.structures.networks.search.paths import Routes
from ftb_opt.structures.networks.steiner.ascent import Ascent
from ftb_opt.structures.networks.steiner.bottlenecks import bypassed_edges
from ftb_opt.structures.networks.steiner.junctions import JunctionSearch
from ftb_opt.structures.networks.steiner.subsets import cheapest_tree
from ftb_opt.structures.targets.descent import Descent
from ftb_opt.support.arrays import as_ints
from ftb_opt.support.compiled.base import IS_COMPILED
from ftb_opt.support.deadline import Deadline, Stopped
from ftb_opt.support.sets import NO_SETS, Sets
from tests.data import ROOT
from tests.rows import row_of


def ints(*values):
    return as_ints(values)


def ring(size):
    return size, np.arange(size), (np.arange(size) + 1) % size


NO_BLOWS = Blows(NO_SETS, ints(), ints(), ints(), ints())


def network(blows=NO_BLOWS):
    return Network(*ring(3), ints(1, 1, 1), 2, np.arange(3), blows)


def separators(size, tails, heads, groups=NO_SETS):
    return Separators(tails, heads, np.ones(len(tails)), tails < 0, np.ones(size, dtype=bool), groups, 1)


def pair_search(size, sides=NO_SETS, prices=(), link=(0, 1)):
    return PairSearch(Metric(None, np.zeros((size, 2))), 1, sides, np.array(prices), ints(link[0]), ints(link[1]))


TRIANGLE, HALVES = ftb.GraphicMatroid(nx.cycle_graph(3)), np.full(2, 0.5)
SEVEN = Field(7, ints())
ONE_ROW = RowArrays(ints(0, 2), ints(0, 1), ints(1, 1), ints(1))
MISUSES = {
    "a side beyond the nodes": lambda: PairSums(2).add_cut(ints(2), 1),
    "runs beyond their members": lambda: PairSums(3).add_partitions(ints(0, 1), ints(2, 1), ints(0, 0)),
    "a table of too few pairs": lambda: PairSums(3).add_table(ints(0, 1), np.zeros((2, 2)), 1),
    "text without a last newline": lambda: Cells(b"a,b"),
    "rows without cells": lambda: Cells(b"a,b\n").split(44, 0, 9),
    "a cell beyond the table": lambda: Cells(b"a,b\n").joined(ints(0)),
    "a newline between cells": lambda: Cells(b"a,b\n").split(10, 2, 9),
    "an end beyond the nodes": lambda: adjacency(2, ints(0), ints(2)),
    "a negative end": lambda: node_blocks(2, ints(-1), ints(0)),
    "fewer heads than tails": lambda: adjacency(3, ints(0, 1), ints(2)),
    "a table for a list": lambda: adjacency(3, np.zeros((2, 2), dtype=int), ints(0, 1)),
    "roots in a cycle": lambda: grow_forest(ints(1, 0), ints(0), ints(1), 1),
    "a link beyond the search": lambda: depth_first(2, ints(0), ints(2)),
    "a path that leads to no ancestor": lambda: first_covers(ints(0, 1), ints(1), ints(0)),
    "too few successors": lambda: Field(4, ints(1, 0)),
    "an entry beyond the field": lambda: SEVEN.systematic(np.array([[7]]), ints(0)),
    "a pivot beyond the columns": lambda: SEVEN.systematic(np.array([[1]]), ints(1)),
    "a check beyond the field": lambda: Dependencies(SEVEN, np.array([[7]]), 1),
    "a level beyond the pivots": lambda: Sums(SEVEN, np.array([[1]]), 1, 2, 1),
    "a coordinate beyond the width": lambda: merged(ONE_ROW[:3], 1, ints(0), ints()),
    "a position beyond the vectors": lambda: merged(ONE_ROW[:3], 2, ints(1), ints()),
    "a watched vector beyond them": lambda: merged(ONE_ROW[:3], 2, ints(0), ints(1)),
    "too little supply": lambda: short_post_sets(np.ones((2, 3), dtype=bool), ints(1, 1), HALVES, 1),
    "too few needs": lambda: short_post_sets(np.ones((2, 2), dtype=bool), ints(1), HALVES, 1),
    "a lost worker beyond the staff": lambda: Staffing(np.eye(2) > 0, ints(1, 1), HALVES).has_surplus(ints(2), 0),
    "a post beyond the posts": lambda: Staffing(np.eye(2) > 0, ints(1, 1), HALVES).short_sets(ints(2), ints(), 0),
    "a target beyond the columns": lambda: Descent(SEVEN, np.array([[1, 1]]), ints(0), 2, HALVES),
    "a target that is zero in the first row": lambda: Descent(SEVEN, np.array([[1, 0]]), ints(0), 1, HALVES),
    "a group beyond the nodes": lambda: light_sides(TRIANGLE, np.ones(3), 2, [ints(0, 3)]),
    "too many capacities": lambda: light_sides(TRIANGLE, np.ones(4), 2, [ints(0, 1)]),
    "a link beyond the nodes": lambda: separators(2, ints(0), ints(2)),
    "a group beyond the links": lambda: separators(*ring(3), Sets.of([ints(3)])),
    "a terminal beyond the nodes": lambda: separators(*ring(3)).among(ints(0, 3)),
    "an immune group beyond the groups": lambda: separators(*ring(3)).between(ints(0), ints(1), Sets.of([ints(0)])),
    "a route beyond the nodes": lambda: Routes(*ring(3), np.ones(3), ints(1, 1, 1), ints(1, 1, 1)).join(ints(0, 3)),
    "a negative length": lambda: Routes(*ring(3), -np.ones(3), ints(1, 1, 1), ints(1, 1, 1)),
    "a place beyond the edges": lambda: Routes(*ring(3), np.ones(3), ints(1, 1, 1), ints(1, 1, 1)).rebuild(
        ints(3), 1, 0, 0
    ),
    "too few needs for routes": lambda: Routes(*ring(3), np.ones(3), ints(1, 1, 1), ints(1)),
    "a negative distance": lambda: Distances(*ring(3), -np.ones(3)),
    "a destination beyond the nodes": lambda: Distances(*ring(3), np.ones(3)).routes(ints(0), ints(3)),
    "a detour beyond the links": lambda: Distances(*ring(3), np.ones(3)).around(ints(3)),
    "an ascent without a root": lambda: Ascent(*ring(3), np.ones(3), ints()),
    "a region beyond the nodes": lambda: bypassed_edges(*ring(3), np.ones(3), ints(0, 3), 0),
    "a junction beyond the nodes": lambda: JunctionSearch(*ring(3), np.ones(3), ints(0, 1)).walk(ints(3)),
    "a tree that cannot grow": lambda: JunctionSearch(*ring(3), np.ones(3), ints(0, 1)).grow(np.full(6, np.inf), 0),
    "a swap beyond the points": lambda: Swaps(np.eye(2, dtype=bool), ints(1, 1), 1).code_from(ints(2), ints(0)),
    "a leaf beyond the nodes": lambda: cheapest_tree(*ring(3), np.ones(3), ints(0, 3)),
    "leaves that are apart": lambda: cheapest_tree(4, ints(0), ints(1), np.ones(1), ints(0, 2, 3)),
    "too few names": lambda: Growth(*ring(3)[1:], np.ones(3), ints(0, 0, 0), ints(1, 2), 2),
    "a side beyond its nodes": lambda: Incidence(*ring(3)).edges_between(Partitions(*[ints(0)] * 4, *[ints(2)] * 2)),
    "a column beyond the point": lambda: odd_sums(ONE_ROW, np.zeros(1), ints(0), HALVES[:1], ints(0)),
    "a row beyond the system": lambda: odd_sums(ONE_ROW, np.zeros(1), ints(1), HALVES, ints(0)),
    "a member beyond the rows": lambda: RowTable(*ONE_ROW, HALVES).halved(ints(0, 1), ints(1), ints(0)),
    "a set beyond the sets": lambda: diverse(*ONE_ROW[:2], HALVES > 0, ints(1), 1),
    "a basis beyond its room": lambda: Factors(1, 1).factor(2, ints(0), ints(), HALVES[:0]),
    "an entry beyond the basis": lambda: Factors(2, 1).factor(1, ints(0, 1), ints(1), HALVES[:1]),
    "an update beyond the basis": lambda: Factors(2, 1).update(0),
    "rows beyond the room": lambda: DualSimplex(HALVES, 0).load(Matrix(*ONE_ROW[:3]), np.ones(3), np.ones(3)),
    "an entry beyond the columns": lambda: DualSimplex(HALVES[:1], 1).load(Matrix(*ONE_ROW[:3]), HALVES, HALVES),
    "too few bounds": lambda: DualSimplex(HALVES, 0).set_bounds(HALVES[:1], HALVES),
    "a probe beyond the variables": lambda: DualSimplex(HALVES, 0).probe(2, 0, 0, 1, 1),
    "a sum beyond the columns": lambda: SparseRows(HALVES > 0, ints(0, 1), ints(2), 1),
    "a row beyond the pool": lambda: SparseRows(HALVES > 0, ints(0), ints(), 0).matrix(ints(0)),
    "a sum beyond the sums": lambda: RowTable(*ONE_ROW, HALVES).tidied(ints(0, 1), ints(0), ints(1), np.zeros(1)),
    "a loop": lambda: Network(2, ints(0), ints(0), ints(1), 1, ints(0), NO_BLOWS),
    "a blow beyond the edges": lambda: network(Blows(Sets.of([ints(3)]), ints(1), ints(0), ints(0), ints(1))),
    "a blow of no kind": lambda: network(Blows(Sets.of([ints(0)]), ints(1), ints(0), ints(1), ints(1))),
    "a group of no kind": lambda: separators(*ring(3), Sets.of([ints(0)])).limit(ints(2), ints(1, 1)),
    "a listed link beyond the points": lambda: pair_search(3, link=(0, 3)),
    "a side beyond the points": lambda: pair_search(3, Sets.of([ints(3)]), [1.0]),
    "too few prices": lambda: pair_search(3, Sets.of([ints(0)])),
    "too few pebble values": lambda: Pebbles(*ring(3), HALVES, np.ones(3), 2),
    "a seed beyond the nodes": lambda: Pebbles(*ring(3), np.ones(3), np.ones(3), 2).short_partitions(ints(3), 3, 0),
    "a row beyond the columns": lambda: Covering(HALVES, Sets.of([ints(2)]), ints(1), ints(1)),
    "a tie beyond the columns": lambda: Elimination(HALVES, Sets.of([ints(2)]), ints(1), ints(1)),
    "too wide a table": lambda: Elimination(HALVES, Sets.of([ints(1)]), ints(1), ints(1)).solved(40),
    "a table without an end": lambda: scanned(b"1 2"),
    "a cell beyond the text": lambda: cell_at(b"1 2\n", 4),
    "a coefficient of zero": lambda: Covering(HALVES, Sets.of([ints(1)]), ints(0), ints(1)),
    "a sight beyond the values": lambda: Lookout(1, Sets.of([ints(0), ints(1)]), NO_SETS, ints(), HALVES, 1),
    "a start beyond the values": lambda: Lookout(1, NO_SETS, NO_SETS, ints(), HALVES[:0], 1).blind_spots(ints(1), 1),
    "a change beyond the values": lambda: Lookout(1, NO_SETS, NO_SETS, ints(), HALVES[:0], 1).expect(
        Changes(Sets.of([ints(1)]), Sets.of([ints()]), Sets.of([ints()]), ints())
    ),
    "a row beyond the walk": lambda: CoverWalk(HALVES[:1], ONE_ROW, ints(1), HALVES[:1] > 0),
    "too few weights": lambda: CoverWalk(HALVES, ONE_ROW, ints(), HALVES > 0),
    "a negative throw": lambda: CoverWalk(HALVES, ONE_ROW, ints(1), HALVES < 0).reaches(1, ints(-1)),
    "an edge beyond the network": lambda: network().shed(ints(3)),
    "too few costs": lambda: Exchanges(network(), HALVES, np.zeros(3)),
    "a node beyond the network": lambda: Exchanges(network(), np.ones(3), np.zeros(3)).descend(ints(3)),
}


@pytest.mark.parametrize("misuse", MISUSES)
def test_a_hot_loop_checks_sizes_at_its_door(misuse):
    with pytest.raises((IndexError, ValueError)):
        MISUSES[misuse]()


def test_a_hot_loop_takes_arrays_that_are_strided_narrow_or_read_only():
    tails, heads = np.array([0, 9, 1, 9], dtype=np.int32)[::2], ints(1, 2)
    heads.flags.writeable = False
    assert [part.tolist() for part in adjacency(3, tails, heads)] == [[0, 1, 3, 4], [1, 0, 2, 1], [0, 1, 2, 3]]


def long_calls():
    """Each is set up, and then gives a call of far more steps than go between two polls."""
    rng, size = np.random.default_rng(0), 2000
    graph = ftb.GraphicMatroid(nx.cycle_graph(size))
    far_apart = np.stack([np.arange(size), (np.arange(size) + size // 2) % size], axis=1)
    names, x = rng.integers(2**60, size=size), np.full(size, 0.5)
    rows = 200 * np.arange(size + 1), rng.integers(size, size=200 * size), np.ones(200 * size), np.ones(size)
    tails = rng.integers(size, size=10 * size)
    heads = (tails + rng.integers(1, size, size=len(tails))) % size
    dense = Network(size, tails, heads, tails * 0 + 1, 3, np.arange(len(tails)), NO_BLOWS)
    chain = Sets.of([ints(at, at + 1) for at in range(size - 1)])
    windows = Sets.of([np.arange(at, at + 100) for at in range(size - 100)])
    (table := Cells(b"a,b\n")).split(44, 2, 9)
    return {
        "cells": lambda: Cells(b"a,b\n" * 90_000).split(44, 2, 9),
        "numbering": lambda: table.numbered(np.zeros(300_000, dtype=int)),
        "covering": lambda: Covering(x, windows, 0 * windows.members + 1, np.full(len(windows), 2)).reduced(),
        "tables": lambda: Elimination(x, windows, 0 * windows.members + 1, np.full(len(windows), 2)).solved(8),
        "numeric cells": lambda: scanned(b"1 2\n" * 20_000),
        "lookout": lambda: Lookout(size, NO_SETS, chain, 0 * chain.members + 1, x[:0], 1).blind_spots(tails, -1),
        "blocks": lambda: node_blocks(*ring(300_000)),
        "depth first": lambda: depth_first(*ring(90_000)),
        "covers": lambda: first_covers(ints(0), np.zeros(90_000), np.zeros(90_000)),
        "systematic": lambda: SEVEN.systematic(rng.integers(7, size=(150, 150)), np.arange(150)),
        "dependencies": lambda: list(Dependencies(SEVEN, rng.integers(7, size=(60, 30)), 5)),
        "sums": lambda: list(Sums(SEVEN, rng.integers(7, size=(20, 60)), 20, 3, 1)),
        "merging": lambda: merged(rows[:3], size, np.arange(size), ints()),
        "rotations": lambda: rotated_frame(rng.random((100, 100)), 1e-9),
        "surplus": lambda: short_post_sets(np.ones((300, 200), dtype=bool), np.ones(300), np.ones(200), 1),
        "descent": lambda: Descent(SEVEN, rng.integers(1, 7, size=(50, size)), np.arange(50), 50, x).walk(9),
        "walk": lambda: CoverWalk(x, RowArrays(*rows), np.ones(size), x > 0).reaches(1, np.arange(size)),
        "flows": lambda: light_sides(graph, np.ones(size), 2, far_apart),
        "separators": lambda: separators(*ring(size)).between(*far_apart.T, Sets.of([ints()] * size)),
        "routes": lambda: Routes(*ring(size), x, np.ones(size), np.full(size, 3)).join(np.arange(size)),
        "distances": lambda: Distances(*ring(size), x).around(np.arange(size)),
        "ascent": lambda: Ascent(*ring(300_000), np.ones(300_000), ints(0, 150_000)).bound(),
        "bottlenecks": lambda: bypassed_edges(*ring(30_000), np.ones(30_000), ints(0, 9), 0),
        "junctions": lambda: JunctionSearch(*ring(30_000), np.ones(30_000), ints(0, 15_000)).grow(np.ones(60_000), 0),
        "swaps": lambda: Swaps(np.eye(99, dtype=bool), np.ones(99), 1).code_from(ints(0), np.zeros(999)),
        "subsets": lambda: cheapest_tree(*ring(size), x, np.arange(9)),
        "pairs": lambda: pair_search(size).below(1, size**2),
        "pebbles": lambda: Pebbles(*ring(size), x, x, 2).short_partitions(np.arange(50), size, 0),
        "sides": lambda: Growth(*ring(size)[1:], x, names, names, 2).partitions(100, 9),
        "pool": lambda: SparseRows(x > 0, ints(0), ints(), 0).add(*rows[:3]),
        "simplex": lambda: PooledProgram(x, 0 * x, [row_of(ints(at), ints(1), 1) for at in range(size)], []).solve(),
        "odd sums": lambda: odd_sums(RowArrays(*rows), np.zeros(size), np.arange(size), x, np.arange(size)),
        "halving": lambda: RowTable(*rows, x).halved(ints(0, size), np.arange(size), ints(0)),
        "shedding": lambda: dense.shed(np.arange(len(tails))),
    }


@pytest.mark.parametrize("name", long_calls())
def test_a_hot_loop_polls_the_deadline(name):
    call = long_calls()[name]
    with Deadline(0).active(), pytest.raises(Stopped):
        call()


def test_compiled_and_interpreted_hot_loops_give_the_same_answers():
    if not IS_COMPILED:
        pytest.skip("the hot loops are not compiled")
    program = """
from ftb_opt.support.compiled import base
base.IS_COMPILED = True  # Or the interpreter would leave its LPs to SCIP.
import numpy as np, ftb_opt as ftb
from benchmarks.audit_cases import cyclic, reed_solomon
from benchmarks.cases import points, staff
from ftb_opt.formats.text.limits import LIMITS
from ftb_opt.structures.networks.large import network as large
from tests.samples import cities
from tests.structures.test_blind_spots import grid
results = [ftb.solve(cities(70, 2), k, weights="weight") for k in (1, 2)]
results.append(ftb.solve(cities(30, 2), 2, weights="weight", node_failures=True, groups=[[(0, 1), (2, 3), (4, 5)]]))
results.append(ftb.solve(cities(30, 2), 1, weights="weight", terminals=range(8)))
results.append(ftb.solve(cities(40, 2), 0, weights="weight", terminals=range(20)))
results.append(ftb.solve(cities(14, 2), 0, weights="weight", survive={0: 2, 1: 2, 2: 1, 3: 1}))
sparse = np.eye(25, dtype=int) + np.roll(np.eye(25, dtype=int), 1, axis=1)
results.append(ftb.solve(ftb.LinearMatroid(np.vstack([sparse, sparse @ sparse])), 1, weights=range(50)))
results.append(ftb.solve(ftb.LinearMatroid(np.vstack([sparse, sparse @ sparse]) / 7), 1, weights=range(50)))
results.append(ftb.solve(ftb.LinearMatroid(np.random.default_rng(0).integers(9, size=(30, 3)), 9), 8))
results.append(ftb.solve(ftb.LinearMatroid(np.vstack([sparse, sparse @ sparse])), 1, targets=[sparse[0] + sparse[3]]))
results.append(ftb.solve(grid(3, (1, -1))[0], 1))
team, wages = staff(150, 20)
results.append(ftb.solve(team, 1, weights=wages))
large.LARGE_RANK = 0
results.append(ftb.solve(cities(20, 3), 1, weights="weight"))
LIMITS["elements"] = 0
places, lengths = points(20)
results.append(ftb.solve(places, 1, weights=lengths))
audits = [ftb.audit(m).critical for m in (cyclic(23, [1]), reed_solomon(5, 3), cities(6, 2))]
answers = [(r.elements, r.worst_detour and r.worst_detour.around, r.stats.cuts, r.stats.nodes) for r in results]
print(base.__file__.endswith(".py"), answers, audits)
"""
    default, interpreted = (
        subprocess.check_output(
            [sys.executable, "-c", program], env={**os.environ, "FTB_OPT_COMPILE": switch}, cwd=ROOT, text=True
        ).split(" ", 1)
        for switch in ("", "0")
    )
    assert (default[0], interpreted) == ("False", ["True", default[1]])
