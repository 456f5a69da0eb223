"""The tight examples, and each hardness reduction on known answers."""

import itertools

import networkx as nx
import pytest

import ftb_opt as ftb
from ftb_opt import generators, paper
from tests.data import needs_data, rows
from tests.samples import sample


def optimum(example, **options):
    result = ftb.solve(example.matroid, example.k, **options)
    assert result.status in ("optimal", "infeasible")
    return result.cost


@pytest.mark.parametrize(("rank", "k"), list(itertools.product((1, 2, 4), (0, 1, 3))))
def test_the_size_bounds_are_tight(rank, k):
    low, high = generators.smallest_basis(rank, k, spare=2), generators.largest_basis(rank, k, spare=2)
    assert optimum(low) == low.size == paper.size_bounds(low.matroid, k)[0] == rank + k
    assert optimum(high) == high.size == paper.size_bounds(high.matroid, k)[1] == (k + 1) * rank


@pytest.mark.parametrize("method", ["mip", "fpt"])
def test_hamiltonian_cycles(method):
    petersen, cube = (
        generators.hamiltonian_cycle(nx.petersen_graph()),
        generators.hamiltonian_cycle(nx.cubical_graph()),
    )
    assert (optimum(petersen, method=method), petersen.size) == (11, 10)
    assert optimum(cube, method=method) == cube.size == 8


@pytest.mark.parametrize("rank", [3, 5])
def test_general_position_in_any_rank(rank):
    grid = list(itertools.product(range(3), repeat=2))
    yes, no = generators.general_position(grid, 6, rank), generators.general_position(grid, 7, rank)
    assert yes.matroid.rank() == rank
    assert optimum(yes) == yes.size
    assert optimum(no) > no.size


@needs_data
def test_no_three_in_line():
    for row in rows("codes/no_three_in_line.csv")[2:5]:
        grid, most = list(itertools.product(range(int(row["grid_side"])), repeat=2)), int(row["max_points"])
        assert optimum(generators.general_position(grid, most)) == most
        assert optimum(generators.general_position(grid, most + 1)) > most + 1


@needs_data
def test_largest_arcs():
    for row in rows("codes/max_arc_pg2q.csv")[:4]:
        q, most = int(row["q"]), int(row["max_arc"])
        points = [[1, a, b] for a in range(q) for b in range(q)] + [[0, 1, a] for a in range(q)] + [[0, 0, 1]]
        assert ftb.solve(ftb.LinearMatroid(points, q), most - 3).cost == most
        assert ftb.solve(ftb.LinearMatroid(points, q), most - 2).cost > most + 1


def test_rank_reduction():
    answers = set()
    for seed, k in itertools.product(range(10), (1, 2, 4)):
        matroid, truth = sample("finite", seed)
        least = min(truth.rank(left) for left in itertools.combinations(truth.ground, len(matroid) - k))
        for drop in range(1, matroid.rank() + 1):
            answers.add(reducible := matroid.rank() - least >= drop)
            assert (optimum(generators.rank_reduction(matroid, drop, k)) is None) == reducible
    assert answers == {True, False}
