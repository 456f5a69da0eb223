"""Our simplex code against HiGHS."""

import numpy as np
import pytest
from scipy.optimize import linprog

from ftb_opt.methods.mip.lp.factors import Factors
from ftb_opt.methods.mip.lp.program import PooledProgram, SimplexFailed
from ftb_opt.support.arrays import as_ints, offsets
from ftb_opt.support.compiled.base import IS_COMPILED
from tests.rows import row_of

CUTOFF = 1e7


def random_rows(rng, size, count):
    for _ in range(count):
        elements = rng.permutation(size)[: rng.integers(2, size)]
        coefficients = rng.choice([-1, 1, 1, 1, 1, 1, 2, 3], len(elements))
        yield row_of(elements, coefficients, int(coefficients.sum() * rng.uniform(0.2, 0.6)))


def program(seed):
    """With ties, dependent rows, and sums that overlap."""
    rng = np.random.default_rng(seed)
    size = int(rng.integers(5, 60))
    costs = rng.integers(rng.choice([2, 10**5]), size=size).astype(float)
    counted = [row_of(row.elements, row.coefficients * 0 + 1, 1) for row in random_rows(rng, size, seed % 7)]
    lp = PooledProgram(costs, np.zeros(size), counted, [np.arange(size)], rng.random(size) < 0.95)
    return lp, costs, counted, rng


def optimum(lp, costs, rows):
    table = np.array([np.bincount(row.elements, row.coefficients, lp.size) for row in rows])
    bounds = list(zip(lp.lower[: lp.size], lp.upper[: lp.size], strict=True))
    found = linprog(costs, -table, [-row.rhs for row in rows], bounds=bounds)
    return found.fun if found.success else np.inf


@pytest.mark.parametrize("seed", range(40))
def test_the_bound_is_the_optimum_as_rows_come_and_go_and_columns_are_fixed(seed):
    lp, costs, counted, rng = program(seed)
    stored = []
    for _ in range(8):
        rows = list(random_rows(rng, lp.size, lp.size // 2))
        stored += [*rows, rows[0]]
        lp.exchange(lp.store([*rows, rows[0]]), rng.random(len(lp.active)) < 0.5)
        rows = [*counted, *(stored[at] for at in lp.active[lp.fixed_rows :] - lp.fixed_rows)]
        bound, expected = lp.solve(CUTOFF), optimum(lp, costs, rows)
        if expected == np.inf:
            assert bound > CUTOFF
            return
        assert expected - 0.02 <= bound <= expected + 1e-6
        x = lp.simplex.point()[: lp.size]
        assert max(row.violation(x) for row in rows) < 1e-6
        assert expected - 1 < lp.solve(expected - 1) <= expected + 1e-6
        fixed = rng.integers(lp.size, size=2)
        lp.lower[fixed] = lp.upper[fixed] = rng.integers(2) * lp.upper[fixed]


def test_a_probe_gives_a_true_bound_and_leaves_the_lp_as_it_was():
    infeasible = probes = 0
    for seed in range(25):
        lp, costs, counted, rng = program(seed)
        rows = list(random_rows(rng, lp.size, lp.size))
        lp.exchange(lp.store(rows))
        if lp.solve(CUTOFF) > CUTOFF:
            continue
        x = lp.simplex.point()
        for column in np.flatnonzero((x[: lp.size] > 0.01) & (x[: lp.size] < 0.99))[:4].tolist():
            lp.upper[column] = 0
            expected = optimum(lp, costs, counted + rows)
            lp.upper[column] = 1
            assert lp.simplex.probe(column, 0, 0, CUTOFF, 2) <= expected + 1e-6
            assert min(expected - 0.02, CUTOFF) <= lp.simplex.probe(column, 0, 0, CUTOFF, 400) <= expected + 1e-6
            assert np.array_equal(lp.simplex.point(), x)
            infeasible, probes = infeasible + (expected == np.inf), probes + 1
    assert 0 < infeasible < probes


def test_any_sides_will_do_for_a_start():
    for seed in range(10):
        lp, costs, counted, rng = program(seed)
        rows = list(random_rows(rng, lp.size, lp.size // 2))
        lp.exchange(lp.store(rows + rows))
        lp.restore(lp.basis()._replace(sides=rng.integers(-1, 2, len(lp.basis().sides))))
        assert min(lp.solve(CUTOFF), CUTOFF) == pytest.approx(min(optimum(lp, costs, counted + rows), CUTOFF), abs=0.02)


def test_an_infeasible_lp_without_a_cutoff_has_no_answer():
    lp = PooledProgram(np.ones(2), np.zeros(2), [], [])
    lp.exchange(lp.store([row_of(as_ints([0, 1]), as_ints([1, 1]), 3)]))
    with pytest.raises(SimplexFailed):
        lp.solve()


def test_the_links_inside_a_set_become_degrees_and_a_boundary():
    size = 12
    tails, heads = np.triu_indices(size, 1)
    stars = [np.flatnonzero((tails == node) | (heads == node)) for node in range(size)]
    lp = PooledProgram(np.ones(len(tails)), np.zeros(len(tails)), [row_of(at, at * 0 + 1, 2) for at in stars], [])
    touching = np.flatnonzero(tails < 9)
    numbers = lp.store([row_of(touching, touching * 0 + 1, 10)])
    assert len(lp.sparse_rows.matrix(numbers).columns) < 0.6 * len(touching)
    x = np.random.default_rng(0).random(len(tails))
    values = np.append(x, [x[at].sum() for at in stars])
    assert lp.violations(numbers, values) == pytest.approx([10 - x[touching].sum()])


@pytest.mark.skipif(not IS_COMPILED, reason="the vectors are lists")
@pytest.mark.parametrize("seed", range(10))
def test_factors_solve_both_ways_and_set_dependent_columns_aside(seed):
    rng, size = np.random.default_rng(seed), 40
    columns = rng.integers(-2, 3, (size - 5, size)) * (rng.random((size - 5, size)) < 0.15)
    columns[3] = columns[1] - columns[2]
    _, rows = np.nonzero(columns)
    factors = Factors(size, 1)
    places = factors.factor(
        size, offsets((columns != 0).sum(axis=1)), np.where(rows < 3, ~rows, rows), columns[columns != 0]
    )
    assert (places >= 0).sum() == np.linalg.matrix_rank(columns[:, 3:])
    basis = np.eye(size)
    basis[:, places[places >= 0]] = columns[places >= 0].T
    column, _, row = map(np.asarray, factors.vectors())
    for _ in range(2):
        row[:] = column[:] = given = rng.random(size)
        factors.solve_row()
        factors.solve_both()
        assert (basis @ column, row @ basis) == (pytest.approx(given), pytest.approx(given))
        place = int(np.abs(column).argmax())
        basis[:, place] = given
        if not _:
            factors.update(place)
