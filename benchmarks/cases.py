"""The instances of the speed benchmark: files, and seeded generators for the rest."""

import itertools
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, cast

import numpy as np

import ftb_opt as ftb
from ftb_opt.matroids.ground import Ground
from ftb_opt.matroids.unlisted import Unlisted
from ftb_opt.problem.weights import check_weights
from ftb_opt.support.arrays import Ints


@dataclass(frozen=True)
class Task:
    matroid: ftb.Matroid
    weights: Ints
    k: int
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def graph(self) -> ftb.GraphicMatroid:
        assert isinstance(self.matroid, ftb.GraphicMatroid)
        return self.matroid


def load(source: str, k: int) -> Task:
    """`source` is a file, or a generator's name and its whole-number arguments, such as "cities 40 1"."""
    name, *arguments = source.split()
    if name in GENERATORS:
        return Task(*GENERATORS[name](*map(int, arguments)), k)
    return task_of(ftb.read(Path(source)), k)


def task_of(instance: ftb.Instance, k: int) -> Task:
    ground = instance.matroid.ground
    if isinstance(instance.matroid, Unlisted):  # Only `solve` can take its weights, which are no array.
        return Task(instance.matroid, cast(Ints, instance.weights), k)
    weights = (
        np.ones(len(ground), dtype=np.int64) if instance.weights is None else check_weights(instance.weights, ground)
    )
    return Task(instance.matroid, weights, k)


def graph_of(tails: Ints, heads: Ints) -> ftb.Matroid:
    """Each node and each link has its position as its label."""
    nodes = range(max(tails.max(), heads.max()) + 1)
    return ftb.GraphicMatroid._from_arrays(nodes, tails, heads, Ground(range(len(tails))))


def _lengths(points: np.ndarray, tails: Ints, heads: Ints) -> Ints:
    return np.rint(np.linalg.norm(points[tails] - points[heads], axis=1)).astype(np.int64)


def cities(count: int, seed: int) -> tuple[ftb.Matroid, Ints]:
    """All links between random points of a square."""
    points = np.random.default_rng(seed).uniform(0, 4000, (count, 2))
    tails, heads = np.triu_indices(count, 1)
    return graph_of(tails, heads), _lengths(points, tails, heads)


def points(count: int) -> tuple[ftb.Matroid, Ints]:
    """Random points of a square, any two of which may be linked, as they are read from a TSPLIB file."""
    places = np.random.default_rng(0).integers(10**6, size=(count, 2)).tolist()
    lines = [f"DIMENSION: {count}", "EDGE_WEIGHT_TYPE: EUC_2D", "NODE_COORD_SECTION"]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "points.tsp")
        path.write_text("\n".join([*lines, *(f"{node} {x} {y}" for node, (x, y) in enumerate(places, 1))]))
        task = task_of(ftb.read(path), 0)
    return task.matroid, task.weights


