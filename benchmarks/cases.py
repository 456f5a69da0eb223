"""The instances of the speed benchmark: files, and seeded generators for the rest."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import ftb_opt as ftb
from ftb_opt.problem.weights import check_weights
from ftb_opt.support.arrays import Ints


@dataclass(frozen=True)
class Task:
    matroid: ftb.Matroid
    weights: Ints
    k: int

    @property
    def graph(self) -> ftb.GraphicMatroid:
        assert isinstance(self.matroid, ftb.GraphicMatroid)
        return self.matroid


def load(source: str, k: int) -> Task:
    """`source` is a file, or a generator's name and its whole-number arguments, such as "cities 40 1"."""
    name, *arguments = source.split()
    if name in GENERATORS:
        return Task(*GENERATORS[name](*map(int, arguments)), k)
    instance = ftb.read(Path(source))
    ground = instance.matroid.ground
    weights = (
        np.ones(len(ground), dtype=np.int64) if instance.weights is None else check_weights(instance.weights, ground)
    )
    return Task(instance.matroid, weights, k)


def _graph(tails: Ints, heads: Ints) -> ftb.Matroid:
    return ftb.GraphicMatroid(dict(enumerate(zip(tails.tolist(), heads.tolist(), strict=True))))


def _lengths(points: np.ndarray, tails: Ints, heads: Ints) -> Ints:
    return np.rint(np.linalg.norm(points[tails] - points[heads], axis=1)).astype(np.int64)


def cities(count: int, seed: int) -> tuple[ftb.Matroid, Ints]:
    """All links between random points of a square."""
    points = np.random.default_rng(seed).uniform(0, 4000, (count, 2))
    tails, heads = np.triu_indices(count, 1)
    return _graph(tails, heads), _lengths(points, tails, heads)


def nearby(nodes: int, links: int) -> tuple[ftb.Matroid, Ints]:
    """Random points of a square, each linked to its nearest neighbours, at the cost of the distance."""
    from scipy.spatial import KDTree

    points = np.random.default_rng(0).uniform(0, 100_000, (nodes, 2))
    neighbours = KDTree(points).query(points, 2 * links // nodes + 2)[1][:, 1:]
    pairs = np.sort(np.stack([np.tile(np.arange(nodes), neighbours.shape[1]), neighbours.T.ravel()], axis=1))
    tails, heads = pairs[np.sort(np.unique(pairs, axis=0, return_index=True)[1])[:links]].T
    return _graph(tails, heads), _lengths(points, tails, heads)


def scattered(nodes: int, links: int) -> tuple[ftb.Matroid, Ints]:
    """A ring and random chords, at random costs."""
    rng = np.random.default_rng(0)
    tails = np.concatenate([np.arange(nodes), rng.integers(nodes, size=links - nodes)])
    steps = np.concatenate([np.ones(nodes, dtype=np.int64), rng.integers(1, nodes, size=links - nodes)])
    return _graph(tails, (tails + steps) % nodes), rng.integers(1, 1001, size=links)


def code(rank: int, distance: int) -> tuple[ftb.Matroid, Ints]:
    """Every point of PG(rank - 1, 2), `distance` times."""
    vectors = np.repeat(np.arange(1, 2**rank)[:, None] >> np.arange(rank) & 1, distance, axis=0)
    return ftb.LinearMatroid(vectors, field=2), np.ones(len(vectors), dtype=np.int64)


def staff(workers: int, posts: int) -> tuple[ftb.Matroid, Ints]:
    """Workers who can each hold one to five random posts, and cost more the more they can hold."""
    rng = np.random.default_rng(0)
    counts = rng.integers(1, 6, size=workers)
    skills = {worker: rng.choice(posts, count, replace=False) for worker, count in enumerate(counts)}
    return ftb.TransversalMatroid(skills), rng.integers(100, 1000, size=workers) + 50 * counts


def routes(vertices: int, rank: int) -> tuple[ftb.Matroid, Ints]:
    """A layered network in which each vertex is fed by two near ones of the layer before; any may be an end point."""
    import networkx as nx

    rng = np.random.default_rng(0)
    width = 5 * rank
    graph = nx.DiGraph((vertex // 5, rank + vertex) for vertex in range(width))
    for vertex in range(width, vertices - rank):
        before = (vertex // width - 1) * width + (vertex + rng.integers(-3, 4, size=2)) % width
        graph.add_edges_from((rank + int(feeder), rank + vertex) for feeder in before)
    return ftb.Gammoid(graph, range(rank), range(rank, vertices)), rng.integers(1, 1001, size=vertices - rank)


def meters(buses: int, seed: int) -> tuple[ftb.Matroid, Ints]:
    """Flow and injection meters of a random meshed grid."""
    rng = np.random.default_rng(seed)
    tails = np.concatenate([np.arange(buses), rng.integers(buses, size=buses // 2)])
    heads = (tails + np.concatenate([np.ones(buses, dtype=np.int64), rng.integers(2, 6, size=buses // 2)])) % buses
    incidence = np.eye(buses, dtype=np.int64)[tails] - np.eye(buses, dtype=np.int64)[heads]
    flows = incidence * rng.integers(100, 2000, size=(len(tails), 1))
    return ftb.LinearMatroid(np.vstack([flows, incidence.T @ flows])), rng.integers(10, 100, size=len(tails) + buses)


GENERATORS: dict[str, Callable[..., tuple[ftb.Matroid, Ints]]] = {
    generator.__name__: generator for generator in (cities, nearby, scattered, code, staff, routes, meters)
}
