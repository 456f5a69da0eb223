"""Weighted integer vectors for the benchmark of methods, and one timed solve of them."""

import time

import numpy as np

import ftb_opt as ftb
from benchmarks.clock import timed
from benchmarks.libraries import load_our_libraries
from benchmarks.outcome import Outcome
from ftb_opt.support.arrays import Ints


def vectors(shape: str, size: int, rank: int, seed: int = 0) -> tuple[Ints, Ints]:
    """Generic; the cheapest half in one "hyperplane" or four crossing "flats"; or "sparse", two entries of ±1.

    In two shapes the cost follows the structure: it is 10 for each entry that is not zero in "entries", and for each
    unit of rank of the flat that a vector is drawn from in "ranks", plus 1 to 5.
    """
    rng = np.random.default_rng(size + rank + seed)
    table, weights = rng.integers(-1000, 1001, (size, rank)), rng.integers(1, 10**6, size)
    cheap = np.argsort(weights)[: size // 2]
    anchors = rng.integers(-9, 10, (rank + 1, rank))
    if shape == "hyperplane":
        table[cheap] = table[cheap, 1:] @ anchors[2:]
    elif shape == "flats":
        spans = np.array([rng.permutation(rank + 1) < rng.integers(1, min(rank, 4)) for _ in range(4)])
        table[cheap] = (rng.integers(1, 30, (len(cheap), rank + 1)) * spans[rng.integers(4, size=len(cheap))]) @ anchors
    elif shape == "sparse":
        table = np.sign(table) * (rng.random((size, rank)).argsort(axis=1) < 2)
    elif shape == "entries":
        table = rng.choice([-2, -1, 1, 2], (size, rank)) * (rng.random((size, rank)) < 0.4)
        weights = 10 * np.count_nonzero(table, axis=1) + rng.integers(1, 6, size)
    elif shape == "ranks":
        flats = np.array([rng.permutation(rank + 1) <= at % rank for at in range(3 * rank)])
        spans = flats[rng.integers(len(flats), size=size)]
        table = (rng.integers(1, 30, spans.shape) * spans) @ anchors
        weights = 10 * spans.sum(axis=1) + rng.integers(1, 6, size)
    return table, weights


def _independent_in_space(points: list[list[int]]) -> bool:
    if len(points) < 2:
        return all(map(any, points))
    (a, b, c), (d, e, f), *rest = points
    normal = b * f - c * e, c * d - a * f, a * e - b * d
    return any(normal) if not rest else len(rest) == 1 and sum(p * q for p, q in zip(normal, rest[0], strict=True)) != 0


def solve(shape: str, size: int, rank: int, k: int, method: str, limit: float, oracle: bool = False) -> Outcome:
    """The clock covers building the matroid."""
    table, weights = vectors(shape, size, rank)
    points = table.tolist() if oracle else []
    load_our_libraries()

    def work() -> Outcome:
        if oracle:
            matroid: ftb.Matroid = ftb.OracleMatroid(
                range(size), lambda s: _independent_in_space([points[e] for e in s])
            )
        else:
            matroid = ftb.LinearMatroid(table)
        result = ftb.solve(matroid, k, weights=weights, method=method, time_limit=limit)
        return Outcome(
            result.status == "optimal", result.cost, oracle_calls=result.stats.oracle_calls, method=result.method
        )  # type: ignore[arg-type]

    return timed(work, limit)


def argsort(size: int) -> Outcome:
    """The yardstick: the fastest of five stable sorts of the weights."""
    weights, times = vectors("generic", size, 3)[1], []
    for _ in range(5):
        started = time.perf_counter()
        np.argsort(weights, kind="stable")
        times.append(time.perf_counter() - started)
    return Outcome(seconds=min(times))
