"""Searches that take a chain in one step give the answers of those that walk it."""

import networkx as nx
import numpy as np
import pytest

from ftb_opt.structures.networks.exchange import Blows, Exchanges, Network
from ftb_opt.support.arrays import NOTHING
from ftb_opt.support.sets import NO_SETS, Sets


def ring_with_chords(rng, size):
    """The ring comes first, in no order that the lengths favour."""
    places = rng.random((size, 2))
    distances = np.linalg.norm(places[:, None] - places, axis=2)
    tails = np.concatenate([np.arange(size), np.repeat(np.arange(size), 5)])
    heads = np.concatenate([np.roll(np.arange(size), 1), distances.argsort(axis=1)[:, 1:6].ravel()])
    return tails, heads, distances[tails, heads]


@pytest.mark.parametrize("seed", range(8))
def test_chains_change_no_move(seed):
    rng, size = np.random.default_rng(seed), 120
    tails, heads, costs = ring_with_chords(rng, size)
    strength, targets = 1 + (rng.random(len(tails)) < 0.02 * (seed % 2)), rng.integers(len(tails), size=1500)
    # No chain is laid over the edges of a blow, and this one is harmless.
    no_chains = Blows(Sets.of([np.arange(len(tails))]), np.array([10**9]), np.array([False]))
    found = []
    for blows in (Blows(NO_SETS, NOTHING, NOTHING), no_chains):
        network = Network(size, tails, heads, strength, 2, np.arange(size), blows)
        exchanges = Exchanges(network, costs, np.zeros(size))
        exchanges.descend(np.arange(size))
        exchanges.kick(targets)
        found.append(network.selection())
    assert found[0].tolist() == found[1].tolist()
    assert costs[found[0]].sum() < costs[:size].sum() / 3
    chosen = np.repeat(found[0], strength[found[0]])
    graph = nx.MultiGraph(zip(tails[chosen].tolist(), heads[chosen].tolist(), strict=True))
    assert len(graph) == size
    assert nx.is_connected(graph)
    assert not nx.has_bridges(graph)
