"""The quick array idioms agree with the plain ones."""

import pickle

import numpy as np
import pytest

from ftb_opt.support.arrays import stable_order
from ftb_opt.support.lazy import Deferred
from ftb_opt.support.sets import Sets


@pytest.mark.parametrize("largest", [3, 2**40, 2**51, 2**62])
@pytest.mark.parametrize("count", [0, 5, 512, 1023])
def test_the_stable_order_is_that_of_argsort(largest, count):
    keys = np.random.default_rng(count).choice([-largest, -1, 0, 1, largest - 1, largest], count)
    assert stable_order(keys).tolist() == np.argsort(keys, kind="stable").tolist()


def test_each_set_finds_the_first_that_equals_it():
    rng = np.random.default_rng(0)
    listed = [rng.choice(4, rng.integers(4), replace=False).tolist() for _ in range(80)]
    assert Sets.of(listed).first_equals().tolist() == list(map(listed.index, listed))


def test_a_deferred_list_is_made_once_and_only_when_it_is_read():
    calls = []
    names = Deferred(2, lambda: calls.append(1) or ["a", "b"])
    assert (len(names), calls) == (2, [])
    assert (names[1], list(names), pickle.loads(pickle.dumps(names)), calls) == ("b", ["a", "b"], ["a", "b"], [1])
