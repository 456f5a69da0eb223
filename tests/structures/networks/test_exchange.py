"""The shortcuts of the local search's flows change none of their answers."""

import networkx as nx
import numpy as np
import pytest

from ftb_opt.structures.networks.search.exchange import Blows, Exchanges, Network
from ftb_opt.support.arrays import NOTHING
from ftb_opt.support.sets import NO_SETS, Sets

NO_BLOWS = Blows(NO_SETS, NOTHING, NOTHING, NOTHING, NOTHING)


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
    no_chains = Blows(
        Sets.of([np.arange(len(tails))]), np.array([10**9]), np.array([False]), np.array([0]), np.array([1])
    )
    found = []
    for blows in (NO_BLOWS, no_chains):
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


@pytest.mark.parametrize("seed", range(2))
def test_known_cuts_bar_only_the_links_that_are_needed(seed):
    """Wheels are 3-connected, so each may stand as one node. There are more light cuts than can be known at once."""
    rng, count, size = np.random.default_rng(seed), 70, 120
    inner = np.vstack([np.array(nx.wheel_graph(size).edges) + at * size for at in range(count)])
    wheels = rng.permutation([(at, (at + step) % count) for at in range(count) for step in (1, 2, 5)])
    tails, heads = np.vstack([wheels * size + rng.integers(size, size=wheels.shape), inner]).T
    network = Network(count * size, tails, heads, 0 * tails + 1, 3, np.arange(len(tails)), NO_BLOWS)
    network.shed(np.arange(len(wheels)))
    graph = nx.Graph(wheels.tolist())
    for u, v in wheels.tolist():
        graph.remove_edge(u, v)
        if nx.edge_connectivity(graph, u, v, cutoff=3) < 3:
            graph.add_edge(u, v)
    kept = network.selection()
    assert kept[kept < len(wheels)].tolist() == [at for at, ends in enumerate(wheels.tolist()) if graph.has_edge(*ends)]
