"""The building blocks of Bentert, Fomin, Golovach and Morelle, "Fault-Tolerant Matroid Bases", one by one.

Each needs nothing but an independence oracle. `solve(..., method="fpt", kernel="paper")` is Theorem 1 whole,
and `solve(..., method="polynomial")` covers the paper's polynomial cases.
"""

import itertools
from collections.abc import Iterable
from typing import Any, Unpack

import numpy as np

from ftb_opt.api.pipeline.posing import pose, pose_weighted
from ftb_opt.api.verifying import Verdict, verify
from ftb_opt.matroids.base import Matroid
from ftb_opt.matroids.oracle import as_matroid
from ftb_opt.methods.fpt import cheapest_first as weighted, refusal
from ftb_opt.methods.fpt.important import grow_uniform, important_elements, non_loops
from ftb_opt.problem.question import DEFAULTS, Question, listing_keywords
from ftb_opt.structures import keeping
from ftb_opt.support.checks import whole_number
from ftb_opt.support.errors import InputError

__all__ = ["cheapest_first", "exists", "important", "is_uniform", "remove_loops", "size_bounds", "uniform_set"]


def _true_matroid(matroid: Any) -> Matroid:
    checked = as_matroid(matroid)
    if not keeping(checked, DEFAULTS, 0).job.needs_basis:
        raise InputError("the paper's results are about matroids, and do not hold for devices")
    return checked


def size_bounds(matroid: Any, k: int) -> tuple[int, int]:
    """The least and the greatest size of a k-fault-tolerant basis: r + k and (k + 1) r, or 0 in rank 0."""
    rank, k = _true_matroid(matroid).rank(), whole_number(k, "k")
    return (rank + k if rank else 0), (k + 1) * rank


def exists(matroid: Any, k: int | None = None) -> Verdict:
    """Whether there is a k-fault-tolerant basis. If not, the witness lowers the rank of the ground set."""
    posed = pose(matroid, k, {})
    return verify(matroid, posed.labels(posed.problem.elements), k)


def remove_loops(matroid: Any) -> Matroid:
    checked = _true_matroid(matroid)
    return checked.restrict_at(non_loops(checked))


def is_uniform(matroid: Any, elements: Iterable[Any], h: int) -> bool:
    """Whether the set is h-uniform: of rank h, with every h of its elements independent."""
    checked = _true_matroid(matroid)
    positions = checked.ground.positions(elements)
    subsets = itertools.combinations(positions.tolist(), whole_number(h, "h"))
    return checked.rank_at(positions) == h and all(checked.rank_at(np.array(s, dtype=np.int64)) == h for s in subsets)


def uniform_set(matroid: Any, independent: Iterable[Any], size: int | None = None) -> tuple[Any, ...]:
    """Extend an independent set of h elements to an h-uniform set: of `size` elements, or else maximal."""
    checked = _true_matroid(matroid)
    start, elements = checked.ground.positions(independent), non_loops(checked)
    if not len(start) or checked.rank_at(start) < len(start):
        raise InputError("a uniform set grows from a set that is independent and not empty")
    flat = elements[checked.spanned_at(start, elements)]
    return checked.ground.labels(
        grow_uniform(checked, start, flat, len(flat) if size is None else whole_number(size, "size"))
    )


def important(matroid: Any, k: int) -> tuple[Any, ...]:
    """The paper's set W: bounded in r and k, and holding a smallest fault-tolerant set if there is any."""
    checked = _true_matroid(matroid)
    return checked.ground.labels(important_elements(checked, whole_number(k, "k")))


@listing_keywords
def cheapest_first(matroid: Any, k: int | None = None, **question: Unpack[Question]) -> tuple[Any, ...]:
    """The kernel for weights and safe elements, which the paper leaves open. It holds a cheapest set."""
    posed = pose_weighted(matroid, k, question)
    problem = posed.problem
    if reason := refusal(problem, "cheapest-first"):
        raise InputError(reason)
    return posed.ground.labels(posed.answer(weighted.cheapest_first_kernel(problem, problem.by_cost, problem.rank)))
