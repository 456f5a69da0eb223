"""The sets that the benchmark of audits examines."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import flint
import numpy as np

import ftb_opt as ftb
from benchmarks.outcome import Outcome
from ftb_opt.support.arrays import Ints, join


class Case(NamedTuple):
    """With a `k`, the task is to verify it. Otherwise it is to list the smallest failures, and those `up_to` a size."""

    matroid: ftb.Matroid
    k: int | None = None
    up_to: int = 0
    most: int = 1000


@dataclass
class Finding(Outcome):
    """The failures that a set survives, and the `count` of those listed, if that is all of them."""

    k: int | None = None
    count: int | None = None
    note: str = ""


def reed_solomon(data: int, parity: int) -> ftb.LinearMatroid:
    """The data blocks as they are, and a Cauchy matrix over GF(256)."""
    field = flint.fq_default_ctx(2, 8)

    def inverse(number: int) -> int:
        bits = field([number >> bit & 1 for bit in range(8)]).inverse().to_list()
        return sum(int(bit) << place for place, bit in enumerate(bits))

    cauchy = [[inverse((data + row) ^ column) for column in range(data)] for row in range(parity)]
    return ftb.LinearMatroid(np.vstack([np.eye(data, dtype=int), cauchy]), field=256)


def cyclic(length: int, exponents: list[int]) -> ftb.LinearMatroid:
    """The binary cyclic code whose zeros are these powers of a root of unity, and their conjugates."""
    degree = next(m for m in range(1, length) if 2**m % length == 1)
    field = flint.fq_default_ctx(2, degree)
    root, zeros = (
        field.gen() ** ((2**degree - 1) // length),
        {e * 2**m % length for e in exponents for m in range(degree)},
    )
    polynomial = [field(1)]
    for zero in zeros:
        polynomial = [a + b * root**zero for a, b in zip([field(0), *polynomial], [*polynomial, field(0)], strict=True)]
    word = np.pad([int(entry == 1) for entry in polynomial], (0, length - len(polynomial)))
    return ftb.LinearMatroid.from_columns([np.roll(word, shift) for shift in range(length - len(zeros))], field=2)


def random_network(nodes: int, links: int) -> ftb.GraphicMatroid:
    """A random tree, and random links beside it."""
    rng = np.random.default_rng(0)
    later, more = np.arange(1, nodes), rng.integers(nodes, size=(2, links - nodes + 1))
    return ftb.GraphicMatroid._from_arrays(range(nodes), join([rng.integers(later), more[0]]), join([later, more[1]]))


def some_meters(meters: ftb.Matroid, extra: int) -> ftb.Matroid:
    """A random basis and so many more, as a grid has that is only just observable."""
    order: Ints = np.random.default_rng(0).permutation(len(meters))
    basis = meters.sketch().basis_at(order)
    return meters.restrict_at(np.union1d(basis, order[~np.isin(order, basis)][-extra:]))


def _grid(data: Path) -> ftb.Matroid:
    return ftb.read(data / "grids" / "ieee300.csv").matroid


CASES = {
    "Verify Reed-Solomon 17+3": lambda data: Case(reed_solomon(17, 3), k=3),
    "Verify Reed-Solomon 20+8": lambda data: Case(reed_solomon(20, 8), k=8),
    "Reed-Solomon 20+8": lambda data: Case(reed_solomon(20, 8)),
    "Quadratic-residue [47, 24, 11]": lambda data: Case(cyclic(47, [1]), most=10_000),
    "BCH [63, 36, 11]": lambda data: Case(cyclic(63, [1, 3, 5, 7, 9]), most=10_000),
    "Bridges, 200,000 nodes and 1,000,000 links": lambda data: Case(random_network(200_000, 10**6)),
    "Bridges, 600,000 nodes and 1,000,000 links": lambda data: Case(random_network(600_000, 10**6)),
    "ieee300, 400 meters: critical ones and pairs": lambda data: Case(some_meters(_grid(data), 101), up_to=2),
    "ieee300, all 711 meters": lambda data: Case(_grid(data), up_to=2),
}
