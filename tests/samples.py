"""Seeded small matroids of every class, each with an independence test that does not use the package."""

import functools
import itertools
import random
from fractions import Fraction

import networkx as nx
import numpy as np

import ftb_opt as ftb
from tests.reference import Definition, Question

GF4_PRODUCT = [[0, 0, 0, 0], [0, 1, 2, 3], [0, 2, 3, 1], [0, 3, 1, 2]]


def independent_over_q(vectors):
    rows = [[Fraction(entry) for entry in vector] for vector in vectors]
    for at, row in enumerate(rows):
        column = next((column for column, entry in enumerate(row) if entry), None)
        if column is None:
            return False
        for later in rows[at + 1 :]:
            later[:] = [a - b * later[column] / row[column] for a, b in zip(later, row, strict=True)]
    return True


def independent_over_gf(vectors, q):
    """The span of n independent vectors has q^n members."""
    add = (lambda a, b: a ^ b) if q == 4 else (lambda a, b: (a + b) % q)
    times = (lambda a, b: GF4_PRODUCT[a][b]) if q == 4 else (lambda a, b: a * b % q)
    span = {(0,) * len(vectors[0])}
    for vector in vectors:
        span = {tuple(add(s, times(c, v)) for s, v in zip(old, vector, strict=True)) for old in span for c in range(q)}
    return len(span) == q ** len(vectors)


def graphic(rng, size):
    nodes = rng.randint(2, 6)
    edges = {f"e{at}": (rng.randrange(nodes), rng.randrange(nodes)) for at in range(size)}
    return ftb.GraphicMatroid(edges), lambda chosen: nx.is_forest(nx.MultiGraph([edges[e] for e in chosen]))


def _vectors(rng, size, entries):
    dimension = rng.randint(1, 4)
    return [[rng.choice(entries) for _ in range(dimension)] for _ in range(size)]


def rational(rng, size):
    vectors = _vectors(rng, size, [0, 0, 0, 1, -1, 2, Fraction(1, 2)])
    return ftb.LinearMatroid(vectors), lambda chosen: independent_over_q([vectors[e] for e in chosen])


def floating(rng, size):
    vectors = _vectors(rng, size, [0, 0, 1, -1, 2])
    scaled = np.array(vectors) * np.array([[0.1 * 10.0 ** rng.randint(-16, 16)] for _ in vectors])
    return ftb.LinearMatroid(scaled), lambda chosen: independent_over_q([vectors[e] for e in chosen])


def finite(rng, size):
    q = rng.choice([2, 2, 3, 4])
    vectors = _vectors(rng, size, range(q))
    return ftb.LinearMatroid(vectors, q), lambda chosen: independent_over_gf([vectors[e] for e in chosen], q)


def transversal(rng, size):
    posts = range(rng.randint(1, 5))
    skills = {worker: [post for post in posts if rng.random() < 0.45] for worker in range(size)}

    def matchable(chosen):
        return any(len(set(taken)) == len(chosen) for taken in itertools.product(*(skills[e] for e in chosen)))

    return ftb.TransversalMatroid(skills), matchable


def gammoid(rng, size):
    graph = nx.gnp_random_graph(size + 3, 0.25, seed=rng.randrange(10**6), directed=rng.random() < 0.7)
    sources, ground = rng.sample(list(graph), rng.randint(1, 4)), rng.sample(list(graph), size)

    def linked(chosen):
        # Menger: no set of fewer vertices may separate them from the sources.
        for blocked in itertools.combinations(graph, len(chosen) - 1):
            reached = [source for source in sources if source not in blocked]
            for vertex in reached:
                reached += [other for other in graph[vertex] if other not in reached and other not in blocked]
            if not chosen.intersection(reached):
                return False
        return True

    return ftb.Gammoid(graph, sources, ground), linked


def partition(rng, size, capacities=(0, 1, 1, 2, 3)):
    count = rng.randint(1, 4)
    block_of = [rng.randrange(count) for _ in range(size)]
    blocks = [[e for e in range(size) if block_of[e] == block] for block in range(count)]
    limits = [rng.choice(capacities) for _ in blocks]
    test = lambda chosen: all(len(chosen.intersection(b)) <= c for b, c in zip(blocks, limits, strict=True))  # noqa: E731
    return ftb.PartitionMatroid(blocks, limits), test


