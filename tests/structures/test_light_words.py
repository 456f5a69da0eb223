"""Each search for light words against all words of small codes, and against the known counts of larger ones."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest

import ftb_opt as ftb
from benchmarks.audit_cases import cyclic, reed_solomon
from ftb_opt.matroids.fields.small import LARGEST_PRIME as PRIME
from ftb_opt.structures.vectors import light_words
from ftb_opt.structures.vectors.alphabets import own_alphabet


def cocircuits(matroid, most):
    found, whole, rank = [], set(matroid.ground), matroid.rank()
    for lost in (set(lost) for size in range(1, most + 1) for lost in itertools.combinations(matroid.ground, size)):
        if not any(smaller <= lost for smaller in found) and matroid.rank(whole - lost) < rank:
            found.append(lost)
    return set(map(frozenset, found))


@pytest.mark.parametrize("route", ["_by_parity_checks", "_by_information_sets"])
@pytest.mark.parametrize("q", [2, 3, 4, 7, 8, 9])
def test_a_search_finds_every_cocircuit(route, q):
    for seed in range(4):
        rng = np.random.default_rng(seed)
        shape = 9, rng.integers(2, 6)
        matroid = ftb.LinearMatroid(rng.integers(q, size=shape) * (rng.random(shape) < 0.7), q)
        alphabet, expected = own_alphabet(matroid), cocircuits(matroid, 6)
        pivots, matrix = alphabet.arithmetic.systematic(alphabet.columns(matroid.rows), np.arange(9))
        for size in range(1, 7):
            arguments = alphabet, pivots, matrix[: len(pivots)], size, *[rng][: route == "_by_parity_checks"]
            found = {frozenset(map(int, support)) for support in getattr(light_words, route)(*arguments).supports}
            assert {each for each in expected if len(each) <= size} <= found
            assert all(len(each) <= size and any(map(each.issuperset, expected)) for each in found)


@pytest.mark.parametrize("field", [None, 65537, PRIME, 2**61 - 1, 257**2, 3**5])
def test_any_field_is_audited_exactly(field):
    rng = np.random.default_rng(1)
    matroid = ftb.LinearMatroid(rng.integers(1, 3, size=(13, 4)) * (rng.random((13, 4)) < 0.3), field)
    found = ftb.audit(matroid, up_to=4)
    assert {frozenset(spot.witness) for spot in found.weak_spots} == cocircuits(matroid, 4) != set()


@pytest.mark.parametrize("vectors", [[[1, 0], [0, 1], [1, PRIME], [1, 2 * PRIME]], [[1, 0], [0, PRIME], [1, PRIME]]])
def test_a_prime_that_divides_a_determinant_gives_way_to_another(vectors):
    found = ftb.audit(ftb.LinearMatroid(vectors))
    assert (found.k, len(found.critical)) == (len(vectors) - 2, len(vectors))


@pytest.mark.parametrize(
    "code, distance, count",
    [
        (lambda: cyclic(23, [1]), 7, 253),
        (lambda: cyclic(31, [1, 3, 5]), 7, 155),
        (lambda: cyclic(127, [1]), 3, 127 * 126 // 6),
        (lambda: reed_solomon(10, 3), 4, math.comb(13, 4)),
    ],
    ids=["Golay", "BCH", "Hamming", "Reed-Solomon"],
)
def test_known_codes_have_their_lightest_words(code, distance, count):
    matroid = code()
    found = ftb.audit(matroid, most=300 if count > 1000 else count)
    assert (found.k, len(found.critical)) == (distance - 1, count if count <= 1000 else 300)
    assert ftb.verify(matroid, matroid.ground, distance - 1)
    assert len(ftb.verify(matroid, matroid.ground, distance).witness) == distance


@pytest.mark.parametrize("kind", [int, float])
@pytest.mark.parametrize("size", [8, 40])
def test_differences_without_a_reference_lose_what_their_graph_does(kind, size):
    graph = nx.gnm_random_graph(size, size + size // 3, seed=3)
    graph = nx.convert_node_labels_to_integers(graph.subgraph(max(nx.connected_components(graph), key=len)))
    table = nx.incidence_matrix(graph, oriented=True).T.toarray().astype(kind)
    meters, links = ftb.LinearMatroid(table, labels=graph.edges), ftb.GraphicMatroid(graph)
    ours, theirs = ({spot.witness: spot for spot in ftb.audit(each, up_to=2).weak_spots} for each in (meters, links))
    assert ours.keys() == theirs.keys() != set()
    for failure, spot in ours.items():
        assert spot.lost == theirs[failure].lost or 2 * spot.extent == len(graph)
        assert "relative to the others" in spot.description
