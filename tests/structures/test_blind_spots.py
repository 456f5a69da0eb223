"""The search for blind spots, against the ranks of all sets of devices."""

import itertools
import random
from fractions import Fraction

import flint
import numpy as np
import pytest

import ftb_opt as ftb
from ftb_opt.api.pipeline.posing import pose
from ftb_opt.matroids.fields.gaussian import SMALL_PRIME, Gaussian
from ftb_opt.matroids.unknowns import Unknowns
from ftb_opt.structures.grids.blind_spots import Watch, shed

SIZE = 12


def grid(seed, entries):
    """Each device sees its own value and some of the next two. Equations have two to four values."""
    rng = random.Random(seed)
    table = np.zeros((rng.randint(3, 8), SIZE), dtype=int)
    for row in table:
        first = rng.randrange(SIZE)
        places = [(first + step) % SIZE for step in rng.sample(range(5), rng.randint(2, 4))]
        row[places] = rng.choices(entries, k=len(places))
    equations = [{at: Gaussian(Fraction(value)) for at, value in enumerate(row)} for row in table.tolist()]
    sights = {at: [at, *[(at + step) % SIZE for step in (1, 2) if rng.random() < 0.6]] for at in range(SIZE)}
    return ftb.Devices(Unknowns(range(SIZE), equations), sights), table.tolist(), sights


def observes(table, sights, devices):
    seen = np.eye(SIZE, dtype=int)[[at for device in devices for at in sights[device]]]
    return flint.fmpz_mat(table + seen.tolist()).rank() == SIZE


def survives(table, sights, devices, k):
    left = itertools.combinations(devices, max(len(devices) - k, 0))
    return all(observes(table, sights, each) for each in left)


@pytest.mark.parametrize("entries", [range(1, 1000), (1, -1), (1, 2, SMALL_PRIME)], ids=["generic", "ties", "unlucky"])
@pytest.mark.parametrize("k", [0, 1, 2])
def test_a_set_has_a_blind_spot_exactly_if_it_can_fail(entries, k):
    verdicts = set()
    for seed in range(40):
        devices, table, sights = grid(seed, entries)
        problem, rng = pose(devices, k, {}).problem, np.random.default_rng(seed)
        for share in (0.3, 0.6, 0.9, 1):
            x = (rng.random(SIZE) < share).astype(float)
            chosen = np.flatnonzero(x).tolist()
            rows = Watch(problem, problem.outages[0], x).rows()
            assert survives(table, sights, chosen, k) == (not rows)
            for row in rows:
                assert row.violation(x) > 0
                assert not observes(table, sights, set(range(SIZE)) - set(row.elements.tolist()))
            if not rows:
                assert survives(table, sights, shed(problem, rng.permutation(chosen)).tolist(), k)
            verdicts.add(not rows)
    assert verdicts == {True, False}
