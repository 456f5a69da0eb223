"""The paper's tight examples and hardness reductions, as instances."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from ftb_opt.matroids import GraphicMatroid, LinearMatroid, Matroid, UniformMatroid
from ftb_opt.matroids.oracle import as_matroid
from ftb_opt.support.checks import collection, whole_number
from ftb_opt.support.errors import InputError

__all__ = ["Example", "general_position", "hamiltonian_cycle", "largest_basis", "rank_reduction", "smallest_basis"]


class Example(NamedTuple):
    """A matroid and a k, with the size of a k-fault-tolerant basis that the generator is about."""

    matroid: Matroid
    k: int
    size: int | None


def smallest_basis(rank: int, k: int, spare: int = 0) -> Example:
    """A uniform matroid, in which the optimum meets the lower bound r + k."""
    size = whole_number(rank, "rank") + whole_number(k, "k")
    return Example(UniformMatroid(rank, size + whole_number(spare, "spare")), k, size if rank else 0)


def largest_basis(rank: int, k: int, spare: int = 0) -> Example:
    """Multiples of the unit vectors, among which the optimum meets the upper bound (k + 1) r."""
    multiples = range(1, whole_number(k, "k") + whole_number(spare, "spare") + 2)
    axes = range(whole_number(rank, "rank"))
    return Example(
        LinearMatroid([[j * (i == axis) for i in axes] for axis in axes for j in multiples]), k, (k + 1) * rank
    )


def general_position(points: Iterable[Any], count: int, rank: int = 3) -> Example:
    """The optimum is `size` exactly when `count` of the points in the plane have no three on a line.

    A point (x, y) becomes (x, y, 1). Each further dimension gets k + 1 copies of its unit vector. The points
    must not all lie on one line, since the rank would then be lower.
    """
    k, extra = whole_number(count, "count") - 3, whole_number(rank, "rank") - 3
    if min(k, extra) < 0:
        raise InputError("count and rank must both be at least 3")
    rows = [
        [*(Fraction(str(c)) if isinstance(c, float) else c for c in point), 1] for point in collection(points, "points")
    ]
    if any(len(row) != 3 for row in rows) or LinearMatroid(rows).rank() < 3:
        raise InputError("points must be pairs (x, y) that do not all lie on one line")
    more_axes = [[0] * (3 + axis) + [1] + [0] * (extra - axis - 1) for axis in range(extra) for _ in range(k + 1)]
    return Example(LinearMatroid([row + [0] * extra for row in rows] + more_axes), k, count + len(more_axes))


def hamiltonian_cycle(graph: Any) -> Example:
    """The optimum is `size`, the number of nodes, exactly when the connected graph has a Hamiltonian cycle."""
    matroid = GraphicMatroid(graph)
    if matroid.rank() != len(matroid.nodes) - 1 or len(matroid.nodes) < 3:
        raise InputError("the graph must be connected and have at least 3 nodes")
    return Example(matroid, 1, len(matroid.nodes))


def rank_reduction(matroid: Any, drop: int, k: int) -> Example:
    """Infeasible exactly when deleting some k elements lowers the matroid's rank by `drop` or more."""
    checked = as_matroid(matroid)
    if not 1 <= whole_number(drop, "drop") <= checked.rank():
        raise InputError(f"drop must lie between 1 and the rank, {checked.rank()}, not {drop}")
    return Example(checked.truncate(checked.rank() - drop + 1), whole_number(k, "k"), None)