def nearby(nodes: int, links: int) -> tuple[ftb.Matroid, Ints]:
    """Random points of a square, each linked to its nearest neighbours, at the cost of the distance."""
    from scipy.spatial import KDTree

    points = np.random.default_rng(0).uniform(0, 100_000, (nodes, 2))
    neighbours = KDTree(points).query(points, 2 * links // nodes + 2)[1][:, 1:]
    pairs = np.sort(np.stack([np.tile(np.arange(nodes), neighbours.shape[1]), neighbours.T.ravel()], axis=1))
    tails, heads = pairs[np.sort(np.unique(pairs, axis=0, return_index=True)[1])[:links]].T
    return graph_of(tails, heads), _lengths(points, tails, heads)


def _delaunay(nodes: int, rng: "np.random.Generator") -> tuple[Ints, Ints, Ints]:
    from scipy.spatial import Delaunay

    points = rng.uniform(0, 10_000, (nodes, 2))
    corners = np.sort(Delaunay(points).simplices).astype(np.int64)
    tails, heads = np.unique(np.vstack([corners[:, pair] for pair in ([0, 1], [0, 2], [1, 2])]), axis=0).T
    return tails, heads, _lengths(points, tails, heads)


def mesh(nodes: int, seed: int) -> tuple[ftb.Matroid, Ints]:
    """The Delaunay mesh of random points of a square."""
    tails, heads, lengths = _delaunay(nodes, np.random.default_rng(seed))
    return graph_of(tails, heads), lengths


def streets(nodes: int, seed: int) -> tuple[ftb.Matroid, Ints]:
    """A mesh less 40% of its links, drawn at random from those outside a random spanning tree."""
    rng = np.random.default_rng(seed)
    tails, heads, lengths = _delaunay(nodes, rng)
    tree = graph_of(tails, heads).basis_at(rng.permutation(len(tails)))
    kept = np.ones(len(tails), dtype=bool)
    kept[rng.choice(np.setdiff1d(np.arange(len(tails)), tree), 2 * len(tails) // 5, replace=False)] = False
    return graph_of(tails[kept], heads[kept]), lengths[kept]


def complete(nodes: int, seed: int) -> tuple[ftb.Matroid, Ints]:
    """All links between so many nodes, at random costs."""
    tails, heads = np.triu_indices(nodes, 1)
    return graph_of(tails, heads), np.random.default_rng(seed).integers(1, 101, size=len(tails))


def scattered(nodes: int, links: int) -> tuple[ftb.Matroid, Ints]:
    """A ring and random chords, at random costs."""
    rng = np.random.default_rng(0)
    tails = np.concatenate([np.arange(nodes), rng.integers(nodes, size=links - nodes)])
    steps = np.concatenate([np.ones(nodes, dtype=np.int64), rng.integers(1, nodes, size=links - nodes)])
    return graph_of(tails, (tails + steps) % nodes), rng.integers(1, 1001, size=links)


def code(rank: int, distance: int) -> tuple[ftb.Matroid, Ints]:
    """Every point of PG(rank - 1, 2), `distance` times."""
    vectors = np.repeat(np.arange(1, 2**rank)[:, None] >> np.arange(rank) & 1, distance, axis=0)
    return ftb.LinearMatroid(vectors, field=2), np.ones(len(vectors), dtype=np.int64)


def blocks(count: int, rank: int) -> tuple[ftb.Matroid, Ints]:
    """Reed-Solomon blocks over GF(257), at random prices."""
    vectors = [[pow(point, power, 257) for power in range(rank)] for point in range(count)]
    return ftb.LinearMatroid(vectors, field=257), np.random.default_rng(0).integers(10, 30, count)


def geometry(order: int, rank: int, copies: int) -> tuple[ftb.Matroid, Ints]:
    """Every point of PG(rank - 1, order), so many times."""
    words = itertools.product(range(order), repeat=rank)
    vectors = [word for word in words if next(filter(None, word), 0) == 1] * copies
    return ftb.LinearMatroid(vectors, field=order), np.ones(len(vectors), dtype=np.int64)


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


def signs(rank: int, seed: int) -> tuple[ftb.Matroid, Ints]:
    """Three vectors for each unit of rank, with three entries of ±1 each, at random costs."""
    rng = np.random.default_rng(seed)
    places = (np.arange(3 * rank)[:, None] + np.sort(rng.integers(1, rank // 2, (3 * rank, 3))) * [0, 1, 2]) % rank
    vectors = np.zeros((3 * rank, rank), dtype=np.int64)
    np.put_along_axis(vectors, places, rng.choice([-1, 1], places.shape), axis=1)
    return ftb.LinearMatroid(vectors), rng.integers(1, 101, size=3 * rank)


GENERATORS: dict[str, Callable[..., tuple[ftb.Matroid, Ints]]] = {
    generator.__name__: generator
    for generator in (
        cities,
        points,
        nearby,
        mesh,
        streets,
        complete,
        scattered,
        code,
        blocks,
        geometry,
        staff,
        routes,
        meters,
        signs,
    )
}
