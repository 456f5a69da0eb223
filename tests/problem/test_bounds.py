"""Bounds from floats against the same sums in fractions."""

from fractions import Fraction

import numpy as np

from ftb_opt.problem.solve.bounds import dual_bound, room_below

exact = np.vectorize(Fraction, otypes=[object])


def test_a_bound_is_just_below_its_exact_value_and_the_room_just_above():
    rounded_up = 0
    for seed in range(100):
        rng = np.random.default_rng(seed)
        table, demands = rng.integers(-(seed % 2), 3, (20, 30)), rng.integers(1, 9, 20)
        duals = rng.random(20) * 10.0 ** rng.integers(-6, 9, 20)
        load, forced = duals @ table, np.arange(seed % 3)
        costs = load * rng.choice([1, 1, 0.9, 1.5], 30)  # Many reduced costs are zero but for rounding.
        reduced = exact(costs) - exact(duals) @ table.astype(object)
        truth = exact(duals) @ demands.astype(object) + sum(
            each if at in forced else min(each, 0) for at, each in enumerate(reduced)
        )
        bound = dual_bound(duals * demands, costs, load, forced, -2 * (duals @ np.minimum(table, 0)).sum())
        assert truth - Fraction(duals.sum()) / 10**11 < bound <= truth
        assert room_below(2 * abs(bound) + 0.1, bound) >= Fraction(2 * abs(bound) + 0.1) - Fraction(bound)
        rounded_up += duals @ demands + np.minimum(costs - load, 0).sum() > truth
    assert rounded_up > 10  # So the margin is needed.