def uniform(rng, size):
    rank = rng.randint(0, min(size, 5))
    return ftb.UniformMatroid(rank, size), lambda chosen: len(chosen) <= rank


def _any_plain(rng, size):
    return rng.choice([graphic, rational, finite, transversal, gammoid, partition])(rng, size)


def oracle(rng, size):
    matroid, test = _any_plain(rng, size)
    return ftb.OracleMatroid(list(matroid.ground), functools.cache(test)), test


def truncation(rng, size):
    matroid, test = partition(rng, size, [1]) if rng.random() < 0.4 else _any_plain(rng, size)
    rank = rng.randint(1, 3)
    return matroid.truncate(rank), lambda chosen: len(chosen) <= rank and test(chosen)


def dual(rng, size):
    matroid, test = _any_plain(rng, size)
    primal = Definition(matroid.ground, test)
    return (matroid.dual(), lambda chosen: primal.rank(set(primal.ground) - chosen) == primal.rank(primal.ground))


def minor(rng, size):
    matroid, test = _any_plain(rng, size + 2)
    whole = Definition(matroid.ground, test)
    gone, given = rng.sample(whole.ground, 2)
    test = lambda chosen: whole.rank({given, *chosen}) == len(chosen) + whole.rank([given])  # noqa: E731
    return matroid.contract([given]).delete([gone]), test


CLASSES = {
    build.__name__: build
    for build in (
        graphic,
        rational,
        floating,
        finite,
        transversal,
        gammoid,
        partition,
        uniform,
        oracle,
        truncation,
        dual,
        minor,
    )
}


@functools.cache
def sample(kind, seed):
    rng = random.Random(f"{kind} {seed}")
    matroid, test = CLASSES[kind](rng, rng.randint(6, 10 if kind in ("graphic", "finite", "transversal") else 9))
    return matroid, Definition(matroid.ground, test)


def questions(definition, seed, ks=(0, 1, 2, 3)):
    """For each k, the plain problem and random mixtures of its variations."""
    rng, ground = random.Random(seed), definition.ground
    for k in ks:
        yield Question(definition, k)
        for safe, scenarios, best_effort in ((0, 0, 0), (1, 0, 0), [rng.random() < 0.6 for _ in range(3)]):
            yield Question(
                definition,
                k,
                {label: rng.choice([0, 1, 2, 3, 5, 8, 13, 40]) for label in ground},
                rng.sample(ground, rng.randint(1, 3)) if safe else [],
                [rng.sample(ground, rng.randint(1, 4)) for _ in range(2 * scenarios)],
                bool(best_effort),
            )


def cities(count, seed):
    points = np.random.default_rng(seed).uniform(0, 1000, (count, 2))
    graph = nx.complete_graph(count)
    for u, v, data in graph.edges(data=True):
        data["weight"] = int(np.linalg.norm(points[u] - points[v])) + 1
    return ftb.GraphicMatroid(graph)


def clustered(size, rank, seed):
    """Integer vectors whose cheapest part lies in a few points, lines and planes, and their weights."""
    rng = np.random.default_rng(seed)
    vectors = rng.integers(-50, 51, (size, rank))
    anchors = rng.integers(-4, 5, (rank + 1, rank))
    flats = [anchors[rng.choice(rank + 1, rng.integers(1, min(rank, 4)), replace=False)] for _ in range(4)]
    for at in range(size // 2):
        flat = flats[rng.integers(len(flats))]
        vectors[at] = rng.integers(1, 6, len(flat)) @ flat
    weights = np.sort(rng.integers(1, rng.choice([20, 10**4]), size))
    return vectors, weights


EVERY_SOLVER = [
    {"method": "auto"},
    {"method": "mip", "backend": "auto"},
    {"method": "mip", "backend": "ortools"},
    {"method": "mip", "backend": "pulp"},
    {"method": "fpt"},
    {"method": "brute"},
]


def solver_name(options):
    return "-".join(options.values())


def best_effort_questions(truth, seed):
    rng = random.Random(seed)
    for k, safe, scenarios in itertools.product(range(4), (0, 2), (0, 1)):
        weights = {label: rng.randint(1, 30) for label in truth.ground}
        lost = [rng.sample(truth.ground, 3) for _ in range(scenarios)]
        yield Question(truth, k, weights, rng.sample(truth.ground, safe), lost, best_effort=True)
